import { LineReader } from "../text/line-reader.js";
import { Limits } from "./limits.js";
import { HttpError, type Request } from "./messages.js";

const KEPT_HEADERS = Object.freeze([
  "authorization",
  "connection",
  "content-length",
  "content-type",
  "expect",
  "host",
  "origin",
  "transfer-encoding",
]);

/** Reads one request's line and headers, from pieces of any size. */
export class HeadParser {
  /** Set once the head is complete. */
  request: Request | undefined;
  readonly #lines = new LineReader(Limits.lineBytes);
  readonly #peer: string;
  #draft: Request | undefined;
  #bytes = 0;
  #headers = 0;

  constructor(peer: string) {
    this.#peer = peer;
  }

  /** Returns the bytes that it has not used. Throws an HttpError. */
  feed(bytes: Uint8Array): Uint8Array {
    const lines = this.#lines;
    let rest = bytes;
    while (rest.length > 0 && !this.request) {
      const before = rest.length;
      rest = lines.feed(rest);
      this.#bytes += before - rest.length;
      if (!this.#draft && lines.isTooLong)
        throw new HttpError(414, `the request line is over ${Limits.lineBytes} bytes`);
      if (this.#bytes > Limits.headBytes)
        throw new HttpError(431, `the headers are over ${Limits.headBytes} bytes`);
      const { line } = lines;
      if (line === undefined) continue;
      if (!this.#draft) this.#draft = line ? this.#readRequestLine(line) : undefined;
      else if (line) this.#readHeader(line, this.#draft.headers);
      else this.request = { ...this.#draft, bodyBytes: bodyBytesOf(this.#draft.headers) };
    }
    return rest;
  }

  #readRequestLine(line: string): Request {
    const [method, target = "", version = "", extra] = line.split(" ", 4) as (string | undefined)[];
    if (!method || /[^A-Z]/.test(method) || extra !== undefined || !version.startsWith("HTTP/"))
      throw new HttpError(400, 'the request line must look like "GET /path HTTP/1.1"');
    if (version !== "HTTP/1.1" && version !== "HTTP/1.0")
      throw new HttpError(400, "only HTTP/1.1 and 1.0 are spoken here");
    // A proxy may send the whole URL.
    const path = (target.startsWith("http://") ? `/${target.split("/").slice(3).join("/")}` : target).split(
      "?",
      1,
    )[0];
    if (path[0] !== "/") throw new HttpError(400, 'the path must start with "/"');
    return {
      method,
      path,
      headers: new Map(),
      isHttp11: version === "HTTP/1.1",
      bodyBytes: 0,
      peer: this.#peer,
    };
  }

  #readHeader(line: string, headers: Map<string, string>): void {
    if (++this.#headers > Limits.headers)
      throw new HttpError(431, `there are more than ${Limits.headers} headers`);
    const colon = line.indexOf(":");
    const name = line.slice(0, Math.max(colon, 0)).toLowerCase();
    if (!name || /[^\w!#$%&'*+.^`|~-]/.test(name))
      throw new HttpError(400, 'a header must look like "Name: value"');
    // Others, such as a long cookie that was meant for another server on this host, are passed over.
    if (!KEPT_HEADERS.includes(name)) return;
    if (this.#lines.isTooLong)
      throw new HttpError(431, `the ${name} header is over ${Limits.lineBytes} bytes`);
    if (headers.has(name) && name !== "connection")
      throw new HttpError(400, `the ${name} header is given twice`);
    headers.set(name, line.slice(colon + 1).trim());
  }
}

function bodyBytesOf(headers: Map<string, string>): number | undefined {
  const length = headers.get("content-length");
  const encoding = headers.get("transfer-encoding");
  if (encoding !== undefined) {
    if (encoding.toLowerCase() === "chunked" && length === undefined) return undefined;
    throw new HttpError(400, 'transfer-encoding must be "chunked", and come without content-length');
  }
  if (length !== undefined && !/^\d{1,15}$/.test(length))
    throw new HttpError(400, "content-length must be a whole number");
  return Number(length ?? 0);
}

/** Takes a body out of its framing, whether that is a length or chunks. */
export class BodyParser {
  isDone: boolean;
  readonly #maxBytes: number;
  readonly #lines: LineReader | undefined;
  #expects: "size" | "end of chunk" | "trailer" = "size";
  #left: number;
  #promised = 0;

  constructor(bodyBytes: number | undefined, maxBytes: number) {
    this.#maxBytes = maxBytes;
    this.#lines = bodyBytes === undefined ? new LineReader(Limits.lineBytes) : undefined;
    this.#left = this.#promise(bodyBytes ?? 0);
    this.isDone = bodyBytes === 0;
  }

  /** Returns the bytes that it has not used. Throws an HttpError. */
  feed(bytes: Uint8Array, write: (bytes: Uint8Array) => void): Uint8Array {
    const lines = this.#lines;
    let rest = bytes;
    while (rest.length > 0 && !this.isDone) {
      if (this.#left > 0 || !lines) {
        const data = rest.subarray(0, this.#left);
        rest = rest.subarray(data.length);
        this.#left -= data.length;
        this.isDone = !lines && this.#left === 0;
        write(data);
      } else {
        rest = lines.feed(rest);
        if (lines.isTooLong) throw new HttpError(400, "a line between the body's chunks is too long");
        if (lines.line !== undefined) this.#readFraming(lines.line);
      }
    }
    return rest;
  }

  #readFraming(line: string): void {
    if (this.#expects === "trailer") {
      this.#promise(line.length);
      this.isDone = line === "";
    } else if (this.#expects === "end of chunk") {
      if (line) throw new HttpError(400, "a chunk is longer than its size says");
      this.#expects = "size";
    } else {
      if (!/^[0-9a-f]{1,8}$/i.test(line.split(";", 1)[0].trimEnd()))
        throw new HttpError(400, "a chunk's size must be a hex number");
      this.#left = this.#promise(parseInt(line, 16));
      this.#expects = this.#left ? "end of chunk" : "trailer";
    }
  }

  #promise(bytes: number): number {
    this.#promised += bytes;
    if (this.#promised > this.#maxBytes)
      throw new HttpError(413, `the body is over the limit of ${this.#maxBytes} bytes`);
    return bytes;
  }
}
