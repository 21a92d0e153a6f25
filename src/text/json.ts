import { InputError } from "./input-error.js";
import { printable } from "./names.js";

const MAX_DEPTH = 5;

function endOfString(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

/**
 * JSON.parse for text from outside. XS never frees a property name, and aborts when its stack
 * overflows, so names and depth are checked before the parser sees them.
 */
export function parseJson(text: string, knownNames: readonly string[]): unknown {
  const open: string[] = [];
  let expectsName = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      const start = at + 1;
      at = endOfString(text, at);
      if (expectsName && !knownNames.includes(text.slice(start, at)))
        throw new InputError(
          `"${printable(text.slice(start, Math.min(at, start + 40)))}" is not a known field`,
        );
      expectsName = false;
    } else if (character === "{" || character === "[") {
      if (open.push(character) > MAX_DEPTH) throw new InputError("the JSON is nested too deeply");
      expectsName = character === "{";
    } else if (character === "}" || character === "]") {
      open.pop();
    } else if (character === ",") {
      expectsName = open.at(-1) === "{";
    }
  }
  try {
    return JSON.parse(text.startsWith("\ufeff") ? text.slice(1) : text);
  } catch {
    // The parser's own message can quote the text, which may hold a secret.
    throw new InputError("the text is not valid JSON");
  }
}

/** The pieces of `{"name":[...]}`, so that a long list never has to be in memory at once. */
export function* jsonList<T>(
  name: string,
  items: Iterable<T>,
  write: (item: T) => string | Iterable<string>,
  head = "",
): Generator<string, void> {
  yield `{${head}"${name}":[`;
  let separator = "";
  for (const item of items) {
    const pieces = write(item);
    if (typeof pieces === "string") {
      yield separator + pieces;
    } else {
      yield separator;
      yield* pieces;
    }
    separator = ",";
  }
  yield "]}";
}

/** An object's members without the braces, and with a comma after them. */
export function jsonHead(members: object): string {
  return `${JSON.stringify(members).slice(1, -1)},`;
}
