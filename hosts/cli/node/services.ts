import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { HostServices } from "../../simulator/simulation.js";
import { connectMqtt } from "./mqtt-client.js";
import { connect } from "./sockets.js";

/** A file that the build made, by its path in dist. */
export function builtFile(name: string): Buffer {
  return readFileSync(new URL(`../../../${name}`, import.meta.url));
}

export function nodeServices(): HostServices {
  return {
    sha256: () => {
      const hash = createHash("sha256");
      return {
        write: (bytes) => {
          hash.update(bytes);
        },
        close: () => new Uint8Array(hash.digest()),
      };
    },
    dashboard: builtFile("www/dashboard.html.gz"),
    connect,
    connectMqtt,
    unixTime: Date.now,
    heapBytes: () => process.memoryUsage().heapUsed,
  };
}
