import test from "ava";
import { ADDRESS, Bench, finish, readAll, sendAndWait } from "../support/radios.js";

const mismatches = {
  channel: [[0, 125], 40],
  dataRateKbps: [[250, 2000], 1000],
  crcBytes: [[1], 2],
  width: [[1, 31], 32],
};
for (const [option, [values, other]] of Object.entries(mismatches))
  for (const value of values)
    test(`${option} ${value} reaches a receiver with the same, and no other`, (t) => {
      const [sender, receiver] = new Bench().pair({ [option]: value });
      t.is(sendAndWait(sender, [7]), "sent");
      t.is(readAll(receiver)[0][0], 7);
      receiver.configure({ [option]: other });
      receiver.listen();
      t.is(sendAndWait(sender, [8]), "failed");
      t.deepEqual(readAll(receiver), []);
    });

for (const [dataRateKbps, frameUs, ackUs] of [
  [250, 1316, 292],
  [1000, 329, 73],
  [2000, 164.5, 36.5],
])
  test(`at ${dataRateKbps} kbps a frame and its acknowledgement take the datasheet's time`, (t) => {
    const bench = new Bench();
    const [sender] = bench.pair({ dataRateKbps });
    const frames = bench.frames();
    sendAndWait(sender, [1]);
    t.deepEqual(
      frames.map(({ startUs, endUs }) => endUs - startUs),
      [frameUs, ackUs],
    );
    t.is(frames[1].startUs - frames[0].endUs, 130);
  });

test("each power level reaches the chip", (t) => {
  const [sender] = new Bench().pair();
  for (const powerDbm of [-18, -12, -6, 0]) {
    sender.configure({ powerDbm });
    t.is(sender.chip.radio.registers.powerDbm, powerDbm);
    t.is(
      sendAndWait(sender, [1]),
      powerDbm === 0 ? "failed" : "sent",
      "the fourth finds the receiver's FIFO full",
    );
  }
});

for (const addressBytes of [3, 4, 5])
  test(`${addressBytes}-byte addresses`, (t) => {
    const [sender, receiver] = new Bench().pair({ addressBytes, width: 1 });
    t.is(sendAndWait(sender, [1]), "sent");
    sender.setDestination(ADDRESS.slice(0, addressBytes).with(-1, 99));
    t.is(sendAndWait(sender, [2]), "failed");
    t.deepEqual(readAll(receiver), [[1]]);
  });

test("no CRC, without acknowledgements", (t) => {
  const [sender, receiver] = new Bench().pair({ crcBytes: 0, autoAck: false, width: 2 });
  t.is(sendAndWait(sender, [1, 2]), "sent");
  t.deepEqual(readAll(receiver), [[1, 2]]);
});

test("six pipes, each with its own width and acknowledgement", (t) => {
  const bench = new Bench();
  const pipes = [0, 1, 2, 3, 4, 5].map((n) => ({
    address: [10 + n, n ? 2 : 9, 3, 4, 5],
    width: n === 5 ? "dynamic" : n + 1,
    autoAck: n !== 2,
  }));
  const receiver = bench.radio({ pipes });
  receiver.listen();
  pipes.forEach(({ address, width }, n) => {
    const payload = Array(n + 1).fill(n);
    t.is(
      sendAndWait(bench.radio({ destination: address, width, retries: 0 }), payload),
      n === 2 ? "failed" : "sent",
    );
    t.deepEqual(readAll(receiver), [payload]);
    t.is(receiver.pipe, n);
  });
});

test("a radio that listens on pipe 0 still hears its own acknowledgements", (t) => {
  const bench = new Bench();
  const other = [9, 9, 9, 9, 9];
  const a = bench.radio({ width: 1, destination: ADDRESS, pipes: [{ address: other }] });
  const b = bench.radio({ width: 1, destination: other, pipes: [{ address: ADDRESS }] });
  for (const [round, [from, to]] of [
    [a, b],
    [b, a],
    [a, b],
  ].entries()) {
    to.listen();
    t.is(sendAndWait(from, [round]), "sent");
    t.deepEqual(readAll(to), [[round]]);
  }
  t.is(a.chip.writesWhileActive + b.chip.writesWhileActive, 0);
});

test("dynamic payloads keep their length", (t) => {
  const [sender, receiver] = new Bench().pair({ width: "dynamic" });
  const payloads = [[1], [1, 2, 3], Array(32).fill(9)];
  for (const payload of payloads) sendAndWait(sender, payload);
  t.deepEqual(readAll(receiver), payloads);
});

test("acknowledgement payloads come back in order, three at most", (t) => {
  const [sender, receiver] = new Bench().pair({ width: "dynamic", ackPayloads: true });
  t.deepEqual(
    [1, 2, 3, 4].map((n) => receiver.queueAckPayload(1, [n, n])),
    [true, true, true, false],
  );
  for (const n of [1, 2, 3]) {
    t.is(sendAndWait(sender, [n]), "sent");
    t.deepEqual([readAll(sender), readAll(receiver)], [[[n, n]], [[n]]]);
  }
});

test("an acknowledgement payload that was not collected is not sent as data", (t) => {
  const bench = new Bench();
  const [sender, receiver] = bench.pair(
    { width: "dynamic", ackPayloads: true },
    { destination: [9, 9, 9, 9, 9], retries: 0 },
  );
  receiver.queueAckPayload(1, [5]);
  const frames = bench.frames();
  sendAndWait(receiver, [6]);
  t.deepEqual(
    frames.map(({ payload }) => [...payload]),
    [[6]],
  );
  t.deepEqual(readAll(sender), []);
});

test("250 µs between retries fits a 5-byte acknowledgement payload at 1 Mbps, and not 6", (t) => {
  for (const [length, state] of [
    [5, "sent"],
    [6, "failed"],
  ]) {
    const [sender, receiver] = new Bench().pair({ width: "dynamic", ackPayloads: true, retryDelayUs: 250 });
    receiver.queueAckPayload(1, Array(length).fill(1));
    t.is(sendAndWait(sender, [1]), state);
  }
});

test("a no-acknowledge send goes out once, and is not acknowledged", (t) => {
  const bench = new Bench();
  const [sender, receiver] = bench.pair({ noAckSends: true, width: 1 });
  const frames = bench.frames();
  t.is(sendAndWait(sender, [3], { ack: false }), "sent");
  bench.run(2);
  t.is(frames.length, 1);
  t.deepEqual(readAll(receiver), [[3]]);
});

test("a payload is reused with its packet id, so only a new receiver takes it", (t) => {
  const bench = new Bench();
  const [sender, first] = bench.pair({ width: 1 });
  sendAndWait(sender, [4]);
  const frames = bench.frames();
  sender.resend();
  t.is(finish(sender), "sent");
  t.deepEqual(
    frames[0].receptions.map(({ result }) => result),
    ["duplicate"],
  );
  first.standby();
  const second = bench.radio({ width: 1, pipes: [undefined, { address: ADDRESS }] });
  second.listen();
  sender.resend();
  finish(sender);
  sendAndWait(sender, [5]);
  bench.run(5);
  t.deepEqual([readAll(first), readAll(second)], [[[4]], [[4], [5]]]);
});

test("a stream through the FIFO arrives whole and in order, through loss", (t) => {
  const bench = new Bench();
  const [sender, receiver] = bench.pair({ width: 1, retries: 1, retryDelayUs: 250 });
  bench.air.lossPercent = 25;
  const got = [];
  let [refusals, failures] = [0, 0];
  const tend = () => {
    got.push(...readAll(receiver).flat());
    const state = sender.sendState();
    if (state === "failed" && ++failures) sender.resend();
    return state;
  };
  for (let n = 0; n < 100; n++) while (!sender.send([n]) && ++refusals) tend();
  while (tend() !== "sent");
  t.deepEqual([...got, ...readAll(receiver).flat()], [...Array(100).keys()]);
  t.true(refusals > 0 && failures > 0);
});

test("retries follow the settings, and the counters count them", (t) => {
  const bench = new Bench();
  const [sender] = bench.pair({ retries: 3, retryDelayUs: 1000 });
  const frames = bench.frames();
  bench.air.drops = () => frames.length < 2;
  t.is(sendAndWait(sender, [1]), "sent");
  t.is(frames[1].startUs - frames[0].endUs, 1130);
  t.deepEqual([sender.retriesUsed, sender.payloadsLost], [2, 0]);
  bench.air.lossPercent = 100;
  sender.setRetries(5, 500);
  t.is(sendAndWait(sender, [2]), "failed");
  t.deepEqual([sender.retriesUsed, sender.payloadsLost], [5, 1]);
  sender.setChannel(1);
  t.is(sender.payloadsLost, 0);
});

test("ignoring acknowledgements uses every retry, and the receiver keeps one copy", (t) => {
  const [sender, receiver] = new Bench().pair({ retries: 4, width: 1 });
  sender.ignoreAcks();
  t.is(sendAndWait(sender, [1]), "failed");
  sender.flushSends();
  sender.setDestination(ADDRESS);
  t.is(sendAndWait(sender, [2]), "sent");
  t.deepEqual(readAll(receiver), [[1], [2]]);
});

test("a pipe whose acknowledgements are paused overhears every copy, until they resume", (t) => {
  const [sender, receiver] = new Bench().pair({ retries: 1, width: 1 });
  receiver.pauseAcks(1);
  receiver.listen();
  t.is(sendAndWait(sender, [1]), "failed");
  sender.flushSends();
  receiver.resumeAcks();
  receiver.listen();
  t.is(sendAndWait(sender, [2]), "sent");
  t.deepEqual(readAll(receiver), [[1], [1], [2]]);
  t.throws(() => receiver.pauseAcks(0), { message: /pipe must be/ });
  t.throws(() => new Bench().pair({ width: "dynamic" })[1].pauseAcks(1), { message: /dynamic width/ });
});

for (const masked of ["interruptOnReceived", "interruptOnSent", "interruptOnFailed"])
  test(`${masked}: false keeps that event, and only that, off the IRQ wire`, (t) => {
    const seen = new Set();
    let sendEvent = "interruptOnSent";
    const [sender, receiver] = new Bench().pair(
      { [masked]: false, onInterrupt: () => seen.add(sendEvent) },
      { onInterrupt: () => seen.add("interruptOnReceived") },
    );
    sendAndWait(sender, [1]);
    receiver.standby();
    sendEvent = "interruptOnFailed";
    sendAndWait(sender, [2]);
    t.is(seen.size, 2);
    t.false(seen.has(masked));
  });

test("a radio that is powered down hears nothing, and keeps its settings", (t) => {
  const bench = new Bench();
  const [sender, receiver] = bench.pair({ width: 1, retries: 0 });
  receiver.powerDown();
  receiver.listen();
  t.is(sendAndWait(sender, [1]), "failed");
  receiver.powerUp();
  bench.run(5);
  receiver.listen();
  sender.resend();
  t.is(finish(sender), "sent");
  t.deepEqual(readAll(receiver), [[1]]);
});

test("a constant carrier shows on its channel alone, until it is stopped", (t) => {
  const bench = new Bench();
  const [sender, receiver] = bench.pair({ channel: 50 });
  const detects = (channel) => {
    receiver.setChannel(channel);
    receiver.listen();
    bench.run(0.2);
    return receiver.carrierDetected;
  };
  sender.startCarrier();
  t.deepEqual([detects(50), detects(60)], [true, false]);
  sender.stopCarrier();
  t.false(detects(50));
  t.is(sendAndWait(sender, [1]), "sent");
});

test("the older chip is told apart, has its features unlocked once, and refuses what it lacks", (t) => {
  const bench = new Bench();
  const options = { width: "dynamic", pipes: [undefined, { address: ADDRESS }] };
  const old = bench.radio(options, bench.socket({ profile: { isPlus: false } }));
  const plus = bench.radio({ width: "dynamic", destination: ADDRESS });
  old.reset();
  bench.run(5);
  old.listen();
  sendAndWait(plus, [1, 2]);
  t.deepEqual([old.isPlus, plus.isPlus, readAll(old)], [false, true, [[1, 2]]]);
  t.throws(() => old.configure({ dataRateKbps: 250 }), { message: /needs the plus chip/ });
  t.throws(() => old.startCarrier(), { message: /needs the plus chip/ });
});

test("the dump gives each register with its meaning", (t) => {
  const [sender] = new Bench().pair({ channel: 40, dataRateKbps: 2000, powerDbm: -12 });
  const lines = sender.dump().split("\n");
  t.is(lines.length, 26);
  for (const line of [
    "RF_CH       28  channel 40, 2440 MHz",
    "RF_SETUP    0a  2000 kbps, -12 dBm",
    "TX_ADDR     01 02 03 04 05",
    "SETUP_RETR  5f  15 retries, 1500 µs apart",
  ])
    t.true(lines.includes(line), line);
});

test("two radios share one SPI bus, which closing one leaves open", (t) => {
  const bench = new Bench();
  const first = bench.socket();
  const spi = Object.assign(new first.options.spi.io({ hz: 4e6 }), { close: () => t.fail() });
  const sender = bench.radio({ spi, width: 1, destination: ADDRESS }, first);
  const receiver = bench.radio(
    { spi, width: 1, pipes: [undefined, { address: ADDRESS }] },
    bench.socket({ wiring: first.wiring }),
  );
  receiver.listen();
  t.is(sendAndWait(sender, [6]), "sent");
  sender.close();
  sender.close();
  t.deepEqual(readAll(receiver), [[6]]);
});
