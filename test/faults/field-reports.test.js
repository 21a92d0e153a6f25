// Faults that users of similar gateways have met. docs/faults.md lists them by these numbers;
// those about the web, MQTT and storage are tested beside those features.
import test from "ava";
import { W_REGISTER, W_TX_PAYLOAD } from "../../dist/hosts/simulator/radio/chip.js";
import { CLIMATE, doorBoards, LAB } from "../support/boards.js";
import { network, TestSimulation } from "../support/simulation.js";

/** Changes each door in turn, and returns the longest time that a change took to arrive. */
function doorLatency(sim, boards = sim.boards, rounds = 2) {
  let worst = 0;
  for (let round = 0; round < rounds; round++)
    for (const board of boards) {
      board.set("door", !board.get("door"));
      worst = Math.max(
        worst,
        sim.until(() => sim.value(board.name, "door") === board.get("door")),
      );
    }
  return worst;
}

test("1: four and eight boards in turn never get a command that looks like a retry", (t) => {
  for (const count of [4, 8]) {
    const sim = network(doorBoards(count));
    const dropped = sim.record(
      ({ sender, receptions }) => sender === "master" && receptions[0]?.result === "duplicate",
    );
    t.true(doorLatency(sim) < 150);
    t.is(dropped.length, 0);
  }
});

test("1: equal replies that the master's radio drops are asked for again", (t) => {
  const dropped = [1, 2, 3].flatMap((seed) => {
    const sim = network(doorBoards(8), { seed });
    for (const board of sim.boards) board.hasConstantPadding = true;
    const frames = sim.record(
      ({ receptions }) => receptions[0]?.by === "master" && receptions[0].result === "duplicate",
    );
    sim.run(500);
    t.true(doorLatency(sim) < 250);
    return frames;
  });
  t.true(dropped.length > 0);
});

test("1: an equal reply that is dropped just after a restart is asked for again soon", (t) => {
  const dropped = [1, 2, 3].flatMap((seed) => {
    const sim = network(doorBoards(8), { seed });
    for (const board of sim.boards) board.hasConstantPadding = true;
    sim.run(2000);
    sim.cutMasterPower(true);
    const frames = sim.record(
      ({ receptions }) => receptions[0]?.by === "master" && receptions[0].result === "duplicate",
    );
    sim.run(2000);
    sim.startMaster();
    t.true(sim.until(() => sim.app.table.boards.every((board) => board.online)) < 1000);
    return frames;
  });
  t.true(dropped.length > 0);
});

for (const deafMs of [1, 8, 20])
  test(`2: a board that is deaf for ${deafMs} ms after sending, and a master whose CE cuts acknowledgements`, (t) => {
    const sim = network([], { masterChip: { ceAbortsAck: true }, spiCostUs: 0 });
    sim.add(CLIMATE).extraDeafUs = deafMs * 1000;
    sim.settle();
    const cut = sim.record(({ spoiled }) => spoiled === "cut short");
    t.true(doorLatency(sim, sim.boards, 10) < 200);
    t.deepEqual([sim.value("Climate", "temp"), sim.value("Climate", "hum"), cut.length], [21.5, 40.25, 0]);
  });

test("3: requests whose acknowledgements are lost still get the right values", (t) => {
  const sim = network([CLIMATE, LAB]);
  sim.configure({ pollMs: 100 });
  const strays = [sim.watch("Climate", "temp"), sim.watch("Climate", "hum"), sim.watch("Lab", "temp")];
  sim.air.ackLossPercent = 50;
  t.true(doorLatency(sim, sim.boards, 40) < 2000);
  t.deepEqual(strays.flat(), []);
  t.is(sim.http("PUT", "/api/boards/Lab/actuators/fan", { value: true }).status, 200);
});

test("4: clones that invert NO_ACK work, and data without acknowledgements has its own diagnosis", (t) => {
  const sim = network([CLIMATE, LAB], { profile: { invertsNoAck: true } });
  t.true(doorLatency(sim) < 150);
  sim.air.drops = ({ isAck }, receiver) => isAck && receiver === "master";
  sim.run(3000);
  t.regex(sim.logText, /Data arrives from .*, but acknowledgements do not/);
});

test("6: a flood on the registration channel starves neither polling nor HTTP", (t) => {
  const sim = network(doorBoards(2));
  let pid = 0;
  const flood = () => {
    const payload = Uint8Array.from({ length: 32 }, (_, i) =>
      i < 4 ? 65 + sim.random.below(26) : Number(i === 20),
    );
    sim.air.transmit("flood", {
      channel: 10,
      rateKbps: 1000,
      address: "f0f0f0f0d2",
      crcBytes: 2,
      pid: pid++ & 3,
      noAck: false,
      isAck: false,
      payload,
    });
    sim.timeline.after(700, flood);
  };
  flood();
  t.true(doorLatency(sim, sim.boards, 20) < 200);
  t.is(sim.get("/api/boards").boards.length, 2);
});

test("7: a command for a dead board never reaches a live one", (t) => {
  const sim = network(
    ["Dead", "Live"].map((name) => ({
      name,
      firmware: "stock",
      sensors: CLIMATE.sensors,
      actuators: LAB.actuators,
    })),
  );
  sim.boards[1].onApplied = () => t.fail();
  sim.boards[0].powerOff();
  t.true(sim.http("PUT", "/api/boards/Dead/actuators/fan", { value: true }).status >= 400);
  t.true(doorLatency(sim, [sim.boards[1]]) < 150);
});

test("8: lost and empty interrupts cost no readings, and the lost ones are counted", (t) => {
  const sim = network(doorBoards(2));
  sim.run(500);
  t.is(sim.get("/api/status").radio.lostInterrupts, 0);
  for (const isLow of [true, false, true, false]) sim.masterChip.onIrq(isLow);
  sim.processor.wiring.irqIsCut = true;
  t.true(doorLatency(sim) < 150);
  t.true(sim.get("/api/status").radio.lostInterrupts > 0);
});

for (const [fault, code] of [
  [{ misoStuckAt: 0 }, "miso-low"],
  [{ misoStuckAt: 0xff }, "miso-high"],
  [{ ceIsCut: true }, "ce"],
])
  for (const when of ["at the start", "in service"])
    test(`9: ${code} ${when} is named, makes no phantom boards, and heals`, (t) => {
      const sim = new TestSimulation();
      sim.add(CLIMATE);
      sim.startMaster();
      if (when === "in service") sim.settle();
      const known = sim.app.table.boards.length;
      Object.assign(sim.processor.wiring, fault);
      sim.run(5000);
      t.like(sim.get("/api/status"), {
        radio: { state: "fault", fault: { code }, resets: 1 },
        boards: { known, online: 0 },
      });
      Object.assign(sim.processor.wiring, { misoStuckAt: undefined, ceIsCut: false });
      sim.settle(3000);
    });

const healable = {
  "a brown-out": [({ masterChip }) => masterChip.brownOut(), "resets"],
  "a stuck RX FIFO": [({ masterChip }) => (masterChip.rxIsStuck = true), "fifoFlushes"],
  "a stuck TX FIFO": [({ masterChip }) => (masterChip.radio.txIsStuck = true), "resets"],
  "a module that is unplugged and put back": [
    (sim) => {
      sim.masterChip.powerOff();
      sim.run(4000);
      sim.masterChip.powerOn();
    },
    "resets",
  ],
};
for (const [title, [cause, counter]] of Object.entries(healable))
  test(`10: after ${title}, readings resume within 2 s and the event is counted`, (t) => {
    const sim = network([CLIMATE, LAB]);
    for (let i = 0; i < 12; i++) {
      sim.run(sim.random.between(100, 200));
      const before = sim.get("/api/status").radio[counter];
      cause(sim);
      for (const board of sim.boards) board.set("door", i % 2 === 0);
      sim.until(() => sim.boards.every(({ name }) => sim.value(name, "door") === (i % 2 === 0)), 2000);
      sim.run(100);
      t.true(sim.get("/api/status").radio[counter] > before);
    }
  });

test("10: a supply that fails at full power gets the advice that cures it", (t) => {
  const sim = network([CLIMATE]);
  const { radio } = sim.masterChip;
  radio.onTransmit = () => radio.registers.powerDbm === 0 && sim.masterChip.brownOut();
  sim.run(2000);
  t.regex(sim.get("/api/status").radio.fault.message, /capacitor.*lower the radio power/);
  sim.http("PATCH", "/api/settings", { powerDbm: -12 });
  t.true(doorLatency(sim) < 2000);
});

for (const isPlus of [true, false])
  test(`11: the master starts from any state of ${isPlus ? "the plus" : "the older"} chip`, (t) => {
    for (let seed = 1; seed <= 5; seed++) {
      const sim = new TestSimulation({ seed, masterChip: { isPlus } });
      const { masterChip, random } = sim;
      for (let register = 0; register < 30; register++)
        masterChip.command(W_REGISTER + register, random.fill(new Uint8Array(5)));
      for (let i = 0; i < 3; i++) {
        masterChip.command(W_TX_PAYLOAD, [0xf1]);
        masterChip.radio.received.push({ pipe: 1, bytes: random.fill(new Uint8Array(32)) });
      }
      masterChip.radio.flags = 0x70;
      sim.add(CLIMATE);
      sim.startMaster();
      sim.settle();
      t.like(sim.get("/api/status"), { radio: { resets: 0 }, boards: { known: 1, online: 1 } });
    }
  });

test("12: loss and stalls that come with Wi-Fi traffic show as loss, not as boards going offline", (t) => {
  const sim = network([CLIMATE, LAB]);
  const { clock } = sim.processor;
  for (let i = 0; i < 100; i++) {
    sim.air.lossPercent = 70;
    clock.post(() => clock.spin(40));
    sim.get("/api/boards");
    sim.run(60);
    sim.air.lossPercent = 0;
    sim.run(100);
  }
  t.notRegex(sim.logText, /offline/);
  t.true(sim.get("/api/boards").boards.every(({ link }) => link.lossPercent > 10));
});

for (const [title, kill] of [
  ["are off", (board) => board.powerOff()],
  ["acknowledge and never answer", (board) => (board.isMute = true)],
])
  test(`13: eight of ten boards that ${title} do not starve the other two`, (t) => {
    const sim = network(doorBoards(10));
    sim.boards.slice(2).forEach(kill);
    t.true(doorLatency(sim, sim.boards.slice(0, 2), 150) < 170);
    t.is(sim.get("/api/status").boards.online, 2);
  });

test("14: a stream of commands starves no poll, and a board that is off since the start is not online", (t) => {
  const sim = network([LAB, { ...LAB, name: "Old", firmware: "stock" }, { ...LAB, name: "Off" }]);
  sim.run(1000);
  sim.boards[2].powerOff();
  sim.startMaster();
  const outcomes = new Set();
  let gapUs = 4000;
  const pester = () => {
    for (const { name, points } of sim.app.table.boards)
      sim.app.commands.set(points[2], sim.random.chance(50), (outcome) => outcomes.add(`${name} ${outcome}`));
    sim.timeline.after(gapUs, pester);
  };
  sim.run(1500);
  pester();
  t.true(doorLatency(sim, sim.boards.slice(0, 2), 20) < 200);
  gapUs = 50_000;
  t.true(doorLatency(sim, sim.boards.slice(0, 2)) < 200);
  t.deepEqual([...outcomes].filter((outcome) => !outcome.endsWith("replaced")).sort(), [
    "Lab confirmed",
    "Off offline",
    "Old sent",
  ]);
});

for (const seconds of [2, 30])
  test(`15: fifteen boards outlast a ${seconds} s restart with their ids and channels`, (t) => {
    const sim = network([...doorBoards(10), ...[0, 1, 2, 3, 4].map((n) => ({ ...LAB, name: `Lab ${n}` }))]);
    const places = () => sim.app.table.boards.map(({ id, channel }) => [id, channel]);
    const before = places();
    sim.run(1000);
    sim.cutMasterPower(true);
    sim.run(seconds * 1000);
    sim.startMaster();
    sim.until(() => sim.app.table.boards.every(({ online }) => online), seconds === 2 ? 1000 : 60_000);
    t.deepEqual(places(), before);
    if (seconds === 2) t.is(sim.app.master.state, "scanning");
  });

for (const wrapMs of [2 ** 31, 2 ** 32, 2 ** 32 / 1000])
  test(`22: polls, timeouts, history and uptime carry on past ${wrapMs} ms`, (t) => {
    const sim = network([CLIMATE, LAB], { startMs: Math.round(wrapMs - 5000) });
    t.true(doorLatency(sim, sim.boards, 80) < 150);
    sim.boards[0].powerOff();
    sim.until(() => !sim.board("Climate").online, 3000);
    const { uptimeMs } = sim.get("/api/status");
    t.true(uptimeMs > 10_000 && uptimeMs < 30_000);
    t.true(sim.get("/api/boards/Lab/sensors/door/history").samples.every(({ ageMs }) => ageMs <= uptimeMs));
  });
