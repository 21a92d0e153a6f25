import type { Application } from "../../application.js";
import { POINT_SETTING_NAMES, readPointSettings } from "../../appliance/settings.js";
import type { Board } from "../../network/board.js";
import type { Outcome } from "../../network/commands.js";
import type { Point } from "../../network/point.js";
import type { Value } from "../../network/values.js";
import { quote } from "../../text/fields.js";
import { jsonHead, jsonList } from "../../text/json.js";
import { failure, HttpError, json, jsonStream, type Response } from "../messages.js";
import { type Call, fieldsBody, type Result, route } from "../router.js";
import { boardSummary, pointView, readingView } from "../views.js";
import { replyOnceSaved } from "./appliance.js";

function boardOf({ app, parts }: Call): Board {
  const board = app.table.find(parts[0]);
  if (!board) throw new HttpError(404, `no board has the id ${quote(parts[0])}; /api/boards lists them`);
  return board;
}

/** By name, or by key for a name such as ".." that a URL cannot carry. */
export function pointOf(call: Call, isActuator: boolean): Point {
  const board = boardOf(call);
  const name = call.parts[1];
  const point = board.point(name) ?? board.points.find(({ key }) => key === name);
  if (point?.isActuator === isActuator) return point;
  throw new HttpError(
    404,
    `${quote(board.name)} has no ${isActuator ? "actuator" : "sensor"} named ${quote(name)}`,
  );
}

function* sensors(app: Application): Generator<Point, void> {
  for (const point of app.table.points()) if (!point.isActuator) yield point;
}

function* boardPieces({ clock }: Application, board: Board): Generator<string, void> {
  let text = `{${jsonHead(boardSummary(board, clock.now()))}"sensors":[`;
  for (const isActuator of [false, true]) {
    let separator = "";
    for (const point of board.points) {
      if (!point.isCurrent || point.isActuator !== isActuator) continue;
      yield text + separator + JSON.stringify(pointView(point, clock.now()));
      [text, separator] = ["", ","];
    }
    text += isActuator ? "]}" : '],"actuators":[';
  }
  yield text;
}

function commandResponse(outcome: Outcome, asked: unknown, applied: Value, board: string): Response {
  switch (outcome) {
    case "confirmed":
      return json({ value: applied, confirmed: true });
    case "sent":
      return json({ value: asked, confirmed: false }, 202);
    case "offline":
      return failure(409, `${board} is offline; check its power and range`);
    case "replaced":
      return failure(409, "a newer command for this actuator replaced this one");
    case "refused":
      return failure(502, `${board} could not apply the value`);
    case "busy":
      return failure(503, "too many commands are waiting; try again shortly", ["Retry-After: 1"]);
    case "expired":
      return failure(504, `${board} did not confirm in time; read the actuator to see whether it changed`);
  }
}

function setActuator(call: Call): Result {
  pointOf(call, true);
  return fieldsBody(call, ["value"], (fields) => {
    const point = pointOf(call, true); // Again: it may have gone while the body arrived.
    const value = fields.any("value");
    const board = quote(point.board.name);
    call.app.commands.set(point, value, (outcome, applied) =>
      call.reply(commandResponse(outcome, value, applied, board)),
    );
    return undefined;
  });
}

function changePoint(call: Call, isActuator: boolean): Result {
  return fieldsBody(call, POINT_SETTING_NAMES, (fields) => {
    const point = pointOf(call, isActuator);
    call.app.table.setPointSettings(point, readPointSettings(fields, point.settings));
    return replyOnceSaved(call, json(pointView(point, call.app.clock.now())));
  });
}

function readAfresh(call: Call): Result {
  const { app, reply } = call;
  const point = pointOf(call, false);
  const { board } = point;
  app.master.refresh(point, (isFresh) => {
    if (isFresh) reply(json(readingView(point, app.clock.now())));
    else if (board.online) reply(failure(504, `${quote(board.name)} gave no fresh value in time`));
    else reply(commandResponse("offline", null, null, quote(board.name)));
  });
  return undefined;
}

export const BOARD_ROUTES = Object.freeze([
  route("GET /api/readings", "read", ({ app }) =>
    jsonStream(
      jsonList("readings", sensors(app), (point) => JSON.stringify(readingView(point, app.clock.now()))),
    ),
  ),
  route("GET /api/boards", "read", ({ app }) =>
    jsonStream(jsonList("boards", app.table.boards, (board) => boardPieces(app, board))),
  ),
  route("GET /api/boards/{id}", "read", (call) => jsonStream(boardPieces(call.app, boardOf(call)))),
  route("DELETE /api/boards/{id}", "admin", (call) => {
    const board = boardOf(call);
    call.app.table.remove(board);
    call.app.log.info(`"${board.name}" is forgotten.`);
    return replyOnceSaved(call, { status: 204 });
  }),
  route("PUT /api/boards/{id}/actuators/{name}", "admin", setActuator),
  route("PATCH /api/boards/{id}/actuators/{name}", "admin", (call) => changePoint(call, true)),
  route("PATCH /api/boards/{id}/sensors/{name}", "admin", (call) => changePoint(call, false)),
  route("POST /api/boards/{id}/sensors/{name}/read", "read", readAfresh),
]);
