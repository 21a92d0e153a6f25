import type { Board } from "../network/board.js";
import { pack } from "../network/packed.js";
import { NO_SLOT, Trait } from "../network/point-store.js";
import { readReading, StockCommand, writeCommand } from "../protocol/stock.js";
import { type Agenda, Lane } from "./agenda.js";
import type { Context } from "./context.js";
import { Retries, RETRY_WINDOW_MS, STOCK_ADDRESS } from "./exchange.js";
import { intervalOf, Link, LINK_BYTES } from "./link.js";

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
const MISSES_TO_STOP_LISTENING = 4;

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
  declare asking: number;
  declare answered: number;
  /** How often `asking` was acknowledged. */
  declare acks: number;
  /** When a command was sent that may still be queued; NaN if there is none. */
  declare askedAt: number;
  /** Something was on the air when its reply was due. Our radio drops a reply that equals the one before. */
  declare hasLikelyReplied: boolean;
  /** The longest that a reply was seen to take. */
  declare latenessMs: number;
  /** When probation ends; Infinity for a board that has jammed. */
  declare provenAt: number;

  constructor(board: Board, cells: DataView, now: number, hasJammed: boolean) {
    super(board, cells);
    this.asking = this.answered = -1;
    this.askedAt = NaN;
    this.provenAt = hasJammed ? Infinity : now + PROBATION_MS;
  }

  get hasJammed(): boolean {
    return this.acks >= UNANSWERED_TO_JAM || this.provenAt === Infinity;
  }

  override schedule(context: Context, agenda: Agenda<Link>): void {
    if (Number.isNaN(this.askedAt)) super.schedule(context, agenda);
    else agenda.put(this, Lane.routine, this.notBefore);
  }

  start(context: Context, now: number): void {
    const { exchange } = context;
    const { channel } = this.board;
    if (!Number.isNaN(this.askedAt)) return exchange.listen(channel, RETRY_WINDOW_MS);
    if (this.asking < 0) {
      const slot = this.mostUrgent(context, now);
      this.takeCommand(context, slot !== NO_SLOT);
      if (context.command) {
        writeCommand(
          exchange.request,
          context.command.value ? StockCommand.on : StockCommand.off,
          exchange.nextSerial(),
        );
        return exchange.send(channel, STOCK_ADDRESS, Retries.many);
      }
      this.asking = slot === NO_SLOT ? 0 : this.board.store.indexes[slot];
    }
    writeCommand(exchange.request, this.asking, exchange.nextSerial());
    const { missesInRow } = this;
    const isSlow = this.latenessMs > RETRYING_MS && missesInRow === 0;
    // The board may be retrying a reply, and deaf until we take it. The first miss does not wait for
    // that, as it is in the live boards' time.
    const unackedListenMs = missesInRow > 0 && missesInRow <= MISSES_TO_STOP_LISTENING ? RETRY_WINDOW_MS : 0;
    exchange.send(
      channel,
      STOCK_ADDRESS,
      isSlow ? Retries.many : Retries.few,
      REPLY_WINDOW_MS,
      unackedListenMs,
    );
  }

  finish(context: Context, now: number): void {
    const { exchange, command } = context;
    this.noteLosses(exchange.failedAttempts);
    if (command) {
      if (exchange.wasAcked) context.commands.finish(command, "sent");
      else this.missed(context, now);
      // There is no reply to show that the board has read it.
      this.notBefore = Math.max(this.notBefore, now + Patience.promptMs + 2 * this.latenessMs);
      return;
    }
    const wasLook = !Number.isNaN(this.askedAt);
    if (exchange.wasAcked && this.acks < UNANSWERED_TO_JAM) this.acks++;
    if (exchange.wasHeard) {
      if (wasLook) this.latenessMs = Math.max(this.latenessMs, exchange.listenedFrom - this.askedAt);
      return this.heard(context, now);
    }
    const mayBeQueued = exchange.wasAcked || (this.latenessMs > RETRYING_MS && this.missesInRow === 0);
    if (!wasLook && mayBeQueued) {
      this.askedAt = exchange.listenedFrom;
      // A board that has just joined is taking its first samples, so a carrier says little then.
      this.hasLikelyReplied = exchange.sawCarrier && !this.awaitsFirstReply;
    }
    const waitedMs = now - this.askedAt;
    if (waitedMs < this.patienceMs()) {
      this.notBefore = now + (waitedMs < Patience.promptMs ? 8 : 30);
    } else {
      this.askedAt = NaN;
      this.missed(context, now);
    }
  }

  patienceMs(): number {
    const seenMs = Patience.promptMs + 2 * this.latenessMs;
    if (this.provenAt === Infinity) return Math.max(seenMs, Patience.afterJamMs);
    return this.board.seenAt > this.provenAt || this.hasLikelyReplied
      ? seenMs
      : Math.max(seenMs, Patience.unprovenMs);
  }

  heard(context: Context, now: number): void {
    const { board, asking, latenessMs } = this;
    // The board took this value just after its previous reply.
    const oldest = now - RESAMPLE_MS - latenessMs;
    const sampledAt = board.seenAt > oldest ? board.seenAt : oldest;
    const wasAcked = this.acks > 0;
    this.askedAt = NaN;
    this.notBefore = now + (latenessMs > RETRYING_MS ? latenessMs : DEAF_MS);
    if (wasAcked || asking === this.answered) {
      this.record(context, sampledAt);
      this.answered = asking;
      this.asking = -1;
      this.acks = 0;
    }
    this.replied(context, now, wasAcked);
  }

  record(context: Context, sampledAt: number): void {
    const { board, asking } = this;
    const { store } = board;
    const { reply, listenedFrom } = context.exchange;
    let slot = board.firstSlot;
    while (slot !== NO_SLOT && store.indexes[slot] !== asking) slot = store.next[slot];
    if (slot === NO_SLOT || store.traits[slot] & Trait.actuator) return;
    context.table.record(
      board,
      slot,
      readReading(reply, store.typeOf(slot), store.next[slot] === NO_SLOT, store.value(slot)),
      sampledAt,
    );
    // A stale value stays due: the poll that fetched it made the board sample again.
    if (
      store.traits[slot] & Trait.interrupt ||
      sampledAt >= context.dueAt[slot] - FRESH_ENOUGH_MS - this.latenessMs
    )
      context.dueAt[slot] = listenedFrom + intervalOf(context, slot) - 1;
  }
}

export const STOCK_LINK_BYTES = pack(
  StockLink.prototype,
  {
    asking: "i16",
    answered: "i16",
    acks: "i8",
    askedAt: "f64",
    hasLikelyReplied: "bool",
    latenessMs: "f32",
    provenAt: "f64",
  },
  LINK_BYTES,
);
