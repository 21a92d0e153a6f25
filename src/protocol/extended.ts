// The frames of generated boards. docs/protocol.md gives their layout and the reasons for it.
import type { PointDescription } from "../network/point.js";
import { isNumeric, KINDS, TYPES, type Value, type ValueType } from "../network/values.js";
import { type Frame, NAME_BYTES } from "./frame.js";

export const MARKER = 0xe5;
export const VERSION = 1;
export const UNIT_BYTES = 12;

export const Op = Object.freeze({ read: 1, describe: 2, set: 3, move: 4, offer: 0xe1, reply: 0x80 });
export const Hello = Object.freeze({ marker: 21, version: 22, capabilities: 23, serial: 25, nonce: 29 });
export const Offer = Object.freeze({
  serial: 1,
  nonce: 5,
  channel: 7,
  address: 8,
  version: 13,
  capabilities: 14,
  flags: 16,
});
export const NEW_SERIAL_FLAG = 0x01;

/** Every request and reply: op, sequence number, then an index and one more byte. */
export const Head = Object.freeze({ op: 0, sequence: 1, index: 3, argument: 4 });
export const Reading = Object.freeze({ valid: 4, age: 5, values: 6 });
export const SetState = Object.freeze({ refused: 0, applied: 1, pending: 2 });
export const Basics = Object.freeze({ type: 5, role: 6, mode: 7, kind: 8, name: 9 });
export const Details = Object.freeze({ unit: 5, min: 17, max: 21, hasRange: 25 });
export const MAX_VALUES_PER_READ = 8;
export const AGE_UNIT_MS = 50;
/** The last byte of every address that the master hands out. */
const ADDRESS_TOP = 0xc6;

export interface Identity {
  serial: number;
  nonce: number;
}

/** Undefined for a stock announcement. A later version is fine: the offer names the one to speak. */
export function readIdentity({ bytes, view }: Frame): Identity | undefined {
  if (bytes[Hello.marker] !== MARKER || bytes[Hello.version] === 0) return undefined;
  return { serial: view.getUint32(Hello.serial, true), nonce: view.getUint16(Hello.nonce, true) };
}

export function writeAddress(target: Uint8Array, at: number, address: number): void {
  for (let i = 0; i < 4; i++) target[at + i] = address >> (8 * i);
  target[at + 4] = ADDRESS_TOP;
}

/** Without a `place`, the offer tells the board that its serial is taken. */
export function writeOffer(frame: Frame, to: Identity, place?: { channel: number; address: number }): void {
  const { bytes, view } = frame;
  bytes.fill(0)[Head.op] = Op.offer;
  view.setUint32(Offer.serial, to.serial, true);
  view.setUint16(Offer.nonce, to.nonce, true);
  bytes[Offer.version] = VERSION;
  bytes[Offer.flags] = place ? 0 : NEW_SERIAL_FLAG;
  if (!place) return;
  bytes[Offer.channel] = place.channel;
  writeAddress(bytes, Offer.address, place.address);
}

/** `argument` is the count of a read, or the part of a description. A move has its channel as `index`. */
export function writeRequest(frame: Frame, op: number, sequence: number, index: number, argument = 0): void {
  const { bytes } = frame;
  bytes.fill(0)[Head.op] = op;
  frame.view.setUint16(Head.sequence, sequence, true);
  bytes[Head.index] = index;
  bytes[Head.argument] = argument;
}

/** A board applies a command once, however often it is repeated with the same `id`. */
export function writeSet(
  frame: Frame,
  sequence: number,
  index: number,
  id: number,
  type: ValueType,
  value: Value,
): void {
  writeRequest(frame, Op.set, sequence, index, id);
  frame.writeValue(Reading.values, type, value);
}

/** A reply repeats the first four bytes of its request, with the reply bit set. */
export function answers(reply: Frame, request: Frame): boolean {
  return reply.view.getInt32(0, true) === (request.view.getInt32(0, true) | Op.reply);
}

/** Undefined for a type or role from a later version. */
export function readBasics(frame: Frame): PointDescription | undefined {
  const { bytes } = frame;
  const type = TYPES.at(bytes[Basics.type]);
  if (!type || bytes[Basics.role] > 1) return undefined;
  return {
    index: bytes[Head.index],
    name: frame.readText(Basics.name, NAME_BYTES),
    type,
    isActuator: bytes[Basics.role] === 1,
    isInterrupt: bytes[Basics.mode] === 1,
    kind: KINDS.at(bytes[Basics.kind]) ?? "",
  };
}

export function readDetails(frame: Frame, basics: PointDescription): PointDescription {
  const { type } = basics;
  const limit = (at: number): number | undefined =>
    frame.bytes[Details.hasRange] && isNumeric(type)
      ? ((frame.readValue(at, type) as number | null) ?? undefined)
      : undefined;
  return {
    ...basics,
    unit: frame.readText(Details.unit, UNIT_BYTES) || undefined,
    min: limit(Details.min),
    max: limit(Details.max),
  };
}
