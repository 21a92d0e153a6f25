import type { Point, PointStore } from "./point.js";

/** How a board's network knows it and reaches it. The table only keeps these. */
export interface Placement {
  /** "stock" or "extended". */
  firmware: string;
  /** Tells boards of one name apart; 0 if the firmware has none. */
  serial: number;
  channel: number;
  address: number;
  /** False when the board may be elsewhere by now, so that it must join before it is polled. */
  isPlaced: boolean;
}

export class Board implements Placement {
  readonly id: string;
  readonly name: string;
  readonly store: PointStore;
  points: readonly Point[] = [];
  firmware = "";
  serial = 0;
  channel = 0;
  address = 0;
  isPlaced = false;
  online = false;
  /** When it last replied; NaN if it has not since the master started. */
  seenAt = NaN;
  replies = 0;
  misses = 0;
  /** A running average of the frames to it that went unacknowledged. */
  lossPercent = 0;

  constructor(id: string, name: string, store: PointStore) {
    this.id = id;
    this.name = name;
    this.store = store;
  }

  point(name: string): Point | undefined {
    return this.points.find((point) => point.name === name);
  }
}
