import { InputError } from "../text/input-error.js";

export interface Request {
  method: string;
  path: string;
  /** Only those that the server acts on, in lower case. */
  headers: Map<string, string>;
  isHttp11: boolean;
  /** Undefined for a chunked body. */
  bodyBytes: number | undefined;
  peer: string;
}

/** A body that goes on for as long as the client listens. */
export interface LiveBody {
  onData: (() => void) | undefined;
  /** What is waiting, which may be nothing; undefined once the client must be dropped. */
  take(): string | undefined;
  close(): void;
}

export interface Response {
  status: number;
  type?: string;
  /** Whole lines. They never hold text from outside. */
  headers?: readonly string[];
  body?: string | Uint8Array | Iterator<string, void> | LiveBody;
}

/** Where a request's body goes. `write` and `end` may throw. */
export interface BodySink {
  maxBytes: number;
  /** An upload gets minutes instead of seconds, while it keeps moving. */
  isUpload?: boolean;
  write(bytes: Uint8Array): void;
  end(): void;
  /** Called in place of `end` when the body fails. */
  abort?(): void;
}

export type Reply = (response: Response) => void;
/** Calls `reply` once, now or later. It returns a sink if it wants the body first. */
export type Handler = (request: Request, reply: Reply) => BodySink | undefined;

export class HttpError extends InputError {
  override readonly name = "HttpError";
  readonly status: number;
  readonly headers: readonly string[] | undefined;

  constructor(status: number, message: string, headers?: readonly string[]) {
    super(message);
    this.status = status;
    this.headers = headers;
  }
}

export const JSON_TYPE = "application/json; charset=utf-8";

export function json(value: unknown, status = 200): Response {
  return { status, type: JSON_TYPE, body: `${JSON.stringify(value)}\n` };
}

export function jsonStream(pieces: Iterator<string, void>): Response {
  return { status: 200, type: JSON_TYPE, body: pieces };
}

export function failure(status: number, error: string, headers?: readonly string[]): Response {
  return { ...json({ error }, status), headers };
}

const REASONS = Object.freeze([
  "200 OK",
  "202 Accepted",
  "204 No Content",
  "302 Found",
  "400 Bad Request",
  "401 Unauthorized",
  "403 Forbidden",
  "404 Not Found",
  "405 Method Not Allowed",
  "408 Request Timeout",
  "409 Conflict",
  "413 Content Too Large",
  "414 URI Too Long",
  "415 Unsupported Media Type",
  "429 Too Many Requests",
  "431 Request Header Fields Too Large",
  "500 Internal Server Error",
  "502 Bad Gateway",
  "503 Service Unavailable",
  "504 Gateway Timeout",
]);

export function statusLine(status: number): string {
  const code = `${status} `;
  return `HTTP/1.1 ${REASONS.find((reason) => reason.startsWith(code)) ?? code}`;
}
