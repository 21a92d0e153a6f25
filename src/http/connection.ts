import type { Clock, Timer } from "../clock.js";
import type { Stream } from "../platform.js";
import { InputError, messageOf } from "../text/input-error.js";
import { encodeUtf8 } from "../text/utf8.js";
import { Limits } from "./limits.js";
import { type BodySink, failure, type Handler, HttpError, type Request, type Response } from "./messages.js";
import { BodyParser, HeadParser } from "./request-parser.js";
import { ResponseWriter } from "./response-writer.js";

export interface Owner {
  readonly clock: Clock;
  readonly handler: Handler;
  /** A fault of ours, not of the client's. */
  failed(error: unknown): void;
  closed(connection: Connection): void;
}

type Phase = "idle" | "head" | "body" | "waiting" | "writing" | "draining" | "closed";

const READ_BYTES = 1024;
const WRITE_BYTES = 1400;
/** Closing with input unread resets the connection, which can destroy the answer on its way. */
const Drain = Object.freeze({ quietMs: 200, totalMs: 2000 });

/**
 * One client. Each turn does a bounded amount of work, and every phase has a deadline.
 * Its methods are `private`, not `#`: on XS those cost a slot each in every instance.
 */
export class Connection {
  readonly #stream: Stream;
  readonly #peer: string;
  readonly #owner: Owner;
  readonly #timer: Timer;
  #phase: Phase = "head";
  #deadline = 0;
  /** Progress moves the deadline by `#pauseMs`, but never past `#lastDeadline`. */
  #pauseMs = 0;
  #lastDeadline = 0;
  #input: Uint8Array | undefined;
  #output: Uint8Array | undefined;
  #head: HeadParser | undefined;
  #request: Request | undefined;
  #body: BodyParser | undefined;
  #sink: BodySink | undefined;
  #writer: ResponseWriter | undefined;
  #isInputClean = false;

  constructor(stream: Stream, peer: string, owner: Owner) {
    this.#stream = stream;
    this.#peer = peer;
    this.#owner = owner;
    this.#timer = owner.clock.timer(() => this.turn());
    stream.onReady = () => this.#timer.start(0);
    this.enter("head", Limits.headMs);
    this.#timer.start(0);
  }

  /** It has been answered and is owed nothing, so it may give way to a new client. */
  get isSpare(): boolean {
    return (this.#phase === "idle" && !this.#input) || this.#phase === "draining";
  }

  respond(response: Response): void {
    this.dropSink();
    this.#head = undefined;
    this.#writer = new ResponseWriter(response, this.#request, this.#isInputClean);
    this.#request = undefined;
    const { live } = this.#writer;
    if (live) live.onData = this.#stream.onReady;
    this.enter("writing", live ? Infinity : Limits.transferMs, Limits.transferMs);
    this.#timer.start(0);
  }

  /** Answers without waiting for a turn, so that the connection is spare again at once. */
  refuse(response: Response): void {
    this.respond(response);
    for (let piece = 0; piece < 3 && this.#phase === "writing"; piece++) this.write();
  }

  close(): void {
    if (this.#phase === "closed") return;
    this.#phase = "closed";
    this.dropSink();
    this.#writer?.live?.close();
    this.#timer.stop();
    this.#stream.onReady = undefined;
    this.#stream.close();
    this.#owner.closed(this);
  }

  private enter(phase: Phase, totalMs: number, pauseMs = totalMs): void {
    this.#phase = phase;
    this.#pauseMs = pauseMs;
    this.#lastDeadline = this.#owner.clock.now() + totalMs;
    this.progressed();
  }

  private progressed(): void {
    this.#deadline = Math.min(this.#lastDeadline, this.#owner.clock.now() + this.#pauseMs);
  }

  private turn(): void {
    const leftMs = this.#deadline - this.#owner.clock.now();
    // Set first, so that anything below that has more to do can bring it forward.
    this.#timer.start(leftMs);
    try {
      if (leftMs <= 0) this.expire();
      else if (this.#phase === "writing") this.write();
      else if (this.#phase !== "waiting") this.read();
    } catch (error) {
      const isClients = error instanceof InputError;
      if (!isClients) this.#owner.failed(error);
      if (this.#phase === "writing" || this.#phase === "closed") return this.close();
      const known = error instanceof HttpError ? error : undefined;
      this.respond(failure(known?.status ?? (isClients ? 400 : 500), messageOf(error), known?.headers));
    }
  }

  private expire(): void {
    if (this.#phase === "waiting")
      throw new HttpError(504, "the master did not finish this in time; try again");
    if (!this.#head && this.#phase !== "body") return this.close();
    throw new HttpError(408, "the request did not arrive in time");
  }

  private read(): void {
    const input = this.#input ?? this.#stream.read(READ_BYTES);
    this.#input = undefined;
    if (!input) {
      if (!this.#stream.isEnded) return;
      if (!this.#head && this.#phase !== "body") return this.close();
      throw new HttpError(400, "the request ended before it was complete");
    }
    this.#timer.start(0);
    if (this.#phase === "idle") this.enter("head", Limits.headMs);
    this.progressed();
    if (this.#phase === "draining") return;
    const sink = this.#sink;
    const rest =
      sink && this.#body
        ? this.#body.feed(input, (bytes) => sink.write(bytes))
        : (this.#head ??= new HeadParser(this.#peer)).feed(input);
    if (rest.length > 0) this.#input = rest;
    if (this.#head?.request) this.dispatch(this.#head.request);
    if (this.#body?.isDone) this.endBody();
  }

  private dispatch(request: Request): void {
    this.#head = undefined;
    this.#request = request;
    this.#isInputClean = request.bodyBytes === 0;
    this.enter("waiting", Limits.transferMs);
    const sink = this.#owner.handler(request, (response) => {
      if (this.#request === request && this.#phase === "waiting") this.respond(response);
    });
    if (!sink) return;
    this.#sink = sink;
    this.enter("body", sink.isUpload ? Limits.uploadMs : Limits.transferMs, Limits.transferMs);
    this.#body = new BodyParser(request.bodyBytes, sink.maxBytes);
    const go = encodeUtf8("HTTP/1.1 100 Continue\r\n\r\n");
    if (request.headers.has("expect") && this.#stream.writable >= go.length) this.#stream.write(go);
  }

  private endBody(): void {
    this.#body = undefined;
    this.#isInputClean = true;
    this.enter("waiting", Limits.transferMs);
    const sink = this.#sink;
    this.#sink = undefined;
    sink?.end();
  }

  private dropSink(): void {
    const sink = this.#sink;
    this.#sink = this.#body = undefined;
    sink?.abort?.();
  }

  private write(): void {
    const stream = this.#stream;
    const writer = this.#writer as ResponseWriter;
    // A listener says nothing more, except that it has gone.
    if (stream.isBroken || (writer.live && (stream.read(READ_BYTES) || stream.isEnded))) return this.close();
    const output = this.#output ?? writer.next();
    if (!output) return this.finish(writer);
    const count = Math.min(output.length, stream.writable, WRITE_BYTES);
    this.#output = count < output.length ? output.subarray(count) : undefined;
    if (count === 0) return;
    stream.write(output.subarray(0, count));
    this.progressed();
    this.#timer.start(0);
  }

  private finish(writer: ResponseWriter): void {
    writer.live?.close();
    if (writer.keepsAlive) this.enter("idle", Limits.headMs);
    else if (this.#isInputClean && !this.#input) return this.close();
    else this.enter("draining", Drain.totalMs, Drain.quietMs);
    this.#writer = undefined;
    this.#isInputClean = false;
    this.#timer.start(0);
  }
}
