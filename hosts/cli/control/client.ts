import http from "node:http";
import https from "node:https";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { isUsableSecret } from "../../../src/appliance/access.js";
import { InputError, messageOf } from "../../../src/text/input-error.js";
import { CommandError, Exit } from "../exit.js";

const SILENCE_MS = 20_000;
const PIECE_BYTES = 8192;

interface Upload {
  bytes: Uint8Array;
  onProgress?: (sentBytes: number) => void;
}

function* pieces({ bytes, onProgress }: Upload): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    yield bytes.subarray(at, at + PIECE_BYTES);
    onProgress?.(Math.min(at + PIECE_BYTES, bytes.length));
  }
}

/** A master's HTTP API. Every failure is a CommandError. */
export class Client {
  readonly #base: URL;
  readonly #token = process.env.HAKLAB_TOKEN?.trim() || undefined;

  constructor(url: string | undefined) {
    if (!url)
      throw new InputError("say where the master is, with --url or HAKLAB_URL (such as http://haklab.local)");
    const withScheme = url.includes("://") ? url : `http://${url}`;
    if (!/^https?:/i.test(withScheme) || !URL.canParse(withScheme))
      throw new InputError(`"${url}" is not an HTTP address`);
    if (this.#token && !isUsableSecret(this.#token))
      throw new InputError("HAKLAB_TOKEN must be 1 to 128 ASCII characters");
    this.#base = new URL(withScheme.replace(/\/*$/, "/"));
  }

  get hasToken(): boolean {
    return this.#token !== undefined;
  }

  async json<T>(method: string, path: string, body?: Upload | { value: unknown }): Promise<T> {
    const upload = body && "value" in body ? { bytes: Buffer.from(JSON.stringify(body)) } : body;
    return this.#parse(await this.bytes(method, path, upload)) as T;
  }

  async bytes(method: string, path: string, upload?: Upload): Promise<Buffer> {
    return this.#collect(await this.open(method, path, upload));
  }

  /** Resolves once a good answer has begun. */
  async open(method: string, path: string, upload?: Upload): Promise<http.IncomingMessage> {
    const headers: http.OutgoingHttpHeaders = { "content-length": upload?.bytes.length ?? 0 };
    if (this.#token) headers.authorization = `Bearer ${this.#token}`;
    const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
      const request = (this.#base.protocol === "https:" ? https : http).request(
        new URL(path, this.#base),
        { method, headers, timeout: SILENCE_MS, agent: false },
        resolve,
      );
      request.on("timeout", () => request.destroy(new Error("it stopped answering")));
      request.on("error", (error) => reject(this.#unreachable(error)));
      Readable.from(upload ? pieces(upload) : []).pipe(request);
    });
    const status = response.statusCode ?? 0;
    if (status >= 200 && status < 300) return response;
    if (status === 302)
      throw new CommandError(Exit.failed, "the master is waiting for its set-up; open it in a browser");
    const { error } = this.#parse(await this.#collect(response)) as { error?: string };
    const message = error ?? `the master answered ${status}`;
    if (status === 401 && !this.#token)
      throw new CommandError(Exit.notAllowed, "this needs the admin secret; put it in HAKLAB_TOKEN");
    const exitCode = [401, 403, 429].includes(status)
      ? Exit.notAllowed
      : [400, 404, 413].includes(status)
        ? Exit.badInput
        : Exit.failed;
    throw new CommandError(exitCode, message);
  }

  async #collect(response: http.IncomingMessage): Promise<Buffer> {
    try {
      return await buffer(response);
    } catch (error) {
      throw this.#unreachable(error);
    }
  }

  #parse(bytes: Buffer): unknown {
    try {
      return JSON.parse(bytes.toString());
    } catch {
      throw new CommandError(
        Exit.unreachable,
        `${this.#base.origin} does not answer as a Haklab master does`,
      );
    }
  }

  #unreachable(error: unknown): CommandError {
    const reason = (error as NodeJS.ErrnoException).code ?? messageOf(error);
    return new CommandError(Exit.unreachable, `cannot reach the master at ${this.#base.origin} (${reason})`);
  }
}
