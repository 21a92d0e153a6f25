import * as sdk from "embedded:storage/files";
import type { Files } from "../../src/platform.js";

// The SDK's typings leave out the default export, which is the root folder.
const root = (sdk as unknown as { default: sdk.Directory }).default;

/** This module mounts the file system as it loads, so it cannot be preloaded: `importNow` it. */
const files: Files = {
  exists: (name) => root.status(name).isFile(),
  read(name, position, length) {
    const file = root.openFile({ path: name, mode: "r" });
    try {
      const bytes = new Uint8Array(length);
      return bytes.subarray(0, file.read(bytes, position));
    } finally {
      file.close();
    }
  },
  create(name) {
    const file = root.openFile({ path: name, mode: "w" });
    let position = 0;
    return {
      write(bytes) {
        if (bytes.length > 0) file.write(bytes, position);
        position += bytes.length;
      },
      close: () => file.close(),
    };
  },
  rename: (from, to) => root.move(from, to),
  remove(name) {
    root.delete(name);
  },
};

export default files;
