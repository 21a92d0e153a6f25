import { type BoardTable, MAX_BOARDS } from "../network/board-table.js";
import { MAX_POINTS } from "../network/point-store.js";
import type { Files } from "../platform.js";
import { InputError } from "../text/input-error.js";
import type { Device } from "./device.js";
import { changedSettings, type Settings } from "./settings.js";
import { checkIntegrity, readRecords } from "./state-format.js";

export interface CheckedState {
  settings: Settings;
  device: Device | undefined;
  /** How many points each board has, by id. */
  boards: Map<string, number>;
}

/** Reads a whole file without changing anything. Secrets that it leaves out are kept from `current`. */
export function checkState(files: Files, name: string, current: Settings): CheckedState {
  checkIntegrity(files, name);
  const state: CheckedState = { settings: current, device: undefined, boards: new Map() };
  const stockChannels: number[] = [];
  let points = 0;
  for (const record of readRecords(files, name)) {
    if ("settings" in record) state.settings = changedSettings(current, record.settings);
    else if ("device" in record) state.device = record.device;
    else {
      const { id, placement } = record.board;
      const isStock = placement.firmware === "stock" && placement.isPlaced;
      if (state.boards.has(id)) throw new InputError(`two boards have the id ${id}`);
      if (isStock && stockChannels.includes(placement.channel))
        throw new InputError(`two stock boards have channel ${placement.channel}`);
      if (isStock) stockChannels.push(placement.channel);
      state.boards.set(id, record.board.points.length);
      points += record.board.points.length;
      if (state.boards.size > MAX_BOARDS || points > MAX_POINTS)
        throw new InputError("it has more boards or sensors than this firmware holds");
    }
  }
  return state;
}

/**
 * Puts a checked file's boards into the table. `isCurrent` says that the file is this master's latest
 * state. A backup is not: other boards may have its channels by now, so its boards must join again.
 */
export function loadBoards(files: Files, name: string, table: BoardTable, isCurrent: boolean): void {
  for (const record of readRecords(files, name)) {
    if (!("board" in record)) continue;
    const { id, name: boardName, placement, points } = record.board;
    let board = table.find(id);
    if (board && board.name !== boardName) {
      table.remove(board);
      board = undefined;
    }
    // A board that is here already knows its own place and points better than a backup does.
    board ??= table.add(boardName, { ...placement, isPlaced: isCurrent && placement.isPlaced }, points, id);
    for (const { name: pointName, own } of points) {
      const point = board.point(pointName);
      if (point && JSON.stringify(point.settings) !== JSON.stringify(own)) table.setPointSettings(point, own);
    }
  }
}
