import test from "ava";
import { World } from "../../dist/hosts/simulator/world.js";
import { readBoard } from "../../dist/src/generator/description.js";
import { readIdentity } from "../../dist/src/protocol/extended.js";
import { Frame } from "../../dist/src/protocol/frame.js";
import {
  isStockAnnouncement,
  readAnnouncement,
  readDescriptor,
  readReading,
} from "../../dist/src/protocol/stock.js";
import { ALL_TYPES, CLIMATE } from "../support/boards.js";
import { deliveredFrames, readCapture } from "../support/captures.js";

const BOARDS = { climate: CLIMATE, "all-types": { name: "AllTypes", sensors: ALL_TYPES } };

for (const [capture, board] of Object.entries(BOARDS)) {
  const { parts } = readBoard(board);

  test(`the codec reads ${capture}.tsv`, (t) => {
    const frames = deliveredFrames(capture).map((row) => ({ ...row, frame: Frame.of(row.bytes) }));
    const announcement = frames[0].frame;
    t.deepEqual(readAnnouncement(announcement), { name: board.name, count: parts.length });
    t.true(isStockAnnouncement(announcement) && !readIdentity(announcement));
    const repliesOn = (channel) =>
      frames.flatMap((row, i) =>
        row.channel === channel && row.from === "master" && frames[i + 1]
          ? [[parts[row.bytes[0]], frames[i + 1].frame]]
          : [],
      );
    t.deepEqual(
      repliesOn(20)
        .slice(0, parts.length)
        .map(([, frame]) => readDescriptor(frame)),
      parts.map(({ index, name, type, isActuator, isInterrupt }) => ({
        index,
        name,
        type,
        isActuator,
        isInterrupt,
      })),
    );
    t.true(repliesOn(30).length >= 6);
    for (const [part, frame] of repliesOn(30))
      t.is(readReading(frame, part.type, part === parts.at(-1)), part.value);
  });

  test(`the stock board's model, played the master's side of ${capture}.tsv, gives the board's side`, (t) => {
    const world = new World();
    world.addBoard(readBoard(board), { crystalPpm: 0 });
    const rows = readCapture(capture);
    const expected = rows.filter(({ from }) => from === "board");
    const seen = [];
    const play = (row, frame) =>
      world.air.transmit("recording", {
        rateKbps: 1000,
        crcBytes: 2,
        noAck: false,
        isDynamic: false,
        channel: row.channel,
        pid: row.pid,
        address: row.bytes ? "f0f0f0f0e1" : frame.address,
        isAck: !row.bytes,
        payload: row.bytes ?? new Uint8Array(0),
      });
    // The master's frames are timed from the board's last one, so that small errors do not add up.
    world.air.observers.add((frame) => {
      if (frame.sender === "recording") return;
      const row = expected[seen.push(frame) - 1];
      for (let i = rows.indexOf(row) + 1; row && rows[i]?.from === "master"; i++)
        world.timeline.after(rows[i].startUs - row.startUs + frame.startUs - frame.endUs, () =>
          play(rows[i], frame),
        );
    });
    world.runUntil(() => seen.length >= expected.length, 5000);

    t.deepEqual(
      seen.map(({ channel, isAck }) => [channel, isAck]),
      expected.map(({ channel, bytes }) => [channel, !bytes]),
    );
    seen.forEach((frame, i) => {
      const { bytes, channel, startUs } = expected[i];
      const command = rows
        .slice(0, rows.indexOf(expected[i]))
        .findLast((row) => row.from === "master" && row.bytes)?.bytes[0];
      // The rest is stray memory.
      const meaningful =
        channel === 30
          ? ({ text: 5, double: 4, float: 4, u32: 4, i32: 4, u16: 2, i16: 2 }[parts[command].type] ?? 1)
          : bytes?.[0] === 1
            ? 1
            : 32;
      if (bytes) t.deepEqual([...frame.payload.subarray(0, meaningful)], [...bytes.subarray(0, meaningful)]);
      if (i === 0) return;
      const errorUs = frame.startUs - seen[i - 1].startUs - (startUs - expected[i - 1].startUs);
      t.true(Math.abs(errorUs) <= 120, `frame ${i} is ${Math.round(errorUs)} µs off`);
    });
  });
}
