import { InputError } from "./input-error.js";
import { printable } from "./names.js";
import { encodeUtf8 } from "./utf8.js";

export function quote(value: unknown): string {
  const text = value === undefined ? "nothing" : printable(JSON.stringify(value));
  return text.length > 50 ? `${text.slice(0, 47)}...` : text;
}

/**
 * Reads the fields of a JSON object that a user wrote. Each error names the field by its path.
 * A field that is missing or null reads as undefined.
 */
export class Fields {
  readonly #object: Record<string, unknown>;
  readonly #path: string;

  constructor(value: unknown, path: string, known: readonly string[]) {
    if (typeof value !== "object" || value === null || Array.isArray(value))
      throw new InputError(`${path || "the top level"} must be an object, not ${quote(value)}`);
    this.#object = value as Record<string, unknown>;
    this.#path = path;
    for (const name of Object.keys(value))
      if (!known.includes(name) && this.has(name))
        this.fail(printable(name), `is not a known field; use ${known.join(", ")}`);
  }

  pathOf(name: string): string {
    return this.#path ? `${this.#path}.${name}` : name;
  }

  fail(name: string, problem: string): never {
    throw new InputError(`${this.pathOf(name)} ${problem}`);
  }

  missing(name: string): never {
    this.fail(name, "is missing");
  }

  /** True for null too. */
  has(name: string): boolean {
    return this.#object[name] !== undefined;
  }

  any(name: string): unknown {
    return this.#object[name] ?? undefined;
  }

  boolean(name: string): boolean | undefined {
    const value = this.any(name);
    return value === undefined || typeof value === "boolean" ? value : this.#wrong(name, "true or false");
  }

  number(name: string, min: number, max: number): number | undefined {
    const value = this.any(name);
    if (value === undefined || (typeof value === "number" && value >= min && value <= max)) return value;
    return this.#wrong(name, `a number from ${min} to ${max}`);
  }

  integer(name: string, min: number, max: number): number | undefined {
    const value = this.any(name);
    if (value !== undefined && !Number.isInteger(value))
      this.#wrong(name, `a whole number from ${min} to ${max}`);
    return this.number(name, min, max);
  }

  /** The value is not repeated in an error, as it may be a secret. */
  text(name: string, maxBytes: number): string | undefined {
    const value = this.any(name);
    if (value === undefined) return undefined;
    if (typeof value !== "string") this.fail(name, "must be a string");
    if (value.includes("\0")) this.fail(name, "must not hold a NUL character");
    const { length } = encodeUtf8(value);
    if (length > maxBytes)
      this.fail(name, `takes ${length} bytes of UTF-8, and the limit is ${maxBytes} bytes`);
    return value;
  }

  /** A word from a list, in any letter case. */
  choice<T extends string | number>(name: string, choices: readonly T[]): T | undefined {
    const value = this.any(name);
    if (value === undefined) return undefined;
    const word = typeof value === "string" ? value.trim().toLowerCase() : value;
    return (
      choices.find((choice) => choice === word) ??
      this.#wrong(name, `one of ${choices.filter((c) => c !== "").join(", ")}`)
    );
  }

  list<T>(
    name: string,
    maxLength: number,
    read: (item: unknown, path: string, index: number) => T,
  ): T[] | undefined {
    const value = this.any(name);
    if (value === undefined) return undefined;
    if (!Array.isArray(value)) this.#wrong(name, "a list");
    if (value.length > maxLength)
      this.fail(name, `has ${value.length} entries, and the limit is ${maxLength}`);
    return value.map((item: unknown, index) => read(item, `${this.pathOf(name)}[${index}]`, index));
  }

  #wrong(name: string, expected: string): never {
    this.fail(name, `must be ${expected}, not ${quote(this.any(name))}`);
  }
}
