import type { RadioFault } from "../../drivers/nrf24/nrf24.js";
import type { Context } from "./context.js";

const RETRY_MS = 200;
const BOARDS_OFFLINE_AFTER_MS = 3000;

/** The radio's faults: the present one, the last one, and how many. */
export class RadioHealth {
  /** Set until the radio has been set up again and has sent a frame. */
  fault: RadioFault | undefined;
  lastFault: RadioFault | undefined;
  lastFaultAt = NaN;
  resets = 0;
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** Returns how long to wait before setting the radio up again. */
  failed(fault: RadioFault): number {
    const { clock, log, table } = this.#context;
    const isNew = !this.fault;
    this.fault = this.lastFault = fault;
    log.warn(fault.message);
    if (isNew) {
      this.resets++;
      this.lastFaultAt = clock.now();
    } else if (clock.now() - this.lastFaultAt > BOARDS_OFFLINE_AFTER_MS) {
      for (const board of table.boards) table.setOnline(board, false);
    }
    return isNew ? 1 : RETRY_MS;
  }

  recovered(): void {
    if (this.fault && this.fault.code !== "lost-settings") this.#context.log.info("The radio works again.");
    this.fault = undefined;
  }
}
