import { encodeUtf8, joinBytes } from "../text/utf8.js";
import { type LiveBody, type Request, type Response, statusLine } from "./messages.js";

/** Pieces are gathered up to this, so that a turn stays short and a packet is not nearly empty. */
const BATCH_CHARACTERS = 700;

/** Turns a response into bytes, a batch at a time. */
export class ResponseWriter {
  readonly live: LiveBody | undefined;
  /** Whether the connection can serve another request afterwards. */
  readonly keepsAlive: boolean;
  #head: string | undefined;
  #bytes: Uint8Array | undefined;
  #pieces: Iterator<string, void> | undefined;
  readonly #isChunked: boolean;

  constructor(
    { status, type, headers = [], body = "" }: Response,
    request: Request | undefined,
    mayKeepAlive: boolean,
  ) {
    const isWhole = typeof body === "string" || body instanceof Uint8Array;
    const bytes = typeof body === "string" ? encodeUtf8(body) : isWhole ? body : undefined;
    const live = !isWhole && "onData" in body ? body : undefined;
    this.#isChunked = !isWhole && request?.isHttp11 === true;
    this.keepsAlive =
      mayKeepAlive &&
      !live &&
      request?.isHttp11 === true &&
      !/close/i.test(request.headers.get("connection") ?? "");
    const lines = [
      statusLine(status),
      "Cache-Control: no-store",
      "X-Content-Type-Options: nosniff",
      ...headers,
    ];
    if (type) lines.push(`Content-Type: ${type}`);
    if (bytes && status !== 204) lines.push(`Content-Length: ${bytes.length}`);
    if (this.#isChunked) lines.push("Transfer-Encoding: chunked");
    lines.push(this.keepsAlive ? "Keep-Alive: timeout=4" : "Connection: close");
    this.#head = `${lines.join("\r\n")}\r\n\r\n`;
    if (request?.method === "HEAD") {
      live?.close();
      return;
    }
    this.#bytes = bytes;
    this.live = live;
    if (!isWhole && !("onData" in body)) this.#pieces = body;
  }

  /** The next bytes, which are empty while a live body has none. Undefined at the end. */
  next(): Uint8Array | undefined {
    const head = this.#head;
    this.#head = undefined;
    if (head === undefined) return this.#nextOfBody();
    // In one packet with the head, or the rest would wait for the client's delayed acknowledgement.
    const first = (this.#bytes?.length ?? 0) > 2 * BATCH_CHARACTERS ? undefined : this.#nextOfBody();
    return first ? joinBytes(encodeUtf8(head), first) : encodeUtf8(head);
  }

  #nextOfBody(): Uint8Array | undefined {
    const bytes = this.#bytes;
    this.#bytes = undefined;
    if (bytes) return bytes.length > 0 ? bytes : undefined;
    if (this.live) {
      const text = this.live.take();
      return text === undefined ? undefined : this.#frame(text, false);
    }
    if (!this.#pieces) return undefined;
    let text = "";
    while (text.length < BATCH_CHARACTERS) {
      const piece = this.#pieces.next();
      if (piece.done) {
        this.#pieces = undefined;
        const last = this.#frame(text, true);
        return last.length > 0 ? last : undefined;
      }
      text += piece.value;
    }
    return this.#frame(text, false);
  }

  #frame(text: string, isLast: boolean): Uint8Array {
    const data = encodeUtf8(text);
    if (!this.#isChunked) return data;
    const before = encodeUtf8(text && `${data.length.toString(16)}\r\n`);
    const after = encodeUtf8((text && "\r\n") + (isLast ? "0\r\n\r\n" : ""));
    const framed = new Uint8Array(before.length + data.length + after.length);
    framed.set(before);
    framed.set(data, before.length);
    framed.set(after, before.length + data.length);
    return framed;
  }
}
