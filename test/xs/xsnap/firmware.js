/* global issueCommand */
// The whole application on xsnap's XS. It is bundled, and has no preloading, sockets or timers of its own.
import { MemoryFiles } from "../../../dist/hosts/simulator/platform/memory-files.js";
import { MemoryStream } from "../../../dist/hosts/simulator/platform/memory-stream.js";
import { Application } from "../../../dist/src/application.js";
import { bridgedPlatform } from "../bridge-firmware.js";

const { platform, run } = bridgedPlatform((message) =>
  message.set(new Uint8Array(issueCommand(message.buffer))),
);
const app = new Application({
  ...platform,
  files: new MemoryFiles(),
  unixTime: () => undefined,
  heapBytes: () => undefined,
});

globalThis.firmware = {
  run,
  /** The bridge's own calls, a hundred times, so that their work can be taken off the firmware's. */
  calibrate(op) {
    const { spi, csn } = platform.wires;
    const [bus, pin, nop] = [new spi.io(), new csn.io(csn), new Uint8Array(1)];
    for (let i = 0; i < 100; i++)
      if (op === "transfer") bus.transfer(nop);
      else if (op === "pin") pin.write(1);
      else if (op === "wait") platform.clock.spin(0);
  },
  configure: (changes) => app.configure({ ...app.settings, ...changes }),
  online: () => app.table.boards.filter((board) => board.online).length,
  replies: () => app.table.boards.reduce((sum, board) => sum + board.replies, 0),
  request(text) {
    const stream = new MemoryStream();
    app.server.accept(stream, "127.0.0.1");
    stream.send(text);
    run(100);
    return stream.takeText();
  },
};
