import { clearRow, pack, type Packed } from "./packed.js";
import { Point } from "./point.js";
import { NO_SLOT, type PointStore } from "./point-store.js";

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

export class Board implements Placement, Packed {
  readonly id: string;
  readonly name: string;
  readonly store: PointStore;
  cells: DataView;
  at: number;
  /** The names, units and labels of its points, in one string. */
  words = "";
  firmware = "";
  declare firstSlot: number;
  declare serial: number;
  declare channel: number;
  declare address: number;
  declare isPlaced: boolean;
  declare online: boolean;
  /** When it last replied; NaN if it has not since the master started. */
  declare seenAt: number;
  declare replies: number;
  declare misses: number;
  /** A running average of the frames to it that went unacknowledged. */
  declare lossPercent: number;

  constructor(id: string, name: string, store: PointStore, cells: DataView, row: number) {
    this.id = id;
    this.name = name;
    this.store = store;
    this.cells = cells;
    this.at = row * BOARD_BYTES;
    clearRow(this, BOARD_BYTES);
    this.firstSlot = NO_SLOT;
    this.seenAt = NaN;
  }

  /** A small number that no other board in the table has. */
  get row(): number {
    return this.at / BOARD_BYTES;
  }

  /** This allocates, so polling walks `store.next` instead. */
  get points(): Point[] {
    const points: Point[] = [];
    for (let slot = this.firstSlot; slot !== NO_SLOT; slot = this.store.next[slot])
      points.push(new Point(this, slot));
    return points;
  }

  point(name: string): Point | undefined {
    return this.points.find((point) => point.name === name);
  }

  /** Gives up its row, and stays readable for whoever still holds it. */
  detach(): void {
    this.cells = new DataView(new Uint8Array(this.cells.buffer, this.at, BOARD_BYTES).slice().buffer);
    this.at = 0;
  }
}

export const BOARD_BYTES = pack(Board.prototype, {
  firstSlot: "i16",
  serial: "u32",
  channel: "i8",
  address: "u32",
  isPlaced: "bool",
  online: "bool",
  seenAt: "f64",
  replies: "u32",
  misses: "u32",
  lossPercent: "f32",
});
