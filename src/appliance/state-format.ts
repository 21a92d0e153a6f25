// Stored state and backups: one JSON document with a record on each line, so that it can be
// written and read in little memory. docs/storage.md describes it.
import type { Placement } from "../network/board.js";
import { type BoardTable, MAX_POINTS_PER_BOARD } from "../network/board-table.js";
import type { PointDescription, PointSettings } from "../network/point.js";
import { KINDS, TYPES } from "../network/values.js";
import type { Files } from "../platform.js";
import { crc32 } from "../text/crc32.js";
import { Fields } from "../text/fields.js";
import { InputError } from "../text/input-error.js";
import { parseJson } from "../text/json.js";
import { LineReader } from "../text/line-reader.js";
import { encodeUtf8 } from "../text/utf8.js";
import type { Device } from "./device.js";
import { POINT_SETTING_NAMES, readPointSettings, SETTING_NAMES } from "./settings.js";

export const FORMAT_VERSION = 1;
const OPENING = '{"format":"haklab-status","version":';
const MAX_LINE_BYTES = 8192;
const READ_BYTES = 512;
/** Twenty bytes that were not UTF-8 take two each, and a repeated name gets a number. */
const NAME_BYTES = 64;
const BOARD_NAMES = Object.freeze(["id", "name", "firmware", "serial", "channel", "address", "isPlaced"]);
const POINT_NAMES = Object.freeze([
  "index",
  "name",
  "type",
  "isActuator",
  "isInterrupt",
  "kind",
  "unit",
  "min",
  "max",
  "own",
]);
const DEVICE_NAMES = Object.freeze(["id", "secret", "wifi", "salt", "rounds", "hash", "ssid", "password"]);
const RECORD_NAMES = Object.freeze(["settings", "device", "board", "point"]);
const ALL_NAMES = Object.freeze([
  ...RECORD_NAMES,
  ...POINT_NAMES,
  ...POINT_SETTING_NAMES,
  ...BOARD_NAMES,
  ...DEVICE_NAMES,
  ...SETTING_NAMES,
]);

export interface StoredBoard {
  id: string;
  name: string;
  placement: Placement;
  points: (PointDescription & { own: PointSettings })[];
}

export type StoredRecord = { settings: unknown } | { device: Device } | { board: StoredBoard };

function* records(settings: object, table: BoardTable, device?: Device): Generator<string, void> {
  yield `${OPENING}${FORMAT_VERSION},"records":[`;
  yield JSON.stringify({ settings });
  if (device) yield `,${JSON.stringify({ device })}`;
  for (const board of table.boards) {
    if (!table.boards.includes(board)) continue;
    const { id, name, firmware, serial, channel, address, isPlaced } = board;
    // A board's lines are made together, as it may be described afresh between turns.
    const lines = board.points.map((point) => {
      const { isActuator, isInterrupt, kind, ...rest } = point.description;
      const own = point.settings;
      const hasOwn = Object.values(own).some((value) => value !== undefined);
      return `,${JSON.stringify({ point: { ...rest, isActuator: isActuator || undefined, isInterrupt: isInterrupt || undefined, kind: kind || undefined, own: hasOwn ? own : undefined } })}`;
    });
    yield `,${JSON.stringify({ board: { id, name, firmware, serial, channel, address, isPlaced } })}`;
    yield* lines;
  }
}

function closing(crc: number): string {
  return `],"crc32":${crc}}`;
}

/** The file, a line at a time. Without `device` it is a backup. */
export function* stateLines(settings: object, table: BoardTable, device?: Device): Generator<string, void> {
  let crc = 0;
  for (const line of records(settings, table, device)) {
    crc = crc32(encodeUtf8(line), crc);
    yield `${line}\n`;
  }
  yield `${closing(crc)}\n`;
}

function* linesOf(files: Files, name: string): Generator<string, void> {
  const reader = new LineReader(MAX_LINE_BYTES);
  for (let position = 0, isEnd = false; !isEnd; position += READ_BYTES) {
    let bytes = files.read(name, position, READ_BYTES);
    isEnd = bytes.length === 0;
    if (isEnd) bytes = encodeUtf8("\n");
    while (bytes.length > 0) {
      bytes = reader.feed(bytes);
      if (reader.isTooLong) throw new InputError("it has a record that is too long");
      const line = reader.line?.replace("\ufeff{", "{").trim();
      if (line) yield line;
    }
  }
}

/** Throws an InputError unless the file is whole and of a version that we read. */
export function checkIntegrity(files: Files, name: string): void {
  let crc: number | undefined;
  let isClosed = false;
  for (const line of linesOf(files, name)) {
    if (crc === undefined) {
      const version = line.startsWith(OPENING) ? parseInt(line.slice(OPENING.length)) : NaN;
      if (Number.isNaN(version)) throw new InputError("it is not a Haklab Status file");
      if (version !== FORMAT_VERSION)
        throw new InputError(
          `it has format version ${version}, and this firmware reads ${FORMAT_VERSION}; update the firmware`,
        );
    }
    if (isClosed) throw new InputError("it goes on after its end");
    isClosed = line.startsWith("]");
    if (isClosed && line !== closing(crc ?? 0))
      throw new InputError("its checksum is wrong, so it is damaged or was edited");
    crc = crc32(encodeUtf8(line), crc);
  }
  if (!isClosed) throw new InputError(crc === undefined ? "it is empty" : "it is cut short");
}

function readBoard(value: unknown): StoredBoard {
  const fields = new Fields(value, "board", BOARD_NAMES);
  const number = (name: string, max: number): number => fields.integer(name, 0, max) ?? fields.missing(name);
  const id = fields.text("id", NAME_BYTES) ?? "";
  if (!/^[\w-]+$/.test(id)) fields.fail("id", "must be letters, digits, _ and -");
  const placement = {
    firmware: fields.choice("firmware", ["stock", "extended"]) ?? fields.missing("firmware"),
    serial: number("serial", 2 ** 32 - 1),
    channel: number("channel", 125),
    address: number("address", 2 ** 31 - 1),
    isPlaced: fields.boolean("isPlaced") ?? false,
  };
  return { id, name: fields.text("name", NAME_BYTES) ?? fields.missing("name"), placement, points: [] };
}

function readPoint(value: unknown): StoredBoard["points"][number] {
  const fields = new Fields(value, "point", POINT_NAMES);
  return {
    index: fields.integer("index", 0, 0xef) ?? fields.missing("index"),
    name: fields.text("name", NAME_BYTES) ?? fields.missing("name"),
    type: fields.choice("type", TYPES) ?? fields.missing("type"),
    isActuator: fields.boolean("isActuator") ?? false,
    isInterrupt: fields.boolean("isInterrupt") ?? false,
    kind: fields.choice("kind", KINDS),
    unit: fields.text("unit", NAME_BYTES),
    min: fields.number("min", -Infinity, Infinity),
    max: fields.number("max", -Infinity, Infinity),
    own: readPointSettings(new Fields(fields.any("own") ?? {}, "point.own", POINT_SETTING_NAMES), {}),
  };
}

/** The records of a file that has passed `checkIntegrity`. Throws an InputError for one that makes no sense. */
export function* readRecords(files: Files, name: string): Generator<StoredRecord, void> {
  let board: StoredBoard | undefined;
  for (const line of linesOf(files, name)) {
    if (line.startsWith(OPENING) || line.startsWith("]")) continue;
    const record = new Fields(parseJson(line.replace(/^,/, ""), ALL_NAMES), "", RECORD_NAMES);
    if (record.has("point")) {
      if (!board || board.points.push(readPoint(record.any("point"))) > MAX_POINTS_PER_BOARD)
        record.fail("point", "belongs to no board, or is one too many");
      continue;
    }
    if (board) yield { board };
    board = record.has("board") ? readBoard(record.any("board")) : undefined;
    if (record.has("settings")) yield { settings: record.any("settings") };
    if (record.has("device")) yield { device: record.any("device") as Device };
  }
  if (board) yield { board };
}
