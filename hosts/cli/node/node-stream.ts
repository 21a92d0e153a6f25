import type { Readable, Writable } from "node:stream";
import type { Stream } from "../../../src/platform.js";

const BUFFER_BYTES = 16 * 1024;

/** A socket, or standard input and output, as the application's Stream. */
export class NodeStream implements Stream {
  onReady: (() => void) | undefined;
  isBroken = false;
  readonly #input: Readable;
  readonly #output: Writable;
  readonly #close: () => void;
  #unread: Uint8Array | undefined;
  #hasEnded = false;

  constructor(input: Readable, output: Writable, close: () => void) {
    this.#input = input;
    this.#output = output;
    this.#close = close;
    const notify = (): void => this.onReady?.();
    const fail = (): void => {
      this.isBroken = true;
      notify();
    };
    input.on("readable", notify).on("error", fail);
    input.on("end", () => {
      this.#hasEnded = true;
      notify();
    });
    output.on("error", fail).on("close", fail).on("ready", notify).on("secureConnect", notify);
  }

  get writable(): number {
    return this.isBroken ? 0 : Math.max(0, BUFFER_BYTES - this.#output.writableLength);
  }

  get isEnded(): boolean {
    return !this.#unread && (this.#hasEnded || this.isBroken);
  }

  read(max: number): Uint8Array | undefined {
    const bytes = this.#unread ?? (this.#input.read() as Buffer | null);
    if (!bytes) return undefined;
    this.#unread = bytes.length > max ? bytes.subarray(max) : undefined;
    return new Uint8Array(bytes.subarray(0, max));
  }

  write(bytes: Uint8Array): void {
    this.#output.write(bytes, () => this.onReady?.());
  }

  close(): void {
    this.#close();
  }
}
