import test from "ava";
import { readIntelHex } from "../../dist/hosts/simulator/boards/intel-hex.js";
import { CLIMATE, LAB } from "../support/boards.js";
import { Bench, readAll, sendAndWait } from "../support/radios.js";
import { network } from "../support/simulation.js";

test("the chip resets to the datasheet's values", (t) => {
  const { chip } = new Bench().socket();
  const read = (register, length = 1) => chip.command(register, Array(length).fill(0));
  t.deepEqual(
    [0, 1, 2, 3, 4, 5, 6, 7, 0x0c, 0x0f, 0x11, 0x17].flatMap((r) => read(r)),
    [8, 0x3f, 3, 3, 3, 2, 0x0e, 0x0e, 0xc3, 0xc6, 0, 0x11],
  );
  t.deepEqual(
    [read(0x0a, 5), read(0x0b, 5), read(0x10, 5)],
    [0xe7, 0xc2, 0xe7].map((byte) => Array(5).fill(byte)),
  );
});

test("a CE pulse during power-up is honoured when that ends, and one under 10 µs is not", (t) => {
  for (const [pulseUs, starts] of [
    [15, [1630]],
    [5, []],
  ]) {
    const bench = new Bench();
    const { chip } = bench.socket();
    const frames = bench.frames();
    chip.command(0x24, [0]);
    chip.command(0x20, [0x0e]);
    chip.command(0xa0, [1]);
    chip.setCe(true);
    bench.timeline.advance(pulseUs);
    chip.setCe(false);
    bench.run(5);
    t.deepEqual(
      frames.map(({ startUs }) => startUs),
      starts,
    );
  }
});

test("the fourth equal payload after one that arrived is acknowledged and dropped", (t) => {
  const bench = new Bench();
  const [sender, receiver] = bench.pair({ width: 1, retries: 0 });
  sendAndWait(sender, [1]);
  bench.air.lossPercent = 100;
  for (let i = 0; i < 3; i++) {
    sendAndWait(sender, [1]);
    sender.flushSends();
  }
  bench.air.lossPercent = 0;
  t.is(sendAndWait(sender, [1]), "sent");
  t.deepEqual(readAll(receiver), [[1]]);
});

test("frames that overlap on one channel or its neighbour are lost, and two channels apart are not", (t) => {
  for (const [apart, state] of [
    [0, "failed"],
    [1, "failed"],
    [2, "sent"],
  ]) {
    const bench = new Bench();
    const [sender] = bench.pair({ channel: 40, retries: 0 });
    bench.radio({ channel: 40 + apart, retries: 0 }).send([2]);
    t.is(sendAndWait(sender, [1]), state);
  }
});

test("two queued commands jam a stock board until it rejoins", (t) => {
  const sim = network([{ name: "Slow", sensors: [{ name: "n", type: "u8", slowMs: 750 }] }]);
  const { channel } = sim.board("Slow");
  sim.cutMasterPower();
  sim.run(10);
  const replies = sim.record((frame) => frame.sender === "Slow" && !frame.isAck);
  for (let pid = 0; pid < 20; pid++) {
    sim.air.transmit("test", {
      channel,
      rateKbps: 1000,
      address: "f0f0f0f0e1",
      crcBytes: 2,
      pid: pid & 3,
      noAck: false,
      isAck: false,
      payload: new Uint8Array(32),
    });
    sim.run(pid ? 800 : 10);
  }
  t.deepEqual([...new Set(replies.map((frame) => frame.channel))], [10]);
});

test("a seed decides everything", (t) => {
  const story = (seed) => {
    const sim = network([CLIMATE, LAB], { seed });
    sim.air.lossPercent = 10;
    const frames = sim.record();
    sim.run(300);
    return JSON.stringify(frames);
  };
  t.true(story(5) === story(5) && story(5) !== story(6));
});

test("Intel HEX is read, and what is wrong with it is named", (t) => {
  t.is(readIntelHex(":020000000C945E\r\n\r\n:00000001ff\r\n")[0], 0x940c);
  for (const [text, message] of [
    ["hello", /line 1 is not/],
    [":020000000C945F", /checksum/],
    [":020000000C945E", /cut short/],
    [":028000000C94DE", /beyond/],
    [":00000001FF", /no program/],
  ])
    t.throws(() => readIntelHex(text), { message });
});
