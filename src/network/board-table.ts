import { firstFree, safeName } from "../text/names.js";
import { Board, BOARD_BYTES, type Placement } from "./board.js";
import { Point, type PointDescription, type PointSettings, wordsFor } from "./point.js";
import { MAX_POINTS, NO_SLOT, PointStore } from "./point-store.js";
import type { Value } from "./values.js";

export const MAX_BOARDS = 64;
export const MAX_POINTS_PER_BOARD = 32;

/** Listeners run inside the radio's turn, so they should only take note. */
export interface TableListener {
  /** The first value, or one that differs from the last. */
  valueChanged?(point: Point, isFirst: boolean): void;
  onlineChanged?(board: Board): void;
  /** Its points, their settings or its placement changed. */
  boardChanged?(board: Board): void;
  /** Called while the point can still be read. */
  pointRemoved?(point: Point): void;
  boardRemoved?(board: Board): void;
}

function isSame(a: PointDescription, b: PointDescription): boolean {
  return (
    a.index === b.index &&
    a.name === b.name &&
    a.type === b.type &&
    a.isActuator === b.isActuator &&
    a.isInterrupt === b.isInterrupt &&
    (a.kind ?? "") === (b.kind ?? "") &&
    a.unit === b.unit &&
    a.min === b.min &&
    a.max === b.max
  );
}

/** Boards can repeat a name or leave it empty, and users address points by name. */
function withDistinctNames(descriptions: readonly PointDescription[]): PointDescription[] {
  const keys: string[] = [];
  return descriptions.map((description) => {
    const name = firstFree(description.name || `point${description.index}`, (n) =>
      keys.includes(safeName(n)),
    );
    keys.push(safeName(name));
    return name === description.name ? description : { ...description, name };
  });
}

/** The boards and their latest values. It knows nothing of frames or radios. */
export class BoardTable {
  readonly store = new PointStore();
  /** In order of first joining. It is replaced, never changed, so a reader may keep it across turns. */
  boards: readonly Board[] = [];
  readonly #cells = new DataView(new ArrayBuffer(MAX_BOARDS * BOARD_BYTES));
  readonly #listeners: TableListener[] = [];

  listen(listener: TableListener): void {
    this.#listeners.push(listener);
  }

  find(id: string): Board | undefined {
    return this.boards.find((board) => board.id === id);
  }

  /** Every point. A slow reader skips the ones that go away meanwhile. */
  *points(): Generator<Point, void> {
    for (const board of this.boards) for (const point of board.points) if (point.isCurrent) yield point;
  }

  /** Why a board with `count` points does not fit, in place of `replaced` if given. */
  roomProblem(count: number, replaced?: Board): string | undefined {
    if (count > MAX_POINTS_PER_BOARD)
      return `it has ${count} sensors and actuators, and the limit is ${MAX_POINTS_PER_BOARD} on one board`;
    if (!replaced && this.boards.length >= MAX_BOARDS)
      return `the master has its limit of ${MAX_BOARDS} boards`;
    if (this.store.used - (replaced?.points.length ?? 0) + count > MAX_POINTS)
      return `the master's limit is ${MAX_POINTS} sensors and actuators`;
    return undefined;
  }

  add(name: string, placement: Placement, points: readonly PointDescription[], id = safeName(name)): Board {
    this.#checkRoom(points.length);
    const rows = this.boards.map(({ row }) => row);
    let row = 0;
    while (rows.includes(row)) row++;
    const board = new Board(
      firstFree(id, (taken) => this.find(taken) !== undefined),
      name,
      this.store,
      this.#cells,
      row,
    );
    this.boards = [...this.boards, board];
    this.update(board, placement, points);
    return board;
  }

  /** A point that is described as before keeps its value. One that keeps its name keeps its settings. */
  update(board: Board, placement: Partial<Placement>, points?: readonly PointDescription[]): void {
    const before = this.#placementOf(board);
    if (points) this.#checkRoom(points.length, board);
    Object.assign(board, placement);
    const isRedescribed = points !== undefined && this.#describe(board, withDistinctNames(points));
    if (isRedescribed || before !== this.#placementOf(board)) this.#changed(board);
  }

  setPointSettings(point: Point, settings: PointSettings): void {
    const { points } = point.board;
    this.#layOut(
      point.board,
      points.map(({ slot }) => slot),
      points.map(({ description }) => description),
      points.map((each) => (each.slot === point.slot ? settings : each.settings)),
    );
    this.#changed(point.board);
  }

  remove(board: Board): void {
    this.#describe(board, []);
    board.online = false;
    this.boards = this.boards.filter((other) => other !== board);
    for (const listener of this.#listeners) listener.boardRemoved?.(board);
    board.detach();
  }

  /** By slot, so that a value that has not changed allocates nothing. */
  record(board: Board, slot: number, value: Value, sampledAt: number): void {
    const { store } = this;
    const isFirst = Number.isNaN(store.sampledAt[slot]);
    store.sampledAt[slot] = sampledAt;
    if (store.value(slot) === value && !isFirst) return;
    store.setValue(slot, value);
    const point = new Point(board, slot);
    for (const listener of this.#listeners) listener.valueChanged?.(point, isFirst);
  }

  setOnline(board: Board, online: boolean): void {
    if (board.online === online) return;
    board.online = online;
    for (const listener of this.#listeners) listener.onlineChanged?.(board);
  }

  #checkRoom(count: number, replaced?: Board): void {
    const problem = this.roomProblem(count, replaced);
    if (problem) throw new RangeError(problem);
  }

  #placementOf({ firmware, serial, channel, address, isPlaced }: Placement): string {
    return [firmware, serial, channel, address, isPlaced].join();
  }

  #describe(board: Board, descriptions: readonly PointDescription[]): boolean {
    const { store } = this;
    const old = board.points;
    const namesakes = descriptions.map(({ name }) => old.find((point) => point.name === name));
    const kept = namesakes.map((point, i) =>
      point && isSame(point.description, descriptions[i]) ? point : undefined,
    );
    if (kept.length === old.length && kept.every((point, i) => point === old[i])) return false;
    const settings = namesakes.map((point) => point?.settings ?? {});
    for (const point of old) {
      if (kept.includes(point)) continue;
      for (const listener of this.#listeners) listener.pointRemoved?.(point);
      store.release(point.slot);
    }
    const slots = descriptions.map(
      ({ index, type, isActuator, isInterrupt, kind = "" }, i) =>
        kept[i]?.slot ?? store.take(index, type, isActuator, isInterrupt, kind),
    );
    this.#layOut(board, slots, descriptions, settings);
    return true;
  }

  #layOut(
    board: Board,
    slots: number[],
    descriptions: readonly PointDescription[],
    settings: PointSettings[],
  ): void {
    const { store } = this;
    board.firstSlot = slots.at(0) ?? NO_SLOT;
    board.words = "";
    slots.forEach((slot, i) => {
      store.next[slot] = slots.at(i + 1) ?? NO_SLOT;
      store.pollMs[slot] = settings[i].pollMs ?? 0;
      store.wordsAt[slot] = board.words.length;
      board.words += wordsFor(descriptions[i], settings[i]);
    });
  }

  #changed(board: Board): void {
    for (const listener of this.#listeners) listener.boardChanged?.(board);
  }
}
