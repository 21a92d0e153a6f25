/* global trace */
// The firmware as the ESP32 runs it, preloaded and stripped, with the SDK's sockets, files and MQTT.
import Debug from "debug";
import Instrumentation from "instrumentation";
import { xsServices } from "../../../hosts/xs/services.js";
import { connect, listen } from "../../../hosts/xs/sockets.js";
import { XsTimer } from "../../../hosts/xs/timer.js";
import { Application } from "../../../src/application.js";
import { json } from "../../../src/http/messages.js";
import { route } from "../../../src/http/router.js";
import { decodeUtf8 } from "../../../src/text/utf8.js";
import { bridgedPlatform } from "../bridge-firmware.js";
import { exchange, setting } from "./pipe.js";

const STEP_MS = 4;
const used = (what) => Instrumentation.get(Instrumentation.map(what));

export default function main() {
  const { platform, run } = bridgedPlatform(exchange);
  const certificate = setting("HAKLAB_CERTIFICATE");
  const slotBytes = Number(setting("HAKLAB_SLOT_BYTES"));
  const peak = { slots: 0, chunkBytes: 0 };
  let isWatching = false;
  const measure = () => {
    Debug.gc();
    const now = { slots: used("XS Slot Heap Used") / slotBytes, chunkBytes: used("XS Chunk Heap Used") };
    peak.slots = Math.max(peak.slots, now.slots);
    peak.chunkBytes = Math.max(peak.chunkBytes, now.chunkBytes);
    return now;
  };
  // Watching collects garbage at every step, which is slow, to find the peak of what is live.
  const heapRoute = route("GET /heap/{watch}", "public", ({ parts }) => {
    isWatching = parts[0] === "watch";
    return json({
      ...measure(),
      peak,
      stackSlots: used("XS Stack Used") / slotBytes,
      keys: used("XS Keys Used"),
    });
  });
  // The console is typed to through a route, as this build has no UART.
  const typed = [];
  let printed = "";
  const console = {
    writable: 64,
    read: () => typed.shift(),
    write: (bytes) => (printed = printed.slice(-1000) + decodeUtf8(bytes)),
  };
  const consoleRoute = route("POST /console", "public", ({ reply }) => ({
    maxBytes: 64,
    write: (bytes) => typed.push(bytes),
    end() {
      console.onReady();
      platform.clock.timer(() => reply({ status: 200, body: printed })).start(200);
    },
  }));
  const app = new Application(
    {
      ...xsServices(),
      ...platform,
      console,
      connect: (peer) =>
        connect(peer, certificate && { certificate: Uint8Array.fromHex(certificate).buffer }),
      updateSlot: { chipId: 0, size: 1 << 20, open: () => ({ write() {}, commit() {}, close() {} }) },
      restart: () => trace("restart\n"),
      defaults: { ...platform.defaults, secret: setting("HAKLAB_TOKEN") },
    },
    [heapRoute, consoleRoute],
  );
  const pace = new XsTimer(() => {
    run(STEP_MS);
    if (isWatching) measure();
    pace.start(Number(setting("HAKLAB_PAUSE_MS")));
  });
  pace.start(0);
  trace(`port ${listen(0, (stream, peer) => app.server.accept(stream, peer))}\n`);
}
