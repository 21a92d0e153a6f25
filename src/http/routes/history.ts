import type { Application } from "../../application.js";
import type { Point } from "../../network/point.js";
import type { Value } from "../../network/values.js";
import { jsonHead, jsonList } from "../../text/json.js";
import { jsonStream, type Response } from "../messages.js";
import { route } from "../router.js";
import { pointOf } from "./boards.js";

export interface SampleView {
  time: string | null;
  ageMs: number;
  value: Value;
}

function* samplesOf(app: Application, point: Point): Generator<SampleView, void> {
  const pairs = app.history.samples(point);
  const unixTime = app.platform.unixTime();
  const isBool = point.type === "bool";
  for (let i = 0; i < pairs.length; i += 2) {
    const value = pairs[i + 1];
    yield {
      time: unixTime === undefined ? null : new Date(unixTime - pairs[i]).toISOString(),
      ageMs: pairs[i],
      value: Number.isNaN(value) ? null : isBool ? value === 1 : value,
    };
  }
}

function jsonHistory(app: Application, point: Point): Generator<string, void> {
  const head = jsonHead({
    board: point.board.name,
    boardId: point.board.id,
    sensor: point.name,
    unit: point.unit ?? null,
  });
  return jsonList("samples", samplesOf(app, point), (sample) => JSON.stringify(sample), head);
}

/** A spreadsheet runs a cell that starts like a formula, even inside quotes. */
function textCell(text: string): string {
  return `"${/^\s*[=+\-@]|^[\t\r\n]/.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
}

function* csvRows(app: Application, points: Iterable<Point>): Generator<string, void> {
  // The byte-order mark makes Excel read UTF-8.
  yield "\ufefftime,age_s,board_id,board,sensor,unit,value\r\n";
  for (const point of points) {
    const names = [point.board.id, point.board.name, point.name, point.unit ?? ""].map(textCell).join();
    for (const { time, ageMs, value } of samplesOf(app, point))
      yield `${time ?? ""},${ageMs / 1000},${names},${value === null ? "" : Number(value)}\r\n`;
  }
}

function csv(app: Application, points: Iterable<Point>, name: string): Response {
  return {
    status: 200,
    type: "text/csv; charset=utf-8",
    headers: [`Content-Disposition: attachment; filename="${name}.csv"`],
    body: csvRows(app, points),
  };
}

export const HISTORY_ROUTES = Object.freeze([
  route("GET /api/history", "read", ({ app }) =>
    jsonStream(jsonList("history", app.table.points(), (point) => jsonHistory(app, point))),
  ),
  route("GET /api/history.csv", "read", ({ app }) => csv(app, app.table.points(), "history")),
  route("GET /api/boards/{id}/sensors/{name}/history", "read", (call) =>
    jsonStream(jsonHistory(call.app, pointOf(call, false))),
  ),
  route("GET /api/boards/{id}/sensors/{name}/history.csv", "read", (call) => {
    const point = pointOf(call, false);
    return csv(call.app, [point], `${point.board.id}-${point.key}`);
  }),
]);
