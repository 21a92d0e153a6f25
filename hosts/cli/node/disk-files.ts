import fs from "node:fs";
import path from "node:path";
import type { Files, FileWriter } from "../../../src/platform.js";

export class DiskFiles implements Files {
  readonly #folder: string;

  constructor(folder: string) {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.R_OK | fs.constants.W_OK);
    this.#folder = folder;
  }

  exists(name: string): boolean {
    return fs.existsSync(this.#path(name));
  }

  read(name: string, position: number, length: number): Uint8Array {
    const file = fs.openSync(this.#path(name), "r");
    try {
      const bytes = new Uint8Array(length);
      return bytes.subarray(0, fs.readSync(file, bytes, 0, length, position));
    } finally {
      fs.closeSync(file);
    }
  }

  create(name: string): FileWriter {
    // It holds passwords.
    const file = fs.openSync(this.#path(name), "w", 0o600);
    return {
      write: (bytes) => fs.writeFileSync(file, bytes),
      close: () => {
        try {
          fs.fsyncSync(file);
        } finally {
          fs.closeSync(file);
        }
      },
    };
  }

  rename(from: string, to: string): void {
    fs.renameSync(this.#path(from), this.#path(to));
  }

  remove(name: string): void {
    fs.rmSync(this.#path(name), { force: true });
  }

  #path(name: string): string {
    return path.join(this.#folder, name);
  }
}
