import { safeName } from "../text/names.js";
import type { Board } from "./board.js";
import { Trait } from "./point-store.js";
import { type Kind, KINDS, type Value, type ValueType } from "./values.js";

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

const Word = Object.freeze({ name: 0, unit: 1, min: 2, max: 3, label: 4, ownUnit: 5 });

/** A point's part of its board's `words`. NUL ends each, as it is the one character that no text holds. */
export function wordsFor({ name, unit, min, max }: PointDescription, settings: PointSettings): string {
  return [name, unit, min, max, settings.label, settings.unit, ""].join("\0");
}

/** Empty reads as undefined. Not a private method: on XS those cost a slot in every instance. */
function wordOf({ board, slot }: Point, word: number): string | undefined {
  const { words, store } = board;
  let start = store.wordsAt[slot];
  for (let i = 0; i < word; i++) start = words.indexOf("\0", start) + 1;
  return words.slice(start, words.indexOf("\0", start)) || undefined;
}

function numberOf(point: Point, word: number): number | undefined {
  const text = wordOf(point, word);
  return text === undefined ? undefined : Number(text);
}

/** A handle on one sensor or actuator, made when it is needed. Compare handles by `slot`. */
export class Point {
  readonly board: Board;
  readonly slot: number;
  readonly generation: number;

  constructor(board: Board, slot: number) {
    this.board = board;
    this.slot = slot;
    this.generation = board.store.generations[slot];
  }

  /** False once it is forgotten or described afresh. Nothing else may be read then. */
  get isCurrent(): boolean {
    return this.board.store.generations[this.slot] === this.generation;
  }

  get name(): string {
    return wordOf(this, Word.name) ?? "";
  }

  /** The name in a form that is safe in topics, and unique on its board. */
  get key(): string {
    return safeName(this.name);
  }

  get index(): number {
    return this.board.store.indexes[this.slot];
  }

  get type(): ValueType {
    return this.board.store.typeOf(this.slot);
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
    return this.board.store.value(this.slot);
  }

  /** When the board took the value, by the master's clock; NaN if it never has. */
  get sampledAt(): number {
    return this.board.store.sampledAt[this.slot];
  }

  /** The owner's unit, else the board's. */
  get unit(): string | undefined {
    return wordOf(this, Word.ownUnit) ?? wordOf(this, Word.unit);
  }

  get description(): PointDescription {
    const { index, name, type, isActuator, isInterrupt, kind } = this;
    return {
      index,
      name,
      type,
      isActuator,
      isInterrupt,
      kind,
      unit: wordOf(this, Word.unit),
      min: numberOf(this, Word.min),
      max: numberOf(this, Word.max),
    };
  }

  get settings(): PointSettings {
    return {
      label: wordOf(this, Word.label),
      unit: wordOf(this, Word.ownUnit),
      pollMs: this.board.store.pollMs[this.slot] || undefined,
    };
  }
}
