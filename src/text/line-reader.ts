import { decodeUtf8, joinBytes } from "./utf8.js";

const LF = 0x0a;
const CR = 0x0d;

/** Collects lines from pieces of a stream, in bounded memory. A line ends in LF or CRLF. */
export class LineReader {
  /** Set by `feed` when a line is complete. One that is too long is cut. */
  line: string | undefined;
  /** The length of the line so far, cut or not. */
  length = 0;
  readonly #maxBytes: number;
  #start: Uint8Array | undefined;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get isTooLong(): boolean {
    return this.length > this.#maxBytes;
  }

  /** Takes bytes up to the end of a line, and returns the rest. */
  feed(bytes: Uint8Array): Uint8Array {
    if (this.line !== undefined) this.length = 0;
    this.line = undefined;
    const newline = bytes.indexOf(LF);
    const end = newline < 0 ? bytes.length : newline;
    const kept = bytes.subarray(0, Math.max(0, Math.min(end, this.#maxBytes - this.length)));
    const whole = this.#start ? joinBytes(this.#start, kept) : kept;
    this.length += end;
    this.#start = newline < 0 ? whole : undefined;
    if (newline >= 0) this.line = decodeUtf8(whole, 0, whole.at(-1) === CR ? whole.length - 1 : whole.length);
    return bytes.subarray(end + 1);
  }
}
