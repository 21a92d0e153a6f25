import type { PointDescription } from "../network/point.js";
import { Frame } from "../protocol/frame.js";
import {
  DEFINITION_CHANNEL,
  describedIndex,
  OK,
  readDescriptor,
  StockCommand,
  writeCommand,
} from "../protocol/stock.js";
import type { Context, Job } from "./context.js";
import { Retries, RETRY_WINDOW_MS, STOCK_ADDRESS } from "./exchange.js";

/** The board's own limit for a definition. */
const DEFINITION_MS = 5000;
/** It prints a few lines for each frame, and retries each reply for 72 ms. */
const REPLY_PATIENCE_MS = 100;
const RETRYING_MS = 70;
/** With no acknowledgement for this long, the board has left or the channel is jammed. */
const SILENCE_MS = 500;
/** 5.7 ms of attempts, which outlasts a board's deafness after its last frame. */
const RETRIES = 8;
const LONGEST_GAP_MS = 20;
const WRONG_DESCRIPTORS_TO_SKIP = 3;

/** True if a stock board acknowledges on `channel`. It ignores the frame. */
export function* isOccupied({ exchange }: Context, channel: number): Job<boolean> {
  writeCommand(exchange.request, StockCommand.ignored, exchange.nextSerial());
  exchange.send(channel, STOCK_ADDRESS, Retries.many);
  yield;
  return exchange.wasAcked;
}

/** The talk with the one stock board on the definition channel. */
export class StockDefinition {
  readonly #context: Context;
  readonly #deadline: number;
  /** Its first descriptor: the reply that shows it to be waiting for a command. */
  #landmark: Frame | undefined;
  #ackedAt: number;
  #wasAcked = true;
  /** A pause before each command, for a board that turns out to be deaf for longer than our retries last. */
  #gapMs = 0;

  constructor(context: Context) {
    this.#context = context;
    this.#ackedAt = context.clock.now();
    this.#deadline = this.#ackedAt + DEFINITION_MS;
  }

  /** Undefined if the board stopped answering. Descriptors that make no sense are left out. */
  *describe(count: number): Job<PointDescription[] | undefined> {
    const { reply } = this.#context.exchange;
    const points: PointDescription[] = [];
    for (let index = 0, wrong = 0; index < count;) {
      if (this.#isOver()) return undefined;
      if (!(yield* this.#ask(index))) continue;
      const isRight = describedIndex(reply) === index;
      if (!isRight && ++wrong < WRONG_DESCRIPTORS_TO_SKIP) continue;
      const point = isRight ? readDescriptor(reply) : undefined;
      if (point) points.push(point);
      this.#landmark ??= Frame.of(reply.bytes);
      index++;
      wrong = 0;
    }
    return points;
  }

  /** Sends the board to `channel`. False if it may still be here. */
  *connect(channel: number): Job<boolean> {
    const { clock, exchange } = this.#context;
    while (!this.#isOver()) {
      if (yield* this.#isAgreed(StockCommand.assign)) {
        if (yield* this.#isAgreed(channel)) {
          // The board keeps the channel only if its "ok" was acknowledged. Had it not been, the board
          // would retry, and hear nothing, until this time.
          const certainUntil = this.#ackedAt + RETRYING_MS - RETRY_WINDOW_MS;
          let wasSent = false;
          while (clock.now() < certainUntil - 2 * RETRY_WINDOW_MS) {
            this.#send(StockCommand.connect, 0);
            yield;
            if (exchange.wasAcked) return true;
            wasSent = true;
          }
          if (wasSent && (yield* isOccupied(this.#context, channel))) return true;
        }
      }
      if (yield* this.#regainStep(channel)) return true;
    }
    return false;
  }

  /**
   * After a lost frame the board may take our next byte for its channel. Index 0 is harmless either
   * way. True if the board turns out to be on `channel` already.
   */
  *#regainStep(channel: number): Job<boolean> {
    const { exchange } = this.#context;
    for (let tries = 1; !this.#isOver(); tries++) {
      if ((yield* this.#ask(0)) && this.#landmark?.equals(exchange.reply)) return false;
      if (tries % 8 === 0 && (yield* isOccupied(this.#context, channel))) return true;
    }
    return false;
  }

  *#isAgreed(command: number): Job<boolean> {
    return (yield* this.#ask(command)) && this.#context.exchange.reply.bytes[0] === OK;
  }

  /** True if `exchange.reply` is certain to answer this command: it was acknowledged first. */
  *#ask(command: number): Job<boolean> {
    const { clock, exchange } = this.#context;
    // A board that is retrying a frame gives up after 72 ms, so stay with it for that long.
    if (this.#wasAcked || clock.now() - this.#ackedAt > RETRYING_MS) yield;
    if (this.#wasAcked && this.#gapMs > 0) {
      exchange.listen(DEFINITION_CHANNEL, this.#gapMs);
      yield;
    }
    this.#send(command, RETRY_WINDOW_MS + 2);
    yield;
    if (this.#wasAcked && !exchange.wasAcked)
      this.#gapMs = Math.min(this.#gapMs + RETRY_WINDOW_MS, LONGEST_GAP_MS);
    this.#wasAcked = exchange.wasAcked;
    if (!exchange.wasAcked) return false;
    this.#ackedAt = exchange.listenedFrom;
    const until = this.#ackedAt + REPLY_PATIENCE_MS;
    while (!exchange.wasHeard && clock.now() < until) {
      yield;
      exchange.listen(DEFINITION_CHANNEL, RETRY_WINDOW_MS);
      yield;
    }
    return exchange.wasHeard;
  }

  #send(command: number, listenMs: number): void {
    const { exchange } = this.#context;
    writeCommand(exchange.request, command, exchange.nextSerial());
    // Listening after a miss acknowledges an old reply that keeps the board from hearing us.
    exchange.send(DEFINITION_CHANNEL, STOCK_ADDRESS, RETRIES, listenMs, 2 * RETRY_WINDOW_MS);
  }

  #isOver(): boolean {
    return this.#context.clock.now() > Math.min(this.#deadline, this.#ackedAt + SILENCE_MS);
  }
}
