import { setTimeout as sleep } from "node:timers/promises";
import type { BoardView, LogView, PointView, ReadingView } from "../../../src/http/views.js";
import { commandValue } from "../../../src/integrations/mqtt-topics.js";
import type { Value } from "../../../src/network/values.js";
import { showAge } from "../../../src/text/age.js";
import { eventParser, type ServerEvent } from "../../../src/text/event-stream.js";
import { quote } from "../../../src/text/fields.js";
import { InputError } from "../../../src/text/input-error.js";
import { printable } from "../../../src/text/names.js";
import { CommandError, Exit } from "../exit.js";
import { Client } from "./client.js";
import { printJson, printTable, showValue } from "./output.js";

export interface ControlOptions {
  url?: string;
  json?: boolean;
}

const RECONNECT_MS = 2000;

async function boardsOf(client: Client): Promise<BoardView[]> {
  return (await client.json<{ boards: BoardView[] }>("GET", "api/boards")).boards;
}

function findBoard(boards: BoardView[], wanted: string): BoardView {
  const named = boards.filter(({ name }) => name === wanted);
  const board = boards.find(({ id }) => id === wanted) ?? (named.length === 1 ? named[0] : undefined);
  if (board) return board;
  const problem = named.length > 0 ? "several boards have" : "no board has";
  throw new InputError(
    `${problem} the name ${quote(wanted)}; the ids are: ${(named.length > 0 ? named : boards).map(({ id }) => id).join(", ") || "none yet"}`,
  );
}

function findPoint(board: BoardView, role: "sensors" | "actuators", wanted: string): PointView {
  const point =
    board[role].find(({ name }) => name === wanted) ?? board[role].find(({ key }) => key === wanted);
  if (point) return point;
  throw new InputError(
    `${quote(wanted)} is not among the ${role} of ${quote(board.name)}: ${board[role].map(({ name }) => name).join(", ") || "it has none"}`,
  );
}

export async function boards(options: ControlOptions): Promise<void> {
  const all = await boardsOf(new Client(options.url));
  if (options.json) return printJson({ boards: all });
  const names = (points: PointView[]): string => points.map(({ name }) => name).join(", ");
  printTable(
    ["ID", "NAME", "STATE", "CHANNEL", "LOSS", "SEEN", "SENSORS", "ACTUATORS"],
    all.map((b) => [
      b.id,
      b.name,
      b.online ? "online" : "offline",
      b.channel,
      `${b.link.lossPercent}%`,
      showAge(b.seenAgoMs),
      names(b.sensors),
      names(b.actuators),
    ]),
  );
}

export async function read(
  boardName: string | undefined,
  sensorName: string | undefined,
  options: ControlOptions & { fresh?: boolean },
): Promise<void> {
  const client = new Client(options.url);
  const all = await boardsOf(client);
  const readings: ReadingView[] = [];
  for (const board of boardName === undefined ? all : [findBoard(all, boardName)])
    for (const { name, key, value, unit, ageMs } of sensorName === undefined
      ? board.sensors
      : [findPoint(board, "sensors", sensorName)])
      readings.push(
        options.fresh && (board.online || boardName !== undefined)
          ? await client.json<ReadingView>("POST", `api/boards/${board.id}/sensors/${key}/read`)
          : { board: board.name, boardId: board.id, sensor: name, value, unit, ageMs, online: board.online },
      );
  if (options.json) return printJson({ readings });
  printTable(
    ["BOARD", "SENSOR", "VALUE", "AGE"],
    readings.map((r) => [
      r.board,
      r.sensor,
      showValue(r.value, r.unit),
      showAge(r.ageMs) + (r.online ? "" : " (offline)"),
    ]),
  );
}

export async function set(
  boardName: string,
  actuatorName: string,
  text: string,
  options: ControlOptions,
): Promise<void> {
  const client = new Client(options.url);
  const board = findBoard(await boardsOf(client), boardName);
  const { key, name, type, unit } = findPoint(board, "actuators", actuatorName);
  const value = type === "text" ? text : commandValue(type, text);
  const result = await client.json<{ value: Value; confirmed: boolean }>(
    "PUT",
    `api/boards/${board.id}/actuators/${key}`,
    { value },
  );
  if (options.json) return printJson(result);
  console.log(
    printable(
      `${board.name} ${name}: ${showValue(result.value, unit)} (${result.confirmed ? "confirmed" : "sent; a stock board cannot confirm"})`,
    ),
  );
}

function eventLine({ event, data }: ServerEvent): string | undefined {
  if (event === "log") return (data as LogView).text;
  if (event !== "reading" && event !== "actuator") return undefined;
  const { board, sensor, value, unit } = data as ReadingView;
  return `${board}  ${sensor}  ${showValue(value, unit)}`;
}

/** Runs until it is interrupted. Once it has connected, it outlasts a restart of the master. */
export async function watch(options: ControlOptions): Promise<void> {
  const client = new Client(options.url);
  for (let hasConnected = false; ; await sleep(RECONNECT_MS)) {
    try {
      const response = await client.open("GET", "api/events");
      console.error("Watching. Press Ctrl-C to stop.");
      hasConnected = true;
      const parse = eventParser();
      for await (const text of response.setEncoding("utf8"))
        for (const event of parse(text as string)) {
          const line = eventLine(event);
          if (options.json)
            printJson({ time: new Date().toISOString(), event: event.event, ...(event.data as object) });
          else if (line) console.log(`${new Date().toTimeString().slice(0, 8)}  ${printable(line)}`);
        }
    } catch (error) {
      if (!hasConnected || (error instanceof CommandError && error.exitCode === Exit.notAllowed)) throw error;
    }
    console.error("The connection is lost. Trying again.");
  }
}
