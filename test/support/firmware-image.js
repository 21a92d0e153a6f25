import { createHash } from "node:crypto";

/** An image in ESP-IDF's layout, with segments of these lengths. */
export function firmwareImage(lengths = [256, 3000, 100], { chipId = 0 } = {}) {
  const header = Buffer.alloc(24);
  header.set([0xe9, lengths.length]);
  header.writeUInt16LE(chipId, 12);
  header[23] = 1;
  const segments = lengths.map((length, number) => {
    const segment = Buffer.alloc(8 + length, number + 1);
    segment.writeUInt32LE(length, 4);
    if (number === 0) segment.writeUInt32LE(0xabcd5432, 8);
    return segment;
  });
  const body = Buffer.concat([header, ...segments]);
  const padded = Buffer.concat([body, Buffer.alloc(16 - (body.length % 16))]);
  return Buffer.concat([padded, createHash("sha256").update(padded).digest()]);
}
