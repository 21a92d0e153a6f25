import type { Files, FileWriter } from "../../../src/platform.js";
import { joinBytes } from "../../../src/text/utf8.js";

/** Files that last as long as the simulation does. */
export class MemoryFiles implements Files {
  readonly contents = new Map<string, Uint8Array>();

  exists(name: string): boolean {
    return this.contents.has(name);
  }

  read(name: string, position: number, length: number): Uint8Array {
    return this.#get(name).slice(position, position + length);
  }

  create(name: string): FileWriter {
    this.contents.set(name, new Uint8Array(0));
    return {
      write: (bytes) => {
        this.contents.set(name, joinBytes(this.#get(name), bytes));
      },
      close: () => undefined,
    };
  }

  rename(from: string, to: string): void {
    this.contents.set(to, this.#get(from));
    this.contents.delete(from);
  }

  remove(name: string): void {
    this.contents.delete(name);
  }

  #get(name: string): Uint8Array {
    const bytes = this.contents.get(name);
    if (!bytes) throw new Error(`there is no file ${name}`);
    return bytes;
  }
}
