import fs from "node:fs";
import jsonc from "jsonc-parser";
import { quote } from "../../src/text/fields.js";
import { InputError, messageOf } from "../../src/text/input-error.js";

const MAX_TEXT_BYTES = 1024 * 1024;
const MAX_DEPTH = 16;
const FILE_PROBLEMS = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["EISDIR", "it is a folder"],
  ["ENOTDIR", "part of the path is not a folder"],
  ["EEXIST", "a file of that name is in the way"],
  ["EACCES", "permission is denied"],
]);

/** Runs `work`, and puts the file's name in front of what goes wrong with it. */
export function withFile<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code && !(error instanceof InputError)) throw error;
    throw new InputError(`${path}: ${FILE_PROBLEMS.get(code ?? "") ?? messageOf(error)}`);
  }
}

/** Reads no more than the limit, whatever the path leads to. */
export function readBytes(path: string, maxBytes: number): Buffer {
  const file = fs.openSync(path, "r");
  try {
    const bytes = Buffer.alloc(maxBytes + 1);
    let length = 0;
    for (let count = 1; count > 0 && length <= maxBytes; length += count)
      count = fs.readSync(file, bytes, length, bytes.length - length, null);
    if (length > maxBytes) throw new InputError(`it is over the limit of ${maxBytes} bytes`);
    return bytes.subarray(0, length);
  } finally {
    fs.closeSync(file);
  }
}

/** UTF-8 or UTF-16, with or without a byte-order mark. A legacy code page cannot be told, so it is refused. */
export function readText(path: string): string {
  const bytes = readBytes(path, MAX_TEXT_BYTES);
  const [first, second] = bytes;
  const encoding =
    (first === 0xff && second === 0xfe) || second === 0
      ? "utf-16le"
      : (first === 0xfe && second === 0xff) || first === 0
        ? "utf-16be"
        : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    throw new InputError(
      `line ${lineAt(lenient, lenient.indexOf("\ufffd"))} is not UTF-8 or UTF-16; save the file as UTF-8`,
    );
  }
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n|\r|\n/).length;
}

/** JSON as people write it: comments and trailing commas are fine, and a field given twice is not. */
export function readJson(path: string): unknown {
  const text = readText(path);
  if (!text.trim()) throw new InputError("it is empty");
  const fail = (offset: number, problem: string): never => {
    throw new InputError(`line ${lineAt(text, offset)}: ${problem}`);
  };
  const open: Set<string>[] = [];
  const enter = (offset: number): void => {
    if (open.push(new Set()) > MAX_DEPTH) fail(offset, "it is nested too deeply");
  };
  const leave = (): void => {
    open.pop();
  };
  const options = { allowTrailingComma: true };
  jsonc.visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty: (name, offset) => {
        if (open.at(-1)?.has(name)) fail(offset, `the field ${quote(name)} is given twice`);
        open.at(-1)?.add(name);
      },
      onError: (code, offset, length) => {
        const problem = jsonc
          .printParseErrorCode(code)
          .replace(/\B[A-Z]/g, " $&")
          .toLowerCase();
        fail(
          offset,
          `not valid JSON (${problem}${length ? ` at ${quote(text.slice(offset, offset + length))}` : ""})`,
        );
      },
    },
    options,
  );
  return jsonc.getNodeValue(jsonc.parseTree(text, [], options) as jsonc.Node);
}
