import type { Clock, Timer } from "../clock.js";
import type { BoardTable } from "./board-table.js";
import type { Point } from "./point.js";
import { MAX_POINTS } from "./point-store.js";
import { shortestFloat } from "./values.js";

/** 10 bytes each. */
export const HISTORY_SAMPLES = 1000;
const MAX_PER_POINT = 240;
const POINTS_PER_TURN = 16;
const TICKS_PER_MS = 0.1;

/**
 * Recent values in a fixed pool that the points share evenly. Numbers are sampled at an interval;
 * on/off values are kept when they change; text is not kept.
 */
export class History {
  intervalMs: number;
  /** Each value as its own type. One that is missing is marked by the lowest bit of its time. */
  readonly #values = new DataView(new ArrayBuffer(4 * HISTORY_SAMPLES));
  /** Hundredths of a second. They wrap after 497 days, and only differences are used. */
  readonly #ticks = new Uint32Array(HISTORY_SAMPLES);
  /** Each point's samples form a list, and so do the free ones. */
  readonly #next = new Uint16Array(HISTORY_SAMPLES).map((_, i) => i + 1);
  readonly #oldest = new Uint16Array(MAX_POINTS);
  readonly #newest = new Uint16Array(MAX_POINTS);
  readonly #counts = new Uint8Array(MAX_POINTS);
  #free = 0;
  readonly #clock: Clock;
  readonly #table: BoardTable;
  readonly #timer: Timer;
  #sweep: Iterator<Point, void> | undefined;

  constructor(clock: Clock, table: BoardTable, intervalMs: number) {
    this.#clock = clock;
    this.#table = table;
    this.intervalMs = intervalMs;
    this.#timer = clock.timer(() => this.#sampleSome());
    this.#timer.start(intervalMs);
    table.listen({
      valueChanged: (point, isFirst) => {
        if (isFirst || point.type === "bool") this.#add(point);
      },
      pointRemoved: ({ slot }) => {
        while (this.#counts[slot] > 0) this.#dropOldest(slot);
      },
    });
  }

  configure(intervalMs: number): void {
    if (intervalMs !== this.intervalMs) this.#timer.start((this.intervalMs = intervalMs));
  }

  /** Pairs of age in milliseconds and value, oldest first. "No value" is NaN. */
  samples({ slot, type }: Point): Float64Array {
    const pairs = new Float64Array(2 * this.#counts[slot]);
    const nowTicks = Math.floor(this.#clock.now() * TICKS_PER_MS);
    for (let i = 0, at = this.#oldest[slot]; i < pairs.length; i += 2, at = this.#next[at]) {
      pairs[i] = ((nowTicks - (this.#ticks[at] & ~1)) >>> 0) * 10;
      if (this.#ticks[at] & 1) pairs[i + 1] = NaN;
      else if (type === "float" || type === "double")
        pairs[i + 1] = shortestFloat(this.#values.getFloat32(4 * at)) ?? NaN;
      else pairs[i + 1] = type === "u32" ? this.#values.getUint32(4 * at) : this.#values.getInt32(4 * at);
    }
    return pairs;
  }

  #sampleSome(): void {
    this.#sweep ??= this.#table.points();
    for (let i = 0; i < POINTS_PER_TURN; i++) {
      const { done, value: point } = this.#sweep.next();
      if (done) {
        this.#sweep = undefined;
        return this.#timer.start(this.intervalMs);
      }
      const isNew = point.sampledAt > this.#clock.now() - this.intervalMs;
      if (isNew && point.type !== "bool") this.#add(point);
    }
    this.#timer.start(1);
  }

  #add({ slot, type, value, sampledAt }: Point): void {
    if (type === "text") return;
    const counts = this.#counts;
    if (counts[slot] >= MAX_PER_POINT) this.#dropOldest(slot);
    if (this.#free === HISTORY_SAMPLES) {
      const hasItsShare = counts[slot] >= Math.floor(HISTORY_SAMPLES / this.#table.store.used);
      this.#dropOldest(
        hasItsShare ? slot : counts.reduce((most, count, other) => (count > counts[most] ? other : most), 0),
      );
    }
    const at = this.#free;
    this.#free = this.#next[at];
    if (type === "float" || type === "double") this.#values.setFloat32(4 * at, Number(value));
    else this.#values.setInt32(4 * at, Number(value));
    this.#ticks[at] = (Math.floor(sampledAt * TICKS_PER_MS) & ~1) | (value === null ? 1 : 0);
    if (counts[slot]++ === 0) this.#oldest[slot] = at;
    else this.#next[this.#newest[slot]] = at;
    this.#newest[slot] = at;
  }

  #dropOldest(slot: number): void {
    const at = this.#oldest[slot];
    this.#oldest[slot] = this.#next[at];
    this.#counts[slot]--;
    this.#next[at] = this.#free;
    this.#free = at;
  }
}
