import type { Command } from "../network/commands.js";
import { pack } from "../network/packed.js";
import type { Point } from "../network/point.js";
import { NO_SLOT, Trait } from "../network/point-store.js";
import {
  AGE_UNIT_MS,
  Head,
  MAX_VALUES_PER_READ,
  Op,
  Reading,
  SetState,
  writeRequest,
  writeSet,
} from "../protocol/extended.js";
import { FRAME_BYTES, VALUE_BYTES } from "../protocol/frame.js";
import { BAD_LOSS_PERCENT } from "./channel-plan.js";
import type { Context } from "./context.js";
import { Retries } from "./exchange.js";
import { intervalOf, Link, LINK_BYTES } from "./link.js";

/** The board looks at its radio once a millisecond, and retries its reply three times. */
export const EXTENDED_REPLY_MS = 5;
/** The board applies a command from its main loop, which may be busy with a sensor. */
const ASK_AGAIN_MS = 2;
/** Changes that are reported for one poll, beyond the one that gives the present level. */
const MAX_REPLAYED_CHANGES = 4;
/** Each move is saved to flash, so they grow rarer when loss follows a board everywhere. */
const FIRST_MOVE_GAP_MS = 10_000;
const MAX_GAP_DOUBLINGS = 11;

/** Polls a generated board. Its replies name their requests, so any request can simply be repeated. */
export class ExtendedLink extends Link {
  /** The slot of the first point that the request on the air reads. */
  declare firstAsked: number;
  declare mayMoveAt: number;
  declare moves: number;

  start(context: Context, now: number): void {
    const { exchange } = context;
    const { board } = this;
    const urgent = this.mostUrgent(context, now);
    const sequence = exchange.nextSerial();
    this.takeCommand(context, urgent !== NO_SLOT);
    const { command } = context;
    const point = command?.point;
    const better =
      !point && board.lossPercent > BAD_LOSS_PERCENT ? this.betterChannel(context, now) : undefined;
    if (point)
      writeSet(
        exchange.request,
        sequence,
        point.index,
        command.number + context.commandIdOffset,
        point.type,
        command.value,
      );
    else if (better !== undefined) writeRequest(exchange.request, Op.move, sequence, better);
    else this.writeRead(context, now, sequence, urgent);
    const retries = better === undefined ? Retries.few : Retries.many;
    exchange.send(board.channel, board.address, retries, EXTENDED_REPLY_MS, this.missesInRow < 3 ? 2 : 0);
  }

  finish(context: Context, now: number): void {
    const { exchange, command } = context;
    const request = exchange.request.bytes;
    this.noteLosses(exchange.failedAttempts);
    // After sixteen tries to a live board, a lost acknowledgement is far likelier than a lost frame.
    if (request[Head.op] === Op.move) return this.moved(context, now, request[Head.index]);
    if (!exchange.wasHeard) return this.missed(context, now);
    this.notBefore = now;
    if (command) this.confirm(context, now, command);
    else this.takeValues(context, now);
    this.replied(context, now, exchange.wasAcked);
  }

  /** Asks for the run of points that holds `urgent` and as many other wanted ones as fit. */
  writeRead(context: Context, now: number, sequence: number, urgent: number): void {
    const { request } = context.exchange;
    if (urgent === NO_SLOT) return writeRequest(request, Op.read, sequence, 0, 0);
    const { next, indexes } = this.board.store;
    let first = this.board.firstSlot;
    while (first !== urgent && !isWanted(context, first, now)) first = next[first];
    let count = wantedRun(context, first, now);
    if (indexes[first] + count <= indexes[urgent]) count = wantedRun(context, (first = urgent), now);
    this.firstAsked = first;
    writeRequest(request, Op.read, sequence, indexes[first], count);
  }

  takeValues(context: Context, now: number): void {
    const { reply, request, listenedFrom } = context.exchange;
    const { board } = this;
    const { store } = board;
    const count = request.bytes[Head.argument];
    const valid = reply.bytes[Reading.valid];
    let at: number = Reading.values;
    for (let i = 0, slot = this.firstAsked; i < count; i++, slot = store.next[slot]) {
      const traits = store.traits[slot];
      if (isWanted(context, slot, now)) {
        const type = store.typeOf(slot);
        const isLive = traits & (Trait.interrupt | Trait.actuator);
        const sampledAt = isLive ? listenedFrom : listenedFrom - reply.bytes[Reading.age] * AGE_UNIT_MS;
        if (!(valid & (1 << i))) context.table.record(board, slot, null, sampledAt);
        else if (type === "bool") this.recordLevel(context, slot, reply.bytes[at], sampledAt);
        else context.table.record(board, slot, reply.readValue(at, type, store.value(slot)), sampledAt);
        context.dueAt[slot] = listenedFrom + intervalOf(context, slot) - 1;
      }
      at += VALUE_BYTES[traits & Trait.type];
    }
  }

  /** Bit 0 is the level. The rest counts its changes, which shows a pulse that fell between two polls. */
  recordLevel({ changeCounts, table }: Context, slot: number, byte: number, sampledAt: number): void {
    const level = (byte & 1) === 1;
    const known = changeCounts[slot];
    const changes = known ? ((byte >> 1) - (known - 1)) & 0x7f : 0;
    changeCounts[slot] = (byte >> 1) + 1;
    for (let left = Math.min(changes & ~1, MAX_REPLAYED_CHANGES) + (changes & 1) - 1; left > 0; left--)
      table.record(this.board, slot, left % 2 ? !level : level, sampledAt);
    table.record(this.board, slot, level, sampledAt);
  }

  confirm(context: Context, now: number, command: Command): void {
    const { reply } = context.exchange;
    const point = command.point as Point;
    if (!point.isCurrent) return;
    const state = reply.bytes[Head.argument];
    if (state === SetState.pending) {
      this.notBefore = now + ASK_AGAIN_MS;
      return;
    }
    if (state !== SetState.applied) return context.commands.finish(command, "refused");
    const applied = reply.readValue(Reading.values, point.type);
    context.table.record(this.board, point.slot, applied, now);
    context.commands.finish(command, "confirmed", applied);
  }

  betterChannel(context: Context, now: number): number | undefined {
    if (now < this.mayMoveAt || this.missesInRow > 0) return undefined;
    const { channels } = context;
    const { board } = this;
    this.mayMoveAt = now + FIRST_MOVE_GAP_MS;
    channels.noteLoss(board.channel, board.lossPercent);
    const channel = channels.forExtended(context.settings, board);
    return channel !== undefined && channels.isBetter(channel, board.channel) ? channel : undefined;
  }

  moved(context: Context, now: number, channel: number): void {
    const { board } = this;
    context.log.info(
      `"${board.name}" lost ${Math.round(board.lossPercent)}% of its frames on channel ${board.channel}, and moves to ${channel}.`,
    );
    this.mayMoveAt = now + FIRST_MOVE_GAP_MS * 2 ** this.moves;
    this.moves = Math.min(this.moves + 1, MAX_GAP_DOUBLINGS);
    // It must be heard from within a second there, or it joins again.
    this.missesInRow = 1;
    this.notBefore = now + EXTENDED_REPLY_MS;
    board.lossPercent = this.pendingLosses = 0;
    context.table.update(board, { channel });
  }
}

export const EXTENDED_LINK_BYTES = pack(
  ExtendedLink.prototype,
  { firstAsked: "i16", mayMoveAt: "f64", moves: "i8" },
  LINK_BYTES,
);

/** Due, or so nearly that it may as well share this reply. */
function isWanted(context: Context, slot: number, now: number): boolean {
  return context.dueAt[slot] <= now + intervalOf(context, slot) / 2;
}

/** How many points from `first` to ask for, to end on the last wanted one that fits in a reply. */
function wantedRun(context: Context, first: number, now: number): number {
  const { traits, indexes, next } = context.table.store;
  let end: number = Reading.values;
  let count = 0;
  for (let i = 0, slot = first; i < MAX_VALUES_PER_READ && slot !== NO_SLOT; i++, slot = next[slot]) {
    end += VALUE_BYTES[traits[slot] & Trait.type];
    // A gap is a point of a type that we do not know, and so cannot step over.
    if (end > FRAME_BYTES || indexes[slot] !== indexes[first] + i) break;
    if (isWanted(context, slot, now)) count = i + 1;
  }
  return count;
}
