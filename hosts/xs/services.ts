import { Digest } from "crypt";
import Modules from "modules";
import Resource from "Resource";
import type { Files, Platform } from "../../src/platform.js";
import { heapBytes } from "./heap.js";
import { XsMqttClient } from "./mqtt-client.js";
import { connect } from "./sockets.js";

/** The clock starts at 1970, and stays there until NTP has answered. */
const TIME_IS_SET_AFTER = 1_700_000_000_000;

/** The parts of a Platform that are the same on the ESP32 and in the SDK's Linux build, where they are tested. */
export function xsServices(): Pick<
  Platform,
  "sha256" | "unixTime" | "files" | "connect" | "connectMqtt" | "heapBytes" | "dashboard"
> {
  return {
    sha256: () => {
      const digest = new Digest("SHA256");
      return { write: (bytes) => digest.write(bytes as never), close: () => new Uint8Array(digest.close()) };
    },
    unixTime: () => (Date.now() > TIME_IS_SET_AFTER ? Date.now() : undefined),
    files: Modules.importNow("hosts/xs/files") as Files,
    connect,
    connectMqtt: (options) => new XsMqttClient(options),
    heapBytes,
    dashboard: new Uint8Array(new Resource("dashboard.html.gz") as never),
  };
}
