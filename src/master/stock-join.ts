import type { Board } from "../network/board.js";
import type { Frame } from "../protocol/frame.js";
import { type Announcement, DEFINITION_CHANNEL, OK, REGISTRATION_CHANNEL } from "../protocol/stock.js";
import type { Admission } from "./admission.js";
import type { Context, Job } from "./context.js";
import { RETRY_WINDOW_MS } from "./exchange.js";
import type { Links } from "./links.js";
import { firstAbsent } from "./presence.js";
import { isOccupied, StockDefinition } from "./stock-definition.js";

/** 6.4 ms of copies, which covers the time for which a board is deaf after it announces itself. */
const ECHO_COPIES = 9;
/** For a board that missed its last echo too: it may be deaf for longer. */
const ECHOES_ON_RETRY = 3;
/** A board that took the echo says "ok" on the definition channel for 72 ms. */
const OK_WINDOW_MS = 80;
/** Its 5 s limit, and two waits of a second before it notices. */
const STRANDED_MS = 7200;

/**
 * Nothing on the definition channel says which board is speaking. So only one may be there at a
 * time: no other is echoed while an earlier one can still arrive, or can still be waiting.
 */
export class StockJoin {
  readonly #context: Context;
  readonly #admission: Admission;
  readonly #links: Links;
  #blockedUntil = 0;
  /** The announcement of the board that may be waiting there, if it is known. */
  #blocker: Frame | undefined;
  #lastMissed: Frame | undefined;

  constructor(context: Context, admission: Admission, links: Links) {
    this.#context = context;
    this.#admission = admission;
    this.#links = links;
  }

  /** A board may be waiting there from before the master started. This also proves the CE wire. */
  *checkDefinitionChannel(): Job {
    if (yield* isOccupied(this.#context, DEFINITION_CHANNEL)) this.#block(undefined);
  }

  *join(frame: Frame, announcement: Announcement): Job {
    const context = this.#context;
    if (context.clock.now() < this.#blockedUntil && !this.#blocker?.equals(frame)) return;
    this.#blockedUntil = 0;
    const namesakes = context.table.boards.filter((board) => board.name === announcement.name);
    const known = yield* firstAbsent(context, namesakes);
    if (!this.#admission.allows(announcement, known, "stock")) return;

    // The block is lifted only when the board is known to have left, so that a radio fault keeps it.
    this.#block(frame);
    if (!(yield* this.#summon(frame))) {
      this.#blockedUntil = 0;
      return;
    }
    this.#block(frame);
    const wasUnreachable = known !== undefined && this.#links.close(known);
    const definition = new StockDefinition(context);
    const points = yield* definition.describe(announcement.count);
    const channel = points && (yield* this.#emptyChannel(known, wasUnreachable));
    // If the join breaks off from here on, the board may be there with no entry to say so.
    if (channel !== undefined && channel !== known?.channel) context.channels.noteOccupied(channel);
    if (!points || channel === undefined || !(yield* definition.connect(channel))) {
      context.log.warn(`"${announcement.name}" did not finish joining, and will try again.`);
      return;
    }
    this.#blockedUntil = 0;
    this.#admission.admit(
      announcement,
      known,
      { firmware: "stock", serial: 0, channel, address: 0, isPlaced: true },
      points,
    );
  }

  /** A board that we do not know may be on a free channel: one from before a restart, or a neighbour's. */
  *#emptyChannel(known: Board | undefined, wasUnreachable: boolean): Job<number | undefined> {
    const context = this.#context;
    let channel = yield* this.#admission.channelFor(known, "stock", wasUnreachable);
    if (known?.isPlaced && known.firmware === "stock" && channel === known.channel) return channel;
    // After a restore, the channel on record may be another board's by now.
    if (
      context.table.boards.some(
        (other) => other !== known && other.firmware === "stock" && other.channel === channel,
      )
    )
      channel = context.channels.forStock(context.settings, known);
    while (channel !== undefined && (yield* isOccupied(context, channel))) {
      context.channels.noteOccupied(channel);
      yield;
      channel = context.channels.forStock(context.settings, known);
    }
    return channel;
  }

  #block(blocker: Frame | undefined): void {
    this.#blocker = blocker;
    this.#blockedUntil = this.#context.clock.now() + STRANDED_MS;
  }

  /** Echoes the announcement. True once its board has come to the definition channel. */
  *#summon(frame: Frame): Job<boolean> {
    const { exchange, clock } = this.#context;
    let echoes = this.#lastMissed?.equals(frame) ? ECHOES_ON_RETRY : 1;
    let until = Infinity;
    while (clock.now() < until) {
      if (echoes <= 0 && (yield* this.#isStillAnnouncing(frame))) return false;
      if (echoes-- > 0) {
        exchange.request.bytes.set(frame.bytes);
        exchange.broadcast(REGISTRATION_CHANNEL, ECHO_COPIES);
        yield;
        until = clock.now() + OK_WINDOW_MS;
      }
      exchange.listen(DEFINITION_CHANNEL, RETRY_WINDOW_MS);
      yield;
      if (exchange.wasHeard && exchange.reply.bytes[0] === OK) return true;
      yield;
    }
    this.#lastMissed = frame;
    return false;
  }

  /** If so it did not take the echo, and no "ok" can come. An acknowledgement would make it wait for another. */
  *#isStillAnnouncing(frame: Frame): Job<boolean> {
    const { exchange } = this.#context;
    exchange.request.bytes.set(frame.bytes);
    exchange.overhear(REGISTRATION_CHANNEL, RETRY_WINDOW_MS);
    yield;
    return exchange.wasHeard;
  }
}
