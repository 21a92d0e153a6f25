import { type Fields, quote } from "../text/fields.js";
import type { PinKind } from "./recipes.js";

const A0 = 14;
const LAST_PIN = 19;
const RESERVED = new Map([
  [0, "the USB serial port"],
  [1, "the USB serial port"],
  [9, "the radio (CE)"],
  [10, "the radio (CSN)"],
  [11, "the radio (MOSI)"],
  [12, "the radio (MISO)"],
  [13, "the radio (SCK)"],
]);

/** As printed on an Uno. */
export function pinName(pin: number): string {
  return pin >= A0 ? `A${pin - A0}` : `D${pin}`;
}

export function usablePins(kind: PinKind): number[] {
  if (kind === "pwm") return [3, 5, 6];
  const all = Array.from({ length: LAST_PIN + 1 }, (_, pin) => pin);
  return all.filter((pin) => (kind === "analog" ? pin >= A0 : !RESERVED.has(pin)));
}

/** Takes 4, "4", "D4" or "A0". For an analog part a bare 0 to 5 means A0 to A5, as it does to analogRead. */
export function readPin(fields: Fields, field: string, kind: PinKind): number {
  const given = fields.any(field) ?? fields.missing(field);
  const match = /^([ad]?)(\d{1,2})$/i.exec(typeof given === "string" ? given.trim() : quote(given));
  const prefix = match?.[1].toLowerCase();
  const number = Number(match?.[2]);
  const pin = prefix === "a" || (prefix === "" && kind === "analog" && number <= 5) ? A0 + number : number;
  const usable = usablePins(kind);
  if (usable.includes(pin)) return pin;
  const owner = RESERVED.get(pin);
  const choices = usable.map(pinName).join(", ");
  return fields.fail(
    field,
    owner
      ? `is ${pinName(pin)}, which ${owner} uses; choose from ${choices}`
      : `must be one of ${choices}, not ${quote(given)}`,
  );
}
