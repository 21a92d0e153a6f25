import type { Timer } from "../clock.js";
import type { Point } from "../network/point.js";
import type { Context } from "./context.js";
import type { Links } from "./links.js";

interface Refresh {
  point: Point;
  since: number;
  done: (isFresh: boolean) => void;
}

export const REFRESH_LIMIT_MS = 5000;
const CHECK_MS = 10;

/** Requests for a value that the board takes after the request. The HTTP server's limits bound them. */
export class Refreshes {
  #waiting: Refresh[] = [];
  readonly #context: Context;
  readonly #links: Links;
  readonly #timer: Timer;
  readonly #wake: () => void;

  constructor(context: Context, links: Links, wake: () => void) {
    this.#context = context;
    this.#links = links;
    this.#wake = wake;
    this.#timer = context.clock.timer(() => this.#check());
  }

  add(point: Point, done: (isFresh: boolean) => void): void {
    this.#waiting.push({ point, since: this.#context.clock.now(), done });
    this.#timer.start(0);
  }

  #check(): void {
    const { clock, dueAt } = this.#context;
    const now = clock.now();
    for (const refresh of this.#waiting.splice(0)) {
      const { point, since, done } = refresh;
      if (!point.isCurrent || !point.board.online || now - since > REFRESH_LIMIT_MS) done(false);
      else if (point.sampledAt >= since) done(true);
      else {
        this.#waiting.push(refresh);
        dueAt[point.slot] = Math.min(dueAt[point.slot], now);
        this.#links.reschedule(point.board);
      }
    }
    if (this.#waiting.length === 0) return;
    this.#wake();
    this.#timer.start(CHECK_MS);
  }
}
