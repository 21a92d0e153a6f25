import type { Board } from "../network/board.js";
import type { Point } from "../network/point.js";
import { readReading, StockCommand, writeCommand } from "../protocol/stock.js";
import { type Agenda, Lane } from "./agenda.js";
import type { Context } from "./context.js";
import { Retries, RETRY_WINDOW_MS, STOCK_ADDRESS } from "./exchange.js";
import { intervalOf, Link } from "./link.js";

/** The first reply and one retry. */
const REPLY_WINDOW_MS = 1.2 + RETRY_WINDOW_MS;
/** A board powers its radio down after each frame, and takes up to 4.5 ms to hear again. */
const DEAF_MS = 5;
/** A board retries a reply for 72 ms. One that comes later than this was started late. */
const RETRYING_MS = 80;
/** A board samples afresh after each command, and after a second without one. */
const RESAMPLE_MS = 1000;
const FRESH_ENOUGH_MS = 250;
/** How long to wait for an acknowledged command's reply before asking again. */
const Patience = Object.freeze({ promptMs: 30, unprovenMs: 1600, afterJamMs: 5000 });
/** A new board is watched this long for a sensor that is slow now and then. */
const PROBATION_MS = 6000;
/** This many unanswered commands in a row mean that its receive queue has jammed. */
const UNANSWERED_TO_JAM = 3;

/**
 * Polls a stock board. Two rules keep its traps away:
 *
 * - A reply does not say what it answers, so the index stays the same until it is answered, and a
 *   reply counts only if no earlier one can still be on its way.
 * - Two queued commands jam the board until it rejoins, so one that may be waiting behind a slow
 *   sensor is not repeated. The master looks in for the reply instead.
 */
export class StockLink extends Link {
  /** The index that is not answered yet, or -1. */
  asking = -1;
  answered = -1;
  /** How often `asking` was acknowledged. */
  acks = 0;
  /** When a command was sent that may still be queued; NaN if there is none. */
  askedAt = NaN;
  /** The longest that a reply was seen to take. */
  latenessMs = 0;
  /** When probation ends; Infinity for a board that has jammed. */
  provenAt: number;
  replyDigest = 0;

  constructor(board: Board, now: number, previous?: Link) {
    super(board);
    const hasJammed = previous instanceof StockLink && (previous.acks >= UNANSWERED_TO_JAM || previous.provenAt === Infinity);
    this.provenAt = hasJammed ? Infinity : now + PROBATION_MS;
  }

  override schedule(context: Context, agenda: Agenda<Link>): void {
    if (Number.isNaN(this.askedAt)) return super.schedule(context, agenda);
    const isPrompt = this.missesInRow === 0 && this.notBefore - this.askedAt < Patience.promptMs;
    agenda.put(this, isPrompt ? Lane.urgent : Lane.routine, this.notBefore);
  }

  start(context: Context, now: number): void {
    const { exchange } = context;
    const { channel } = this.board;
    if (!Number.isNaN(this.askedAt)) return exchange.listen(channel, RETRY_WINDOW_MS);
    if (this.asking < 0) {
      const point = this.mostUrgent(context, now);
      this.takeCommand(context, point !== undefined);
      if (context.command) {
        writeCommand(exchange.request, context.command.value ? StockCommand.on : StockCommand.off, exchange.nextSerial());
        return exchange.send(channel, STOCK_ADDRESS, Retries.many);
      }
      this.asking = point ? point.index : 0;
    }
    writeCommand(exchange.request, this.asking, exchange.nextSerial());
    const isSlow = this.latenessMs > RETRYING_MS && this.missesInRow === 0;
    // Listening after a miss also acknowledges an old reply that keeps the board from hearing us.
    const unackedListenMs = this.missesInRow < 3 ? RETRY_WINDOW_MS : 0;
    exchange.send(channel, STOCK_ADDRESS, isSlow ? Retries.many : Retries.few, REPLY_WINDOW_MS, unackedListenMs);
  }

  finish(context: Context, now: number): void {
    const { exchange, command } = context;
    this.pendingLosses += exchange.failedAttempts;
    if (command) {
      if (exchange.wasAcked) context.commands.finish(command, "sent");
      else this.missed(context, now);
      // There is no reply to show that the board has read it.
      this.notBefore = Math.max(this.notBefore, now + Patience.promptMs + 2 * this.latenessMs);
      return;
    }
    const wasLook = !Number.isNaN(this.askedAt);
    if (exchange.wasAcked) this.acks++;
    if (exchange.wasHeard) {
      if (wasLook) this.latenessMs = Math.max(this.latenessMs, exchange.listenedFrom - this.askedAt);
      return this.heard(context, now);
    }
    const mayBeQueued = exchange.wasAcked || (this.latenessMs > RETRYING_MS && this.missesInRow === 0);
    if (!wasLook && mayBeQueued) this.askedAt = exchange.listenedFrom;
    const waitedMs = now - this.askedAt;
    if (waitedMs < this.patienceMs(context)) {
      this.notBefore = now + (waitedMs < Patience.promptMs ? 8 : 30);
    } else {
      this.askedAt = NaN;
      this.missed(context, now);
    }
  }

  patienceMs(context: Context): number {
    const seenMs = Patience.promptMs + 2 * this.latenessMs;
    if (this.provenAt === Infinity) return Math.max(seenMs, Patience.afterJamMs);
    // Our radio drops a reply that equals the one before it, so silence then needs no other cause.
    const mayBeDropped = this.replyDigest === context.lastDigest && this.answered >= 0 && context.lastReplier !== this.board;
    return this.board.seenAt > this.provenAt || mayBeDropped ? seenMs : Math.max(seenMs, Patience.unprovenMs);
  }

  heard(context: Context, now: number): void {
    const { board, asking, latenessMs } = this;
    const { reply } = context.exchange;
    // The board took this value just after its previous reply.
    const oldest = now - RESAMPLE_MS - latenessMs;
    const sampledAt = board.seenAt > oldest ? board.seenAt : oldest;
    const wasAcked = this.acks > 0;
    this.askedAt = NaN;
    this.notBefore = now + (latenessMs > RETRYING_MS ? latenessMs : DEAF_MS);
    // The digest is only needed on probation, and costs too much to take on every poll.
    context.lastDigest = this.replyDigest = now < this.provenAt + PROBATION_MS ? reply.digest : 0;
    context.lastReplier = board;
    if (wasAcked || asking === this.answered) {
      const point = pointAt(board, asking);
      if (point && !point.isActuator) {
        const isLast = point === board.points[board.points.length - 1];
        context.table.record(point, readReading(reply, point.type, isLast, point.value), sampledAt);
        const { slot } = point;
        // A stale value stays due: the poll that fetched it made the board sample again.
        if (point.isInterrupt || sampledAt >= context.dueAt[slot] - FRESH_ENOUGH_MS - latenessMs)
          context.dueAt[slot] = context.exchange.listenedFrom + intervalOf(context, slot) - 1;
      }
      this.answered = asking;
      this.asking = -1;
      this.acks = 0;
    }
    this.replied(context, now, wasAcked);
  }
}

function pointAt({ points }: Board, index: number): Point | undefined {
  for (let i = Math.min(index, points.length - 1); i >= 0; i--) if (points[i].index === index) return points[i];
  return undefined;
}
