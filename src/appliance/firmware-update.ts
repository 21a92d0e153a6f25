import type { Digest, Platform, UpdateSlot } from "../platform.js";
import { InputError } from "../text/input-error.js";
import { joinBytes, toHex } from "../text/utf8.js";

// An ESP-IDF application image: a header, segments that each start with an address and a length,
// padding that ends in a checksum byte on a 16-byte boundary, and a SHA-256 of all that.
const Header = Object.freeze({ magic: 0, segments: 1, chipId: 12, hasHash: 23, bytes: 24 });
const IMAGE_MAGIC = 0xe9;
const SEGMENT_HEADER_BYTES = 8;
const MAX_SEGMENTS = 16;
/** The first segment of an application starts with this. A bootloader's does not. */
const APPLICATION_MAGIC = 0xabcd5432;
const HASH_BYTES = 32;

/** Streams an image to the spare partition, and makes it the next to start only if it is whole. */
export class FirmwareUpdate {
  readonly #slot: UpdateSlot;
  readonly #digest: Digest;
  #writer: ReturnType<UpdateSlot["open"]> | undefined;
  #position = 0;
  /** The next field to look at, and what has arrived of it. */
  #fieldAt = 0;
  #fieldBytes: number = Header.bytes + SEGMENT_HEADER_BYTES + 4;
  #field: Uint8Array = new Uint8Array(0);
  #segmentsLeft = 0;
  #hashAt = Infinity;

  constructor({ updateSlot, sha256 }: Platform) {
    this.#slot = updateSlot;
    this.#digest = sha256();
  }

  write(bytes: Uint8Array): void {
    const start = this.#position;
    this.#position += bytes.length;
    while (this.#field.length < this.#fieldBytes && this.#fieldAt + this.#field.length < this.#position) {
      const from = this.#fieldAt + this.#field.length - start;
      this.#field = joinBytes(
        this.#field,
        bytes.subarray(from, from + this.#fieldBytes - this.#field.length),
      );
      if (this.#field.length === this.#fieldBytes && this.#hashAt === Infinity) this.#readField();
    }
    if (this.#position > this.#hashAt + HASH_BYTES)
      throw new InputError("the file goes on after the image's end");
    this.#digest.write(bytes.subarray(0, Math.max(0, this.#hashAt - start)));
    (this.#writer ??= this.#slot.open()).write(bytes);
  }

  finish(): void {
    if (this.#position < this.#hashAt + HASH_BYTES)
      throw new InputError("the image is cut short; the running firmware stays");
    if (toHex(this.#digest.close()) !== toHex(this.#field))
      throw new InputError("the image is damaged (its SHA-256 is wrong); the running firmware stays");
    this.#writer?.commit();
  }

  close(): void {
    this.#writer?.close();
  }

  #readField(): void {
    const view = new DataView(this.#field.buffer);
    const segmentAt = this.#fieldAt === 0 ? Header.bytes : 0;
    if (this.#fieldAt === 0) this.#readHeader(view);
    const length = view.getUint32(segmentAt + 4, true);
    const end = this.#fieldAt + segmentAt + SEGMENT_HEADER_BYTES + length;
    if (length < (segmentAt ? 4 : 0) || end > this.#slot.size)
      throw new InputError("the image is damaged (a segment has an impossible length)");
    const isLast = --this.#segmentsLeft === 0;
    if (isLast) this.#hashAt = (end | 15) + 1;
    this.#fieldAt = isLast ? this.#hashAt : end;
    this.#fieldBytes = isLast ? HASH_BYTES : SEGMENT_HEADER_BYTES;
    this.#field = new Uint8Array(0);
  }

  #readHeader(view: DataView): void {
    this.#segmentsLeft = view.getUint8(Header.segments);
    const isApplication =
      view.getUint8(Header.magic) === IMAGE_MAGIC &&
      view.getUint32(Header.bytes + SEGMENT_HEADER_BYTES, true) === APPLICATION_MAGIC &&
      this.#segmentsLeft > 0 &&
      this.#segmentsLeft <= MAX_SEGMENTS;
    if (!isApplication) throw new InputError("this is not an ESP32 application image; upload xs_esp32.bin");
    if (view.getUint16(Header.chipId, true) !== this.#slot.chipId)
      throw new InputError("the image was built for another kind of ESP32");
    if (view.getUint8(Header.hasHash) !== 1)
      throw new InputError("the image has no SHA-256, so it cannot be checked");
  }
}
