import { MAX_TEXT_BYTES, shortestFloat, type Value, type ValueType } from "../network/values.js";
import { decodeUtf8, encodeUtf8 } from "../text/utf8.js";

export const FRAME_BYTES = 32;
export const NAME_BYTES = 20;

/** Bytes on the air, by type code. An AVR's double is a float. */
export const VALUE_BYTES = Object.freeze([1, 1, 1, 2, 2, 4, 4, 4, 4, MAX_TEXT_BYTES]);

/** One 32-byte payload. It is made once and reused. */
export class Frame {
  readonly bytes = new Uint8Array(FRAME_BYTES);
  readonly view = new DataView(this.bytes.buffer);

  static of(bytes: ArrayLike<number>): Frame {
    const frame = new Frame();
    frame.bytes.set(bytes);
    return frame;
  }

  equals(other: Frame): boolean {
    return this.bytes.every((byte, i) => byte === other.bytes[i]);
  }

  /** Text that ends at a NUL or fills its field. */
  readText(at: number, length: number): string {
    const nul = this.bytes.indexOf(0, at);
    return decodeUtf8(this.bytes, at, nul < 0 || nul > at + length ? at + length : nul);
  }

  writeText(at: number, length: number, text: string): void {
    this.bytes.fill(0, at, at + length).set(encodeUtf8(text).subarray(0, length), at);
  }

  /** `previous` is returned for an unchanged float, which spares the search for its digits. */
  readValue(at: number, type: ValueType, previous: Value = null): Value {
    const { view } = this;
    switch (type) {
      case "bool":
        return this.bytes[at] !== 0;
      case "float":
      case "double": {
        const float = view.getFloat32(at, true);
        return typeof previous === "number" && Math.fround(previous) === float
          ? previous
          : shortestFloat(float);
      }
      case "u8":
        return view.getUint8(at);
      case "i8":
        return view.getInt8(at);
      case "u16":
        return view.getUint16(at, true);
      case "i16":
        return view.getInt16(at, true);
      case "u32":
        return view.getUint32(at, true);
      case "i32":
        return view.getInt32(at, true);
      case "text":
        return this.readText(at, MAX_TEXT_BYTES);
    }
  }

  writeValue(at: number, type: ValueType, value: Value): void {
    const { view } = this;
    if (type === "text") this.writeText(at, MAX_TEXT_BYTES, String(value ?? ""));
    else if (type === "float" || type === "double") view.setFloat32(at, Number(value ?? NaN), true);
    else if (type === "u32" || type === "i32") view.setUint32(at, Number(value), true);
    else if (type === "u16" || type === "i16") view.setUint16(at, Number(value), true);
    else view.setUint8(at, Number(value));
  }
}
