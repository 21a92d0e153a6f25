import type { PointDescription } from "../network/point.js";
import {
  type Identity,
  Op,
  readBasics,
  readDetails,
  writeOffer,
  writeRequest,
} from "../protocol/extended.js";
import { type Announcement, REGISTRATION_CHANNEL } from "../protocol/stock.js";
import type { Admission } from "./admission.js";
import type { Context, Job } from "./context.js";
import { Retries } from "./exchange.js";
import { EXTENDED_REPLY_MS } from "./extended-link.js";
import type { Links } from "./links.js";
import { firstAbsent, isPresent } from "./presence.js";

interface Place {
  channel: number;
  address: number;
}

const OFFER_COPIES = 4;
const TRIES_FOR_FIRST_CONTACT = 4;
const TRIES_PER_REQUEST = 20;
/** Offers get lost, so one board that never arrives does not condemn a channel. */
const FAILURES_TO_CONDEMN = 4;

/** Offers a generated board its channel and address, and reads its description there. */
export class ExtendedJoin {
  readonly #context: Context;
  readonly #admission: Admission;
  readonly #links: Links;
  #failingChannel = -1;
  #failures = 0;

  constructor(context: Context, admission: Admission, links: Links) {
    this.#context = context;
    this.#admission = admission;
    this.#links = links;
  }

  *join(identity: Identity, announcement: Announcement): Job {
    const context = this.#context;
    const namesakes = context.table.boards.filter((board) => board.name === announcement.name);
    let known = namesakes.find((board) => board.firmware === "extended" && board.serial === identity.serial);
    if (known && (yield* isPresent(context, known))) {
      context.log.warn(
        `Two boards named "${known.name}" have the same serial number. One is told to pick another.`,
      );
      return yield* this.#offer(identity);
    }
    // A stock board that was given a generated sketch keeps its entry.
    known ??= yield* firstAbsent(
      context,
      namesakes.filter((board) => board.firmware === "stock"),
    );
    if (!this.#admission.allows(announcement, known, "extended")) return;

    const isCondemned = known?.channel === this.#failingChannel && this.#failures >= FAILURES_TO_CONDEMN;
    const channel = yield* this.#admission.channelFor(known, "extended", isCondemned);
    if (channel === undefined) return;
    const place = { channel, address: known?.address || this.#newAddress() };
    if (known) this.#links.close(known);
    yield* this.#offer(identity, place);
    const points = yield* this.#describe(place, announcement.count);
    this.#noteResult(channel, points !== undefined);
    if (points)
      this.#admission.admit(
        announcement,
        known,
        { ...place, firmware: "extended", serial: identity.serial, isPlaced: true },
        points,
      );
  }

  *#offer(identity: Identity, place?: Place): Job {
    const { exchange } = this.#context;
    writeOffer(exchange.request, identity, place);
    exchange.broadcast(REGISTRATION_CHANNEL, OFFER_COPIES);
    yield;
  }

  *#describe(place: Place, count: number): Job<PointDescription[] | undefined> {
    const { reply } = this.#context.exchange;
    const points: PointDescription[] = [];
    for (let index = 0; index < count; index++) {
      if (!(yield* this.#ask(place, index, 0))) return undefined;
      const basics = readBasics(reply);
      if (!basics) continue;
      if (!(yield* this.#ask(place, index, 1))) return undefined;
      points.push(readDetails(reply, basics));
    }
    return points;
  }

  *#ask({ channel, address }: Place, index: number, part: number): Job<boolean> {
    const { exchange } = this.#context;
    for (let left = index + part ? TRIES_PER_REQUEST : TRIES_FOR_FIRST_CONTACT; left > 0; left--) {
      yield;
      writeRequest(exchange.request, Op.describe, exchange.nextSerial(), index, part);
      exchange.send(channel, address, Retries.few, EXTENDED_REPLY_MS, 2);
      yield;
      if (exchange.wasHeard) return true;
    }
    return false;
  }

  #noteResult(channel: number, hasJoined: boolean): void {
    if (hasJoined || channel !== this.#failingChannel) this.#failures = 0;
    this.#failingChannel = channel;
    if (!hasJoined && ++this.#failures >= FAILURES_TO_CONDEMN) this.#context.channels.noteLoss(channel, 100);
  }

  /** Random, so that it differs from a neighbour's too. Runs of equal bits are mistaken for noise. */
  #newAddress(): number {
    const { random, table } = this.#context;
    for (;;) {
      const address = (random() & 0x7e7e7e7e & ~0x10101010) | 0x08080808;
      if (!table.boards.some((board) => board.address === address)) return address;
    }
  }
}
