// The frames of the original Haklab firmware. See docs/protocol.md.
import type { PointDescription } from "../network/point.js";
import { TYPES, type Value, type ValueType } from "../network/values.js";
import { type Frame, FRAME_BYTES, NAME_BYTES } from "./frame.js";

export const REGISTRATION_CHANNEL = 10;
export const DEFINITION_CHANNEL = 20;
/** Low byte first. */
export const TO_BOARDS = Object.freeze([0xe1, 0xf0, 0xf0, 0xf0, 0xf0]);
export const TO_MASTER = Object.freeze([0xd2, 0xf0, 0xf0, 0xf0, 0xf0]);

/** Byte 0 of a command. Anything below `assign` is an index. */
export const StockCommand = Object.freeze({
  assign: 0xf0,
  on: 0xf1,
  off: 0xf2,
  ignored: 0xfe,
  connect: 0xff,
});
export const OK = 0x01;

/** The size that a descriptor declares, by type code. */
export const DECLARED_BYTES = Object.freeze([1, 1, 1, 2, 2, 4, 4, 4, 8, 32]);
const SLOT_BYTES = 8;
const COUNT = 20;
const Descriptor = Object.freeze({ type: 20, size: 21, role: 22, index: 23, mode: 24 });

export interface Announcement {
  name: string;
  count: number;
}

/** The part that stock and extended announcements share. */
export function readAnnouncement(frame: Frame): Announcement | undefined {
  const count = frame.bytes[COUNT];
  if (frame.bytes[0] === 0 || count === 0) return undefined;
  return { name: frame.readText(0, NAME_BYTES), count };
}

/** A stock board leaves the rest of its announcement zero, which tells it from junk. */
export function isStockAnnouncement(frame: Frame): boolean {
  return frame.bytes.every((byte, at) => at <= COUNT || byte === 0);
}

/** Boards read only byte 0. The serial keeps a receiver from taking the frame for a retry. */
export function writeCommand(frame: Frame, command: number, serial: number): void {
  frame.bytes.fill(0)[0] = command;
  frame.view.setUint16(1, serial, true);
}

export function describedIndex(frame: Frame): number {
  return frame.bytes[Descriptor.index];
}

/** Undefined for a descriptor that makes no sense. */
export function readDescriptor(frame: Frame): PointDescription | undefined {
  const { bytes } = frame;
  const code = bytes[Descriptor.type];
  const type = TYPES.at(code);
  if (!type || bytes[Descriptor.role] > 1 || bytes[Descriptor.mode] > 1) return undefined;
  if (type !== "text" && bytes[Descriptor.size] !== DECLARED_BYTES[code]) return undefined;
  return {
    index: bytes[Descriptor.index],
    name: frame.readText(0, NAME_BYTES),
    type,
    isActuator: bytes[Descriptor.role] === 1,
    isInterrupt: bytes[Descriptor.mode] === 1,
  };
}

/**
 * Text has an 8-byte slot, and the next sensor's value follows it. Only the last sensor's text
 * can be longer, and it is believed only while it stays printable up to a NUL.
 */
export function readReading(frame: Frame, type: ValueType, isLast: boolean, previous: Value = null): Value {
  if (type !== "text") return frame.readValue(0, type, previous);
  const { bytes } = frame;
  let end = SLOT_BYTES;
  while (end < FRAME_BYTES && bytes[end] >= 0x20) end++;
  return frame.readText(0, isLast && (end === FRAME_BYTES || bytes[end] === 0) ? end : SLOT_BYTES);
}
