/** A timer that can be started again and again without allocating. */
export interface Timer {
  /** Calls back once, on a later turn of the event loop. It replaces an earlier start. */
  start(ms: number): void;
  stop(): void;
}

export interface Clock {
  /** Milliseconds, with a fraction, from any origin. It never wraps or steps back. */
  now(): number;
  /** Timers tick in whole milliseconds, so one may fire up to 1 ms early by `now`. */
  timer(callback: () => void): Timer;
  /** Holds the event loop. Only for waits that are shorter than a timer's tick. */
  spin(ms: number): void;
}
