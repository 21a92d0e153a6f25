import type { Clock } from "../clock.js";
import type { Board } from "../network/board.js";
import type { BoardTable } from "../network/board-table.js";
import { DEFINITION_CHANNEL, REGISTRATION_CHANNEL } from "../protocol/stock.js";
import type { MasterSettings } from "./settings.js";

export const CHANNELS = 126;
/** A link that loses more of its frames than this is worth moving. */
export const BAD_LOSS_PERCENT = 40;
const SPACING = 2;
/** A board that is left behind stays on its channel for 10 s, and checks that once a second. */
const LINGER_S = 13;
const LOSS_MEMORY_S = 3600;
/** Sharing between stock and extended boards is safe, but a late stock reply can be lost to it. */
const MIXING_COST = 10;

type Range = Pick<MasterSettings, "minChannel" | "maxChannel">;

export function isAllowed(channel: number, { minChannel, maxChannel }: Range): boolean {
  return (
    channel >= minChannel &&
    channel <= maxChannel &&
    Math.abs(channel - REGISTRATION_CHANNEL) >= SPACING &&
    Math.abs(channel - DEFINITION_CHANNEL) >= SPACING
  );
}

/** What is known of each channel, and which one a board should get. */
export class ChannelPlan {
  /** The share of carrier samples that were busy in the last scan. */
  busyPercent = new Uint8Array(CHANNELS);
  scannedAt = NaN;
  readonly #lossPercent = new Uint8Array(CHANNELS);
  /** In seconds. */
  readonly #lossUntil = new Uint32Array(CHANNELS);
  readonly #occupiedUntil = new Uint32Array(CHANNELS);
  readonly #clock: Clock;
  readonly #table: BoardTable;

  constructor(clock: Clock, table: BoardTable) {
    this.#clock = clock;
    this.#table = table;
  }

  /** A stock board that is not in the table may still be listening here. */
  noteOccupied(channel: number): void {
    this.#occupiedUntil[channel] = this.#seconds() + LINGER_S;
  }

  noteLoss(channel: number, percent: number): void {
    this.#lossPercent[channel] = percent;
    this.#lossUntil[channel] = this.#seconds() + LOSS_MEMORY_S;
  }

  /** The best channel that no other stock board has. */
  forStock(range: Range, board?: Board): number | undefined {
    const stock = this.#near("stock", board);
    const extended = this.#near("extended", board);
    const now = this.#seconds();
    return this.#cheapest(range, (channel) =>
      stock[channel] || this.#occupiedUntil[channel] > now ? Infinity : extended[channel] * MIXING_COST,
    );
  }

  /** Extended boards have addresses, so they gather on a good channel and leave the rest free. */
  forExtended(range: Range, board?: Board): number | undefined {
    const stock = this.#near("stock", board);
    const extended = this.#near("extended", board);
    return this.#cheapest(range, (channel) => (stock[channel] * 2 - extended[channel]) * (MIXING_COST / 2));
  }

  isBetter(channel: number, than: number): boolean {
    return this.#cost(channel) + MIXING_COST < this.#cost(than);
  }

  #seconds(): number {
    return this.#clock.now() / 1000;
  }

  #near(firmware: string, except: Board | undefined): Uint8Array {
    const marks = new Uint8Array(CHANNELS);
    for (const board of this.#table.boards)
      if (board !== except && board.firmware === firmware)
        marks.fill(1, Math.max(board.channel - SPACING + 1, 0), board.channel + SPACING);
    return marks;
  }

  #cost(channel: number): number {
    const busy = this.busyPercent;
    const loss = this.#lossUntil[channel] > this.#seconds() ? this.#lossPercent[channel] : 0;
    return loss + busy[channel] + (busy[Math.max(channel - 1, 0)] + (busy.at(channel + 1) ?? 0)) / 2;
  }

  /** Candidates are packed from the bottom, as a free choice would leave gaps that fit no board. */
  #cheapest(range: Range, extraCost: (channel: number) => number): number | undefined {
    let best: number | undefined;
    let bestCost = Number.MAX_VALUE;
    for (let channel = range.minChannel; channel <= range.maxChannel; channel++) {
      if (!isAllowed(channel, range)) continue;
      const cost = this.#cost(channel) + extraCost(channel);
      // A tie goes to the higher channel, where Wi-Fi is rarer.
      if (cost <= bestCost) [best, bestCost] = [channel, cost];
      channel += SPACING - 1;
    }
    return best;
  }
}
