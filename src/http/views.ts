import type { Board } from "../network/board.js";
import { commandLimits } from "../network/commands.js";
import type { LogEntry } from "../network/event-log.js";
import { kindOf } from "../network/kinds.js";
import type { Point } from "../network/point.js";
import { isNumeric, type Kind, rangeOf, type Value, type ValueType } from "../network/values.js";

// The shapes in docs/openapi.yaml. The dashboard and the command use these types too.

export interface ReadingView {
  board: string;
  boardId: string;
  sensor: string;
  value: Value;
  unit: string | null;
  ageMs: number | null;
  online: boolean;
}

export interface PointView {
  name: string;
  key: string;
  label: string | null;
  type: ValueType;
  kind: Kind | null;
  unit: string | null;
  value: Value;
  ageMs: number | null;
  interrupt: boolean;
  pollMs: number | null;
  min?: number;
  max?: number;
}

export interface BoardSummary {
  id: string;
  name: string;
  firmware: string;
  channel: number;
  online: boolean;
  seenAgoMs: number | null;
  link: { lossPercent: number; replies: number; misses: number };
}

export interface BoardView extends BoardSummary {
  sensors: PointView[];
  actuators: PointView[];
}

export interface LogView {
  ageMs: number;
  level: string;
  text: string;
}

export function ageOf(at: number, now: number): number | null {
  return Number.isNaN(at) ? null : Math.round(now - at);
}

export function readingView(point: Point, now: number): ReadingView {
  const { board, name, value } = point;
  return {
    board: board.name,
    boardId: board.id,
    sensor: name,
    value,
    unit: point.unit ?? null,
    ageMs: ageOf(point.sampledAt, now),
    online: board.online,
  };
}

export function pointView(point: Point, now: number): PointView {
  const { name, key, value, settings } = point;
  const limits = point.isActuator ? commandLimits(point) : undefined;
  return {
    name,
    key,
    label: settings.label ?? null,
    type: limits?.type ?? point.type,
    kind: kindOf(point) || null,
    unit: point.unit ?? null,
    value,
    ageMs: ageOf(point.sampledAt, now),
    interrupt: point.isInterrupt,
    pollMs: settings.pollMs ?? null,
    ...(limits && isNumeric(limits.type) ? rangeOf(limits) : undefined),
  };
}

export function boardSummary(board: Board, now: number): BoardSummary {
  const { id, name, firmware, channel, online, replies, misses } = board;
  return {
    id,
    name,
    firmware,
    channel,
    online,
    seenAgoMs: ageOf(board.seenAt, now),
    link: { lossPercent: Math.round(board.lossPercent), replies, misses },
  };
}

export function logView({ at, level, text }: LogEntry, now: number): LogView {
  return { ageMs: Math.round(now - at), level, text };
}
