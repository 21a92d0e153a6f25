import flash from "embedded:storage/flash";
import update from "embedded:update";
import type { UpdateSlot } from "../../src/platform.js";
import { numberSetting } from "./settings.js";

/** The application partition that is not running. ESP-IDF checks the image again in `complete`. */
export function spareSlot(): UpdateSlot {
  const partition = flash.open({ path: "nextota" });
  return {
    chipId: numberSetting("chipId"),
    size: partition.status().size,
    open() {
      const updater = update.open({ partition });
      return {
        write: (bytes) => updater.write(bytes),
        commit: () => updater.complete(),
        close: () => updater.close(),
      };
    },
  };
}
