import test from "ava";
import fc from "fast-check";
import { Frame } from "../../dist/src/protocol/frame.js";
import { readReading } from "../../dist/src/protocol/stock.js";
import { crc32 } from "../../dist/src/text/crc32.js";
import { parseJson } from "../../dist/src/text/json.js";
import { safeName } from "../../dist/src/text/names.js";
import { decodeUtf8, encodeUtf8 } from "../../dist/src/text/utf8.js";

const holds = (t, ...property) =>
  t.notThrows(() => fc.assert(fc.property(...property), { seed: 1, numRuns: 500 }));
const anyText = fc.string({ unit: "binary" });

test("a float reads as a short decimal that is the same float, or as no value", (t) => {
  const read = (value) => {
    const frame = new Frame();
    frame.writeValue(0, "float", value);
    return frame.readValue(0, "float");
  };
  t.deepEqual([21.3, 0.1, 16777216, 1e-7, NaN, -Infinity].map(read), [21.3, 0.1, 16777216, 1e-7, null, null]);
  holds(t, fc.float({ noNaN: true, noDefaultInfinity: true }), (value) => Math.fround(read(value)) === value);
});

test("stock text stops at its 8-byte slot, unless it is the last sensor and stays text", (t) => {
  const read = (text, isLast) => readReading(Frame.of(Buffer.from(text, "latin1")), "text", isLast);
  t.is(read("unlockedAB", false), "unlocked");
  t.is(read("unlocked\x01\xc8", true), "unlocked");
  t.is(read("unlocked today", true), "unlocked today");
  t.is(read("open\0junk", true), "open");
});

test("UTF-8 agrees with Node's, and other bytes read as Latin-1", (t) => {
  holds(
    t,
    anyText,
    (text) => Buffer.from(text).equals(encodeUtf8(text)) && decodeUtf8(Buffer.from(text)) === text,
  );
  t.is(decodeUtf8(Uint8Array.of(0x4b, 0xfc, 0xc0, 0x80, 0xe2, 0x82)), "KüÀ\x80â\x82");
});

test("CRC-32 gives the standard check value", (t) => {
  t.is(crc32(Buffer.from("6789"), crc32(Buffer.from("12345"))), 0xcbf43926);
});

test("safe names are safe, and differ as the names do", (t) => {
  t.is(safeName("Front_door-2"), "Front_door-2");
  holds(
    t,
    anyText,
    anyText,
    (a, b) => /^[\w-]+$/.test(safeName(a)) && (a === b || safeName(a) !== safeName(b)),
  );
});

test("JSON from outside may hold any text, but only known names and little depth", (t) => {
  holds(
    t,
    anyText,
    (text) => parseJson(JSON.stringify({ a: [text, { a: text }, text] }), ["a"]).a[1].a === text,
  );
  t.throws(() => parseJson('{"a":1,"b"', ["a"]), { message: '"b" is not a known field' });
  t.throws(() => parseJson("[".repeat(100), []), { message: /too deeply/ });
});
