import type { Stream } from "../../../src/platform.js";
import { decodeUtf8, encodeUtf8 } from "../../../src/text/utf8.js";

/** A stream whose far end is the test that holds it. */
export class MemoryStream implements Stream {
  onReady: (() => void) | undefined;
  isBroken = false;
  isClosed = false;
  /** What is written, until `takeText`. A far end that keeps nothing sets `keepsOutput` false. */
  keepsOutput = true;
  #room = Infinity;
  #hasHungUp = false;
  readonly #input: Uint8Array[] = [];
  #output: Uint8Array[] = [];

  get writable(): number {
    return this.isBroken ? 0 : this.#room;
  }

  get isEnded(): boolean {
    return this.isBroken || (this.#hasHungUp && this.#input.length === 0);
  }

  read(max: number): Uint8Array | undefined {
    const bytes = this.#input.shift();
    if (bytes && bytes.length > max) this.#input.unshift(bytes.subarray(max));
    return bytes?.subarray(0, max);
  }

  write(bytes: Uint8Array): void {
    if (this.isClosed || bytes.length > this.writable)
      throw new RangeError("a write went past what the stream takes");
    this.#room -= bytes.length;
    if (this.keepsOutput) this.#output.push(bytes.slice());
  }

  close(): void {
    this.isClosed = true;
  }

  send(data: string | Uint8Array): void {
    if (data.length > 0) this.#input.push(typeof data === "string" ? encodeUtf8(data) : data);
    this.onReady?.();
  }

  hangUp(): void {
    this.#hasHungUp = true;
    this.onReady?.();
  }

  /** How many more bytes the far end takes. */
  setRoom(bytes: number): void {
    this.#room = bytes;
    this.onReady?.();
  }

  takeBytes(): Uint8Array {
    const joined = new Uint8Array(this.#output.reduce((sum, bytes) => sum + bytes.length, 0));
    let at = 0;
    for (const bytes of this.#output) {
      joined.set(bytes, at);
      at += bytes.length;
    }
    this.#output = [];
    return joined;
  }

  takeText(): string {
    return decodeUtf8(this.takeBytes());
  }
}
