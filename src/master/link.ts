import type { Board } from "../network/board.js";
import { MAX_BOARDS } from "../network/board-table.js";
import { clearRow, pack, type Packed } from "../network/packed.js";
import { NO_SLOT, Trait } from "../network/point-store.js";
import { type Agenda, type Entry, Lane } from "./agenda.js";
import type { Context } from "./context.js";

/** Boards rejoin after 10 s without a request. This leaves time for retries. */
const KEEP_ALIVE_MS = 6000;
/** The wait after each miss in a row. A dead board must not take the live ones' time. */
const BACK_OFF_MS = Object.freeze([0, 5, 10, 25, 50, 100, 200, 400, 400, 800, 800, 1000]);
const MISSES_TO_DELAY_COMMANDS = 2;
const MISSES_TO_OFFLINE = 10;
const SILENCE_TO_OFFLINE_MS = 12_000;
/** By now the board has gone back to joining, so polls are only a precaution. */
const MISSES_TO_RESIGN = 24;
const RESIGNED_BACK_OFF_MS = 5000;
const LOSS_WEIGHT = 1 / 32;
/** One outage is not a bad channel. */
const MAX_PENDING_LOSSES = 8;
const UNACKED_REPLIES_TO_WARN = 20;

export function intervalOf(context: Context, slot: number): number {
  const { store } = context.table;
  const { settings } = context;
  return (
    store.pollMs[slot] || (store.traits[slot] & Trait.interrupt ? settings.interruptPollMs : settings.pollMs)
  );
}

/** The master's side of one board. It has no private members: on XS they cost slots in each instance. */
export abstract class Link implements Entry, Packed {
  readonly board: Board;
  readonly cells: DataView;
  readonly at: number;
  dueAt = 0;
  before: this | undefined = undefined;
  after: this | undefined = undefined;
  declare lane: number;
  /** The earliest time for the next exchange. */
  declare notBefore: number;
  declare missesInRow: number;
  /** Lost frames count against the channel only once the board proves to be alive. */
  declare pendingLosses: number;
  /** Commands and polls take turns. */
  declare commandWentLast: boolean;
  declare awaitsFirstReply: boolean;

  /** `cells` has a row for each board. */
  constructor(board: Board, cells: DataView) {
    this.board = board;
    this.cells = cells;
    const rowBytes = cells.byteLength / MAX_BOARDS;
    this.at = board.row * rowBytes;
    clearRow(this, rowBytes);
    this.lane = Lane.none;
  }

  /** Starts an exchange. */
  abstract start(context: Context, now: number): void;
  /** Takes its result. */
  abstract finish(context: Context, now: number): void;

  schedule(context: Context, agenda: Agenda<Link>): void {
    const { notBefore, board, missesInRow } = this;
    if (missesInRow <= MISSES_TO_DELAY_COMMANDS && context.commands.next(board))
      return agenda.put(this, Lane.command, notBefore);
    // A board that may be dead waits for a gap between the live ones.
    if (missesInRow > 0) return agenda.put(this, Lane.routine, notBefore);
    const { next, traits } = board.store;
    let dueAt = board.online ? board.seenAt + KEEP_ALIVE_MS : notBefore;
    let interruptDueAt = Infinity;
    for (let slot = board.firstSlot; slot !== NO_SLOT; slot = next[slot]) {
      const at = context.dueAt[slot];
      if (at < dueAt) dueAt = at;
      if (at < interruptDueAt && traits[slot] & Trait.interrupt) interruptDueAt = at;
    }
    if (dueAt < notBefore) dueAt = notBefore;
    agenda.put(
      this,
      interruptDueAt <= dueAt + context.settings.interruptPollMs ? Lane.urgent : Lane.routine,
      dueAt,
    );
  }

  /** The slot of the due point that can least afford to wait. A slow sensor may be later than a door. */
  mostUrgent(context: Context, now: number): number {
    const { next } = this.board.store;
    let urgent = NO_SLOT;
    let deadline = Infinity;
    for (let slot = this.board.firstSlot; slot !== NO_SLOT; slot = next[slot]) {
      const dueAt = context.dueAt[slot];
      if (dueAt > now) continue;
      const latest = dueAt + intervalOf(context, slot) / 8;
      if (latest >= deadline) continue;
      deadline = latest;
      urgent = slot;
    }
    return urgent;
  }

  noteLosses(count: number): void {
    if (count > 0) this.pendingLosses = Math.min(this.pendingLosses + count, MAX_PENDING_LOSSES);
  }

  /** Sets `context.command` if it is a command's turn. */
  takeCommand(context: Context, pollIsDue: boolean): void {
    context.command = pollIsDue && this.commandWentLast ? undefined : context.commands.next(this.board);
    this.commandWentLast = context.command !== undefined;
  }

  replied(context: Context, now: number, wasAcked: boolean): void {
    const { board } = this;
    let { lossPercent } = board;
    for (let i = this.pendingLosses; i > 0; i--) lossPercent += (100 - lossPercent) * LOSS_WEIGHT;
    board.lossPercent = lossPercent * (1 - LOSS_WEIGHT);
    this.pendingLosses = this.missesInRow = 0;
    this.awaitsFirstReply = false;
    board.replies++;
    board.seenAt = now;
    if (wasAcked) context.unackedReplies = 0;
    else if (++context.unackedReplies === UNACKED_REPLIES_TO_WARN)
      context.log.warn(
        `Data arrives from "${board.name}", but acknowledgements do not. Try another radio module: clone chips can disagree.`,
      );
    if (board.online) return;
    context.table.setOnline(board, true);
    context.log.info(`"${board.name}" is online on channel ${board.channel}.`);
  }

  missed(context: Context, now: number): void {
    const { board } = this;
    const misses = (this.missesInRow = Math.min(this.missesInRow, MISSES_TO_RESIGN) + 1);
    board.misses++;
    this.notBefore =
      now +
      (misses > MISSES_TO_RESIGN
        ? RESIGNED_BACK_OFF_MS
        : BACK_OFF_MS[Math.min(misses, BACK_OFF_MS.length) - 1]);
    if (board.online && (misses >= MISSES_TO_OFFLINE || now - board.seenAt > SILENCE_TO_OFFLINE_MS)) {
      context.table.setOnline(board, false);
      context.log.info(`"${board.name}" is offline.`);
    }
  }
}

export const LINK_BYTES = pack(Link.prototype, {
  lane: "i8",
  notBefore: "f64",
  missesInRow: "i8",
  pendingLosses: "i8",
  commandWentLast: "bool",
  awaitsFirstReply: "bool",
});
