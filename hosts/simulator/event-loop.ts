import type { Clock, Timer } from "../../src/clock.js";
import { cancel, type Scheduled, type Timeline } from "./timeline.js";

/** An assumption, like the cost of an SPI transaction: the time to start a turn of the event loop. */
const TURN_COST_US = 50;

/** The firmware's event loop: one turn at a time, with timers that tick at 1 ms as on the ESP32. */
export class EventLoop implements Clock {
  /** Virtual time spent inside turns, and the longest turn. */
  busyUs = 0;
  longestTurnUs = 0;
  readonly #timeline: Timeline;
  readonly #ready: (() => void)[] = [];
  #busy = false;
  #halted = false;

  constructor(timeline: Timeline) {
    this.#timeline = timeline;
  }

  now(): number {
    return this.#timeline.nowUs / 1000;
  }

  spin(ms: number): void {
    this.#timeline.advance(ms * 1000);
  }

  timer(callback: () => void): Timer {
    const timeline = this.#timeline;
    let pending: Scheduled | undefined;
    const stop = (): void => {
      cancel(pending);
      pending = undefined;
    };
    const start = (ms: number): void => {
      stop();
      const dueUs = (Math.floor(this.now()) + Math.ceil(ms)) * 1000;
      const event = timeline.after(dueUs - timeline.nowUs, () => {
        this.post(() => {
          if (pending === event) callback();
        });
      });
      pending = event;
    };
    return { start, stop };
  }

  post(task: () => void): void {
    this.#ready.push(task);
    this.#scheduleTurn();
  }

  /** A power cut: nothing runs again. */
  halt(): void {
    this.#halted = true;
    this.#ready.length = 0;
  }

  #scheduleTurn(): void {
    if (this.#busy || this.#halted || this.#ready.length === 0) return;
    this.#timeline.after(TURN_COST_US, () => {
      const task = this.#busy || this.#halted ? undefined : this.#ready.shift();
      if (task) this.#turn(task);
    });
  }

  #turn(task: () => void): void {
    const startUs = this.#timeline.nowUs;
    this.#busy = true;
    try {
      task();
    } finally {
      const tookUs = this.#timeline.nowUs - startUs + TURN_COST_US;
      this.busyUs += tookUs;
      this.longestTurnUs = Math.max(this.longestTurnUs, tookUs);
      this.#busy = false;
      this.#scheduleTurn();
    }
  }
}
