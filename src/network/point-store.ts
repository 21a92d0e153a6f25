import { KINDS, TYPES, type Value, type ValueType } from "./values.js";

export const MAX_POINTS = 320;
export const NO_SLOT = -1;
export const Trait = Object.freeze({ type: 0x0f, actuator: 0x10, interrupt: 0x20, used: 0x40, kindShift: 8 });

const BOOL = TYPES.indexOf("bool");
const TEXT = TYPES.indexOf("text");

/** Every sensor's and actuator's data, by slot. As objects they would not fit the XS heap. */
export class PointStore {
  /** The next slot of the same board. */
  readonly next = new Int16Array(MAX_POINTS);
  readonly indexes = new Uint8Array(MAX_POINTS);
  readonly traits = new Uint16Array(MAX_POINTS);
  /** Goes up when a slot is released, so that an old handle can tell. */
  readonly generations = new Uint8Array(MAX_POINTS);
  /** The owner's interval, or 0. */
  readonly pollMs = new Uint32Array(MAX_POINTS);
  readonly sampledAt = new Float64Array(MAX_POINTS);
  /** Where its words start in its board's `words`. */
  readonly wordsAt = new Uint16Array(MAX_POINTS);
  used = 0;
  /** NaN is "no value". */
  readonly #numbers = new Float64Array(MAX_POINTS);
  readonly #texts = new Map<number, string>();

  take(
    index: number,
    type: ValueType,
    isActuator: boolean,
    isInterrupt: boolean,
    kind: (typeof KINDS)[number],
  ): number {
    const slot = this.traits.indexOf(0);
    this.used++;
    this.indexes[slot] = index;
    this.traits[slot] =
      Trait.used |
      TYPES.indexOf(type) |
      (isActuator ? Trait.actuator : 0) |
      (isInterrupt ? Trait.interrupt : 0) |
      (KINDS.indexOf(kind) << Trait.kindShift);
    this.#numbers[slot] = this.sampledAt[slot] = NaN;
    return slot;
  }

  release(slot: number): void {
    this.used--;
    this.traits[slot] = 0;
    this.generations[slot]++;
    this.#texts.delete(slot);
  }

  typeOf(slot: number): ValueType {
    return TYPES[this.traits[slot] & Trait.type];
  }

  value(slot: number): Value {
    const type = this.traits[slot] & Trait.type;
    if (type === TEXT) return this.#texts.get(slot) ?? null;
    const number = this.#numbers[slot];
    return Number.isNaN(number) ? null : type === BOOL ? number === 1 : number;
  }

  setValue(slot: number, value: Value): void {
    if (typeof value === "string") this.#texts.set(slot, value);
    else if (!this.#texts.delete(slot)) this.#numbers[slot] = Number(value ?? NaN);
  }
}
