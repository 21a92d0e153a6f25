import { safeName } from "../text/names.js";
import type { Board } from "./board.js";
import { type Kind, KINDS, TYPES, type Value, type ValueType } from "./values.js";

export const MAX_POINTS = 320;

/** A sensor or an actuator, as its board describes it. */
export interface PointDescription {
  /** Its number on the board. */
  index: number;
  name: string;
  type: ValueType;
  isActuator: boolean;
  /** Poll it often, and report each change. */
  isInterrupt: boolean;
  kind?: Kind;
  unit?: string;
  min?: number;
  max?: number;
}

/** What the owner has added. */
export interface PointSettings {
  label?: string;
  unit?: string;
  pollMs?: number;
}

type Notes = [unit: string | null, min: number | null, max: number | null, label: string | null, ownUnit: string | null];

export const Trait = Object.freeze({ type: 0x0f, actuator: 0x10, interrupt: 0x20, kindShift: 8 });

/**
 * Every point's data, by slot. As properties of objects it would take 16 bytes a field,
 * and more slots than the XS heap has.
 */
export class PointStore {
  readonly indexes = new Uint8Array(MAX_POINTS);
  readonly traits = new Uint16Array(MAX_POINTS);
  /** The owner's interval, or 0. */
  readonly pollMs = new Uint32Array(MAX_POINTS);
  readonly sampledAt = new Float64Array(MAX_POINTS);
  readonly values: Value[] = [];
  /** Undefined marks a free slot. */
  readonly names: (string | undefined)[] = [];
  /** Notes that are seldom read, packed as JSON. */
  readonly notes: (string | undefined)[] = [];
  used = 0;

  take(description: PointDescription): number {
    const free = this.names.indexOf(undefined);
    const slot = free < 0 ? this.names.length : free;
    this.used++;
    this.names[slot] = description.name;
    this.indexes[slot] = description.index;
    this.traits[slot] =
      TYPES.indexOf(description.type) |
      (description.isActuator ? Trait.actuator : 0) |
      (description.isInterrupt ? Trait.interrupt : 0) |
      (KINDS.indexOf(description.kind ?? "") << Trait.kindShift);
    this.values[slot] = null;
    this.sampledAt[slot] = NaN;
    this.annotate(slot, description, {});
    return slot;
  }

  annotate(slot: number, { unit, min, max }: PointDescription, settings: PointSettings): void {
    const notes = [unit, min, max, settings.label, settings.unit];
    while (notes.length > 0 && notes.at(-1) === undefined) notes.pop();
    this.notes[slot] = notes.length > 0 ? JSON.stringify(notes) : undefined;
    this.pollMs[slot] = settings.pollMs ?? 0;
  }

  release(slot: number): void {
    this.used--;
    this.names[slot] = this.notes[slot] = undefined;
    this.values[slot] = null;
  }
}

/** A handle on one sensor or actuator. It is valid only while `isCurrent`. */
export class Point {
  readonly board: Board;
  readonly slot: number;

  constructor(board: Board, slot: number) {
    this.board = board;
    this.slot = slot;
  }

  /** False once its board is forgotten or described afresh: the slot may then be another's. */
  get isCurrent(): boolean {
    return this.board.points.includes(this);
  }

  get name(): string {
    return this.board.store.names[this.slot] ?? "";
  }

  /** The name in a form that is safe in topics, and unique on its board. */
  get key(): string {
    return safeName(this.name);
  }

  get index(): number {
    return this.board.store.indexes[this.slot];
  }

  get type(): ValueType {
    return TYPES[this.board.store.traits[this.slot] & Trait.type];
  }

  get kind(): Kind {
    return KINDS[this.board.store.traits[this.slot] >> Trait.kindShift];
  }

  get isActuator(): boolean {
    return (this.board.store.traits[this.slot] & Trait.actuator) !== 0;
  }

  get isInterrupt(): boolean {
    return (this.board.store.traits[this.slot] & Trait.interrupt) !== 0;
  }

  get value(): Value {
    return this.board.store.values[this.slot];
  }

  /** When the board took the value, by the master's clock; NaN if it never has. */
  get sampledAt(): number {
    return this.board.store.sampledAt[this.slot];
  }

  /** The owner's unit, else the board's. */
  get unit(): string | undefined {
    const notes = notesOf(this);
    return notes[4] ?? notes[0] ?? undefined;
  }

  get description(): PointDescription {
    const { index, name, type, isActuator, isInterrupt, kind } = this;
    const [unit, min, max] = notesOf(this);
    return { index, name, type, isActuator, isInterrupt, kind, unit: unit ?? undefined, min: min ?? undefined, max: max ?? undefined };
  }

  get settings(): PointSettings {
    const notes = notesOf(this);
    return { label: notes[3] ?? undefined, unit: notes[4] ?? undefined, pollMs: this.board.store.pollMs[this.slot] || undefined };
  }
}

// Not a private method: on XS those cost slots in every instance.
function notesOf({ board, slot }: Point): Partial<Notes> {
  return JSON.parse(board.store.notes[slot] ?? "[]") as Partial<Notes>;
}
