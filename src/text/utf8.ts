// XS has no TextEncoder or TextDecoder unless a module adds them, and neither falls back to Latin-1.

/** Up to this length is text from a radio frame, which may be anything and is quick to check here. */
const NATIVE_FROM_BYTES = 32;

const xsArrayBuffer = ArrayBuffer as { fromString?: (text: string) => ArrayBuffer };
const xsString = String as { fromArrayBuffer?: (buffer: ArrayBufferLike) => string };

export function encodeUtf8(text: string): Uint8Array {
  // XS's native copy is many times faster. Its strings are not plain UTF-8, so trust it for ASCII only.
  const copy = xsArrayBuffer.fromString?.(text);
  if (copy?.byteLength === text.length) return new Uint8Array(copy);

  const bytes = new Uint8Array(copy ? copy.byteLength : text.length * 3);
  let length = 0;
  for (const character of text) {
    let code = character.codePointAt(0) ?? 0;
    if (code >= 0xd800 && code <= 0xdfff) code = 0xfffd;
    const more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    bytes[length++] = more ? (0xff80 >> more) | (code >> (6 * more)) : code;
    for (let shift = 6 * (more - 1); shift >= 0; shift -= 6)
      bytes[length++] = 0x80 | ((code >> shift) & 0x3f);
  }
  return bytes.subarray(0, length);
}

/** The code point of the sequence that starts at `at`, or -1 if it is not valid UTF-8. */
function sequenceAt(bytes: Uint8Array, at: number, more: number, end: number): number {
  if (at + more >= end || bytes[at] < 0xc2 || bytes[at] > 0xf4) return -1;
  let code = bytes[at] & (0x3f >> more);
  for (let i = at + 1; i <= at + more; i++) {
    if ((bytes[i] & 0xc0) !== 0x80) return -1;
    code = (code << 6) | (bytes[i] & 0x3f);
  }
  const smallest = more === 1 ? 0x80 : more === 2 ? 0x800 : 0x10000;
  return code < smallest || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? -1 : code;
}

function nativeAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  try {
    const text = xsString.fromArrayBuffer?.(bytes.slice(start, end).buffer);
    return text?.length === end - start ? text : undefined;
  } catch {
    return undefined;
  }
}

/** A byte that is not UTF-8 is read as Latin-1, so that different names stay different. */
export function decodeUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const ascii = end - start > NATIVE_FROM_BYTES ? nativeAscii(bytes, start, end) : undefined;
  if (ascii !== undefined) return ascii;
  let text = "";
  const codes: number[] = [];
  for (let at = start; at < end; at++) {
    const lead = bytes[at];
    const more = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    const code = lead < 0x80 ? -1 : sequenceAt(bytes, at, more, end);
    codes.push(code < 0 ? lead : code);
    if (code >= 0) at += more;
    // Arguments go on the XS stack, which is small.
    if (codes.length === 32) text += String.fromCodePoint(...codes.splice(0));
  }
  return text + String.fromCodePoint(...codes);
}

export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}
