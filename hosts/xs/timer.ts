import SdkTimer from "timer";
import type { Timer } from "../../src/clock.js";

/** A repeat interval keeps the SDK from freeing a timer when it fires. It never runs out. */
const NEVER_MS = 0x3fffffff;

/** One native timer serves every start that is made before it fires or from its own callback. */
export class XsTimer implements Timer {
  readonly #callback: () => void;
  #native: SdkTimer | undefined;
  #isPending = false;

  constructor(callback: () => void) {
    this.#callback = callback;
  }

  start(ms: number): void {
    const wholeMs = ms > 0 ? Math.min(Math.ceil(ms), NEVER_MS) : 0;
    // The ESP32 marks the due timers before it runs any, and only unscheduling one clears its mark.
    if (this.#native && this.#isPending) SdkTimer.schedule(this.#native);
    this.#isPending = true;
    if (this.#native) SdkTimer.schedule(this.#native, wholeMs, NEVER_MS);
    else this.#native = SdkTimer.set(() => this.#fire(), wholeMs, NEVER_MS);
  }

  stop(): void {
    SdkTimer.clear(this.#native);
    this.#native = undefined;
  }

  #fire(): void {
    this.#isPending = false;
    this.#callback();
    if (!(this.#isPending as boolean)) this.stop();
  }
}
