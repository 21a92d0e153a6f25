import type { Board } from "../network/board.js";
import { Op, writeRequest } from "../protocol/extended.js";
import type { Context, Job } from "./context.js";
import { Retries } from "./exchange.js";
import { isOccupied } from "./stock-definition.js";

/** True if `board` still acknowledges where it was. Then a board that announces itself is another. */
export function* isPresent(context: Context, board: Board): Job<boolean> {
  const { exchange, table } = context;
  if (!board.online) return false;
  if (board.firmware === "stock") {
    yield* isOccupied(context, board.channel);
  } else {
    writeRequest(exchange.request, Op.read, exchange.nextSerial(), 0);
    exchange.send(board.channel, board.address, Retries.many);
    yield;
  }
  if (!exchange.wasAcked) table.setOnline(board, false);
  return board.online;
}

/** The first of `boards` that is not present, and so may be the one that announces itself. */
export function* firstAbsent(context: Context, boards: readonly Board[]): Job<Board | undefined> {
  const offline = boards.find((board) => !board.online);
  if (offline) return offline;
  for (const board of boards) if (!(yield* isPresent(context, board))) return board;
  return undefined;
}
