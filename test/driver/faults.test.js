import test from "ava";
import { ADDRESS, Bench, readAll, sendAndWait } from "../support/radios.js";

for (const [fault, code] of [
  [{ misoStuckAt: 0 }, "miso-low"],
  [{ misoStuckAt: 0xff }, "miso-high"],
  [{ mosiIsCut: true }, "miso-low"],
  [{ misoStuckAt: 0x0e }, "garbled"],
])
  test(`${JSON.stringify(fault)} is named ${code} at the start`, (t) => {
    const bench = new Bench();
    const socket = bench.socket();
    Object.assign(socket.wiring, fault);
    t.throws(() => bench.radio({}, socket), { name: "RadioFault", code });
  });

test("a cut CE wire ends a send with a fault, not a hang", (t) => {
  const [sender] = new Bench().pair();
  sender.wiring.ceIsCut = true;
  t.throws(() => sendAndWait(sender, [1]), { code: "ce" });
});

test("a dead MISO wire is not read as payloads", (t) => {
  const [, receiver] = new Bench().pair();
  receiver.wiring.misoStuckAt = 0;
  t.throws(() => readAll(receiver), { code: "miso-low" });
});

test("a brown-out is noticed, and reset mends it", (t) => {
  const bench = new Bench();
  const [sender] = bench.pair();
  sender.verify();
  sender.chip.brownOut();
  t.throws(() => sender.verify(), { code: "lost-settings" });
  sender.reset();
  bench.run(5);
  t.is(sendAndWait(sender, [1]), "sent");
});

for (const width of [0, 33])
  test(`a dynamic width of ${width} is flushed and counted (field report 5)`, (t) => {
    const [sender, receiver] = new Bench().pair({ width: "dynamic" });
    sendAndWait(sender, [1]);
    receiver.chip.wrongWidth = width;
    t.deepEqual(readAll(receiver), []);
    sendAndWait(sender, [2]);
    t.deepEqual([readAll(receiver), receiver.badWidths], [[[2]], 1]);
  });

test("a clone that inverts NO_ACK takes dynamic payloads without acknowledging, and fixed ones properly", (t) => {
  for (const [width, state] of [
    ["dynamic", "failed"],
    [1, "sent"],
  ]) {
    const bench = new Bench();
    const clone = bench.radio(
      { width, pipes: [undefined, { address: ADDRESS }] },
      bench.socket({ profile: { invertsNoAck: true } }),
    );
    clone.listen();
    t.is(sendAndWait(bench.radio({ width, destination: ADDRESS }), [1]), state);
    t.deepEqual(readAll(clone), [[1]]);
  }
});

test("an option that is out of range is refused by name, and changes nothing", (t) => {
  const [radio] = new Bench().pair();
  const before = radio.dump();
  const pipe = { address: ADDRESS };
  for (const [changes, message] of [
    [{ channel: 126 }, /channel/],
    [{ channel: 1.5 }, /channel/],
    [{ channel: "5" }, /channel/],
    [{ chanel: 5 }, /no option "chanel"/],
    [{ dataRateKbps: 500 }, /dataRateKbps/],
    [{ powerDbm: 7 }, /powerDbm/],
    [{ crcBytes: 0 }, /needs crcBytes/],
    [{ addressBytes: 3 }, /destination must have 3/],
    [{ destination: [1, 2, 3, 4, 256] }, /destination/],
    [{ retries: 16 }, /retries/],
    [{ retryDelayUs: 300 }, /multiple of 250/],
    [{ dataRateKbps: 250, retryDelayUs: 250 }, /500 or more/],
    [{ width: 33 }, /width/],
    [{ width: "dynamic", autoAck: false }, /needs autoAck/],
    [{ ackPayloads: true }, /dynamic/],
    [{ pipes: Array(7).fill(pipe) }, /6 pipes/],
    [{ pipes: [pipe, {}] }, /pipes\[1\].address/],
    [{ pipes: [pipe, pipe, { address: [9, 9, 3, 4, 5] }] }, /first byte/],
    [{ interruptOnSent: 0 }, /interruptOnSent/],
  ])
    t.throws(() => radio.configure({ channel: 9, ...changes }), { instanceOf: RangeError, message });
  t.throws(() => radio.send(new Uint8Array(33)), { message: /length/ });
  t.throws(() => radio.send([1], { ack: false }), { message: /noAckSends/ });
  t.is(radio.dump(), before);
});
