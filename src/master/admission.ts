import type { Board, Placement } from "../network/board.js";
import type { PointDescription } from "../network/point.js";
import type { Announcement } from "../protocol/stock.js";
import { BAD_LOSS_PERCENT, isAllowed } from "./channel-plan.js";
import type { Context, Job } from "./context.js";
import type { Links } from "./links.js";
import { spotCheck } from "./scan.js";

export interface Refusal {
  name: string;
  reason: string;
  at: number;
}

/** What stock and extended joins share: who may join, on which channel, and entering the table. */
export class Admission {
  refusals = 0;
  lastRefusal: Refusal | undefined;
  readonly #context: Context;
  readonly #links: Links;

  constructor(context: Context, links: Links) {
    this.#context = context;
    this.#links = links;
  }

  /** False, with the reason on record, if the board may not join. `known` is its entry in the table. */
  allows({ name, count }: Announcement, known: Board | undefined, firmware: string): boolean {
    const { settings, table } = this.#context;
    let reason = table.roomProblem(count, known);
    if (!known && !settings.joining) reason = "joining is closed";
    if (!reason && this.#own(known, firmware) === undefined && this.#best(known, firmware) === undefined)
      reason = `no channel is left in ${settings.minChannel}-${settings.maxChannel}; forget a board that is gone`;
    if (!reason) return true;
    this.refusals++;
    this.lastRefusal = { name, reason, at: this.#context.clock.now() };
    this.#context.log.warn(`"${name}" cannot join: ${reason}.`);
    return false;
  }

  /** Its own channel again, unless that has turned bad and there is a better one. */
  *channelFor(known: Board | undefined, firmware: string, wasUnreachable: boolean): Job<number | undefined> {
    const context = this.#context;
    const own = this.#own(known, firmware);
    if (!known || own === undefined) return this.#best(known, firmware);
    const busyPercent = yield* spotCheck(context, own);
    const loss = wasUnreachable ? 100 : Math.max(known.lossPercent, busyPercent);
    if (loss <= BAD_LOSS_PERCENT) return own;
    context.channels.noteLoss(own, loss);
    const best = this.#best(known, firmware);
    if (best === undefined || !context.channels.isBetter(best, own)) return own;
    context.log.info(`Channel ${own} is bad for "${known.name}", which moves to ${best}.`);
    return best;
  }

  admit(
    announcement: Announcement,
    known: Board | undefined,
    placement: Placement,
    points: PointDescription[],
  ): void {
    const { table, log, channels } = this.#context;
    const { name, count } = announcement;
    // The owner may have forgotten it, or restored a backup, while it joined.
    let board = known && table.boards.includes(known) ? known : undefined;
    if (table.roomProblem(points.length, board)) {
      if (placement.firmware === "stock") channels.noteOccupied(placement.channel);
      return;
    }
    if (board) {
      if (board.channel !== placement.channel) board.lossPercent = 0;
      table.update(board, placement, points);
    } else {
      const hasTwin = table.boards.some((other) => other.name === name);
      board = table.add(name, placement, points);
      if (hasTwin) log.warn(`Two boards are named "${name}". The new one has the id ${board.id}.`);
    }
    if (points.length < count)
      log.warn(
        `"${name}" has ${count - points.length} sensor(s) or actuator(s) that it describes wrongly. They are left out.`,
      );
    this.#links.open(board, true);
  }

  #own(known: Board | undefined, firmware: string): number | undefined {
    return known?.firmware === firmware && isAllowed(known.channel, this.#context.settings)
      ? known.channel
      : undefined;
  }

  #best(known: Board | undefined, firmware: string): number | undefined {
    const { channels, settings } = this.#context;
    return firmware === "stock" ? channels.forStock(settings, known) : channels.forExtended(settings, known);
  }
}
