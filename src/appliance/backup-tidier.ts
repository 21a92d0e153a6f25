import { encodeUtf8, joinBytes } from "../text/utf8.js";

/** Inside the document's object and its list of records. */
const RECORD_DEPTH = 2;

/** Undoes what an editor does to a backup: UTF-16, a byte-order mark, indentation and line ends. */
export class BackupTidier {
  #encoding: "unknown" | "utf8" | "le" | "be" = "unknown";
  #heldByte: number | undefined;
  #highSurrogate = 0;
  #depth = 0;
  #isInString = false;
  #isEscaped = false;

  feed(bytes: Uint8Array): Uint8Array {
    const utf8 = this.#toUtf8(bytes);
    const tidy = new Uint8Array(2 * utf8.length);
    let length = 0;
    for (const byte of utf8) {
      const character = String.fromCharCode(byte);
      if (this.#isInString) {
        this.#isInString = this.#isEscaped || character !== '"';
        this.#isEscaped = !this.#isEscaped && character === "\\";
        tidy[length++] = byte;
      } else if (byte > 0x20 && byte < 0x80) {
        const wasAtRecords = this.#depth === RECORD_DEPTH;
        this.#isInString = character === '"';
        this.#depth += "{[".includes(character) ? 1 : "}]".includes(character) ? -1 : 0;
        tidy[length++] = byte;
        if (!wasAtRecords && this.#depth === RECORD_DEPTH) tidy[length++] = 0x0a;
      }
    }
    return tidy.subarray(0, length);
  }

  #toUtf8(bytes: Uint8Array): Uint8Array {
    if (this.#encoding === "utf8") return bytes;
    let text = "";
    for (const byte of bytes) {
      const first = this.#heldByte;
      this.#heldByte = first === undefined ? byte : undefined;
      if (first === undefined) continue;
      if (this.#encoding === "unknown")
        this.#encoding = first === 0xff || byte === 0 ? "le" : first === 0xfe || first === 0 ? "be" : "utf8";
      if (this.#encoding === "utf8")
        return bytes[0] === first ? bytes : joinBytes(Uint8Array.of(first), bytes);
      // A pair is joined as numbers, since XS does not join two halves that meet in a string.
      const unit = this.#encoding === "le" ? first | (byte << 8) : (first << 8) | byte;
      const high = this.#highSurrogate;
      this.#highSurrogate = (unit & 0xfc00) === 0xd800 ? unit : 0;
      if (!this.#highSurrogate)
        text += String.fromCodePoint(high ? 0x10000 + ((high & 0x3ff) << 10) + (unit & 0x3ff) : unit);
    }
    return encodeUtf8(text);
  }
}
