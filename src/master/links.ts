import type { Board } from "../network/board.js";
import { MAX_BOARDS } from "../network/board-table.js";
import { Agenda } from "./agenda.js";
import { isAllowed } from "./channel-plan.js";
import type { Context } from "./context.js";
import { EXTENDED_LINK_BYTES, ExtendedLink } from "./extended-link.js";
import { intervalOf, type Link } from "./link.js";
import { STOCK_LINK_BYTES, StockLink } from "./stock-link.js";

const MISSES_TO_BE_UNREACHABLE = 3;

/** A link for each board that can be polled, and whose turn it is. */
export class Links {
  readonly agenda = new Agenda<Link>();
  /** The link whose exchange is on the air. */
  active: Link | undefined;
  readonly #context: Context;
  readonly #links: Link[] = [];
  readonly #cells = new DataView(
    new ArrayBuffer(MAX_BOARDS * Math.max(STOCK_LINK_BYTES, EXTENDED_LINK_BYTES)),
  );

  constructor(context: Context) {
    this.#context = context;
  }

  /** Starts polling, with every point due at once. */
  open(board: Board, hasJustJoined = false): void {
    const context = this.#context;
    const now = context.clock.now();
    const previous = this.#find(board);
    const hasJammed = previous instanceof StockLink && previous.hasJammed;
    this.drop(board);
    if (!board.isPlaced) return;
    if (!isAllowed(board.channel, context.settings)) return this.evict(board);
    const isStock = board.firmware === "stock";
    const link = isStock
      ? new StockLink(board, this.#cells, now, hasJammed)
      : new ExtendedLink(board, this.#cells);
    for (const { slot, isActuator } of board.points) {
      context.dueAt[slot] = isStock && isActuator ? Infinity : now;
      context.changeCounts[slot] = 0;
    }
    link.notBefore = now;
    link.awaitsFirstReply = hasJustJoined;
    this.#links.push(link);
    link.schedule(context, this.agenda);
  }

  /** Stops polling a board that is joining. True if it never replied after its last join. */
  close(board: Board): boolean {
    const link = this.#find(board);
    if (!link) return false;
    this.agenda.remove(link);
    link.notBefore = Infinity;
    this.#context.table.setOnline(board, false);
    return link.awaitsFirstReply && link.missesInRow > MISSES_TO_BE_UNREACHABLE;
  }

  drop(board: Board): void {
    const link = this.#find(board);
    if (!link) return;
    this.agenda.remove(link);
    this.#links.splice(this.#links.indexOf(link), 1);
    if (this.active === link) this.active = undefined;
  }

  /** Leaves a board alone, so that it times out and joins again. */
  evict(board: Board): void {
    const { table, channels } = this.#context;
    this.drop(board);
    channels.noteOccupied(board.channel);
    table.setOnline(board, false);
    table.update(board, { isPlaced: false });
  }

  /** Call when a board has a command waiting, or a point that is due sooner. */
  reschedule(board: Board): void {
    const link = this.#find(board);
    if (link && link !== this.active) link.schedule(this.#context, this.agenda);
  }

  /** Brings points forward whose interval has been shortened. */
  applyIntervals(board: Board): void {
    const context = this.#context;
    const now = context.clock.now();
    for (const { slot } of board.points)
      if (context.dueAt[slot] < Infinity)
        context.dueAt[slot] = Math.min(context.dueAt[slot], now + intervalOf(context, slot));
    this.reschedule(board);
  }

  /** After a radio fault: the misses were ours, so nobody should have to sit out a back-off. */
  retryAll(): void {
    const now = this.#context.clock.now();
    this.active = undefined;
    for (const link of this.#links) {
      if (link.notBefore === Infinity) continue;
      if (link.missesInRow > 0) link.notBefore = now;
      link.missesInRow = link.pendingLosses = 0;
      link.schedule(this.#context, this.agenda);
    }
  }

  #find(board: Board): Link | undefined {
    return this.#links.find((link) => link.board === board);
  }
}
