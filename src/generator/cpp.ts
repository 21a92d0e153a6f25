import { isInteger, type Value, type ValueType } from "../network/values.js";
import { encodeUtf8 } from "../text/utf8.js";

/** Each type's name in C++, and its member of the runtime's Value union. */
export const CPP_TYPES: Record<ValueType, [declaration: string, member: string]> = {
  bool: ["bool ", "asBool"],
  u8: ["uint8_t ", "asU8"],
  i8: ["int8_t ", "asI8"],
  u16: ["uint16_t ", "asU16"],
  i16: ["int16_t ", "asI16"],
  u32: ["uint32_t ", "asU32"],
  i32: ["int32_t ", "asI32"],
  float: ["float ", "asFloat"],
  double: ["double ", "asFloat"],
  text: ["const char *", "text"],
};

/**
 * Only plain ASCII stands for itself, so no name can end the string, form a trigraph or open a
 * comment. Octal escapes are used because a hex escape would swallow the digits after it.
 */
export function stringLiteral(text: string): string {
  const escaped = Array.from(encodeUtf8(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w .,:%+()-]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  });
  return `"${escaped.join("")}"`;
}

/** A name for a `//` comment, readable where that is safe. */
export function commentText(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N} .,:%°+()_-]/gu, "_")}"`;
}

/** The letters and digits of a name, without accents, for an identifier or a folder. */
export function plainWord(name: string, fallback: string): string {
  const words = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .match(/[A-Za-z0-9]+/g);
  return words?.join("_") ?? fallback;
}

export function valueLiteral(type: ValueType, value: Value): string {
  if (value === null) return type === "text" ? "nullptr" : "noValue()";
  if (typeof value !== "number") return typeof value === "string" ? stringLiteral(value) : String(value);
  if (isInteger(type))
    return value === -(2 ** 31)
      ? "-2147483647L - 1"
      : `${value}${type === "u32" ? "UL" : type === "i32" ? "L" : ""}`;
  const digits = String(Math.fround(value) === 0 ? 0 : value);
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}
