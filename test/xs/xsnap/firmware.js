/* global issueCommand */
// The whole application on xsnap's XS. It is bundled, and has no preloading, sockets or timers of its own.
import { MemoryFiles } from "../../../dist/hosts/simulator/platform/memory-files.js";
import { MemoryStream } from "../../../dist/hosts/simulator/platform/memory-stream.js";
import { Application } from "../../../dist/src/application.js";
import { bridgedPlatform } from "../bridge-firmware.js";

const { platform, run } = bridgedPlatform((message) => message.set(new Uint8Array(issueCommand(message.buffer))));
const app = new Application({ ...platform, files: new MemoryFiles(), unixTime: () => undefined, heapBytes: () => undefined });

globalThis.firmware = {
  run,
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
