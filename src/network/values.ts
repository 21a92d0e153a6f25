import { encodeUtf8 } from "../text/utf8.js";

/** In the order of their codes on the air. */
export const TYPES = Object.freeze([
  "bool",
  "u8",
  "i8",
  "u16",
  "i16",
  "u32",
  "i32",
  "float",
  "double",
  "text",
] as const);
export type ValueType = (typeof TYPES)[number];

/** What a sensor measures or an actuator drives, in the order of their codes. Add only at the end. */
export const KINDS = Object.freeze([
  "",
  "temperature",
  "humidity",
  "pressure",
  "co2",
  "illuminance",
  "distance",
  "voltage",
  "current",
  "power",
  "energy",
  "battery",
  "door",
  "window",
  "motion",
  "button",
  "lock",
  "switch",
  "light",
] as const);
export type Kind = (typeof KINDS)[number];

/** `null` is "no value". */
export type Value = boolean | number | string | null;

export interface Limits {
  type: ValueType;
  min?: number;
  max?: number;
}

export const MAX_TEXT_BYTES = 26;
const FLOAT_MAX = 3.4028234e38;

export function isNumeric(type: ValueType): boolean {
  return type !== "bool" && type !== "text";
}

export function isInteger(type: ValueType): boolean {
  return type[0] === "u" || type[0] === "i";
}

/** The range of a numeric type, narrowed by any limits of its own. */
export function rangeOf({ type, min, max }: Limits): { min: number; max: number } {
  const span = 2 ** Number(type.slice(1));
  if (!isInteger(type)) return { min: min ?? -FLOAT_MAX, max: max ?? FLOAT_MAX };
  const lowest = type[0] === "i" ? -span / 2 : 0;
  return { min: min ?? lowest, max: max ?? lowest + span - 1 };
}

/** What `value` would have to be, or undefined if it is fine. */
export function valueProblem(limits: Limits, value: unknown, textBytes = MAX_TEXT_BYTES): string | undefined {
  const { type } = limits;
  if (type === "bool") return typeof value === "boolean" ? undefined : "true or false";
  if (type === "text") {
    const fits = typeof value === "string" && !value.includes("\0") && encodeUtf8(value).length <= textBytes;
    return fits ? undefined : `a string of at most ${textBytes} bytes of UTF-8, without NUL`;
  }
  const { min, max } = rangeOf(limits);
  if (
    typeof value === "number" &&
    value >= min &&
    value <= max &&
    (!isInteger(type) || Number.isInteger(value))
  )
    return undefined;
  return `a ${isInteger(type) ? "whole " : ""}number from ${min} to ${max}`;
}

/** The shortest decimal that is the same 32-bit float: 21.3, not 21.299999237060547. */
export function shortestFloat(float: number): number | null {
  if (!Number.isFinite(float)) return null;
  for (let digits = 6; digits < 9; digits++) {
    const decimal = Number(float.toPrecision(digits));
    if (Math.fround(decimal) === float) return decimal;
  }
  return Number(float.toPrecision(9));
}
