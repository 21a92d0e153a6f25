import test from "ava";
import { CLIMATE, doorBoards, LAB } from "../support/boards.js";
import { network } from "../support/simulation.js";

const isCommand = ({ sender, isAck, channel }) => sender === "master" && !isAck && channel > 20;

test("an interrupt sensor is polled every 50 ms, the others every 5 s, and nothing past the last", (t) => {
  const sim = network([CLIMATE]);
  sim.run(1000);
  const frames = sim.record((frame) => isCommand(frame) && frame.receptions[0]?.result === "received");
  sim.run(20_000);
  const [temp, hum, door, beyond] = [0, 1, 2, 3].map(
    (index) => frames.filter(({ payload }) => Math.min(payload[0], 3) === index).length,
  );
  t.deepEqual([temp, hum, beyond], [4, 4, 0]);
  t.true(door >= 390 && door <= 410, `${door} polls`);
});

for (const firmware of ["stock", "generated"]) {
  const quiet = { name: "Quiet", firmware, sensors: [{ name: "n", type: "u8", value: 1 }] };

  test(`a ${firmware} board that is seldom read stays inside its timeout`, (t) => {
    const sim = network([quiet]);
    sim.http("PATCH", "/api/boards/Quiet/sensors/n", { pollMs: 3_600_000 });
    const announcements = sim.record(({ channel }) => channel === 10);
    sim.run(60_000);
    t.true(announcements.length === 0 && sim.board("Quiet").online);
  });

  test(`a fresh reading from a ${firmware} board is taken after the request`, (t) => {
    const sim = network([quiet]);
    for (const value of [2, 3, 4]) {
      sim.run(1300);
      sim.boards[0].set("n", value);
      t.is(sim.http("POST", "/api/boards/Quiet/sensors/n/read").json.value, value);
    }
    sim.boards[0].powerOff();
    t.like(sim.http("POST", "/api/boards/Quiet/sensors/n/read"), {
      status: 409,
      json: { error: '"Quiet" is offline; check its power and range' },
    });
  });
}

test("a stock board's stale value is polled again, and its age is honest", (t) => {
  const sim = network([{ name: "S", sensors: [{ name: "n", type: "u32" }] }]);
  const ages = [];
  for (let i = 0; i < 1200; i++) {
    sim.boards[0].set("n", Math.round(sim.nowMs));
    sim.run(10);
    const { value, sampledAt } = sim.board("S").point("n");
    if (value) t.true(sampledAt < value + 15, "the value is older than it says");
    if (value) ages.push(sim.nowMs - value);
  }
  t.true(Math.max(...ages) < 5100);
});

test("a slow stock sensor neither jams its board, nor lends its value to another, nor holds up the rest", (t) => {
  const slow = {
    name: "Slow",
    sensors: [
      { name: "a", type: "u8", value: 1, slowMs: 750 },
      { name: "b", type: "u8", value: 2 },
      { name: "door", type: "u8", value: 3, interrupt: true },
    ],
  };
  const sim = network([slow, ...doorBoards(1)]);
  const changes = ["a", "b", "door"].map((name) => sim.watch("Slow", name));
  const announcements = sim.record(({ channel }) => channel === 10);
  for (let i = 0; i < 60; i++) {
    sim.boards[1].set("door", i % 2 === 0);
    t.true(sim.until(() => sim.value("Door0", "door") === (i % 2 === 0)) < 150);
    sim.run(500);
  }
  t.deepEqual([changes.flat(), announcements.length, sim.board("Slow").online], [[], 0, true]);
  t.true(sim.get("/api/boards/Slow").sensors.every(({ ageMs }) => ageMs < 10_000));
});

test("a stock board that turns slow late jams once, and is then treated with care", (t) => {
  const sim = network([CLIMATE]);
  sim.run(8000);
  sim.boards[0].description.parts[0].slowMs = 2200;
  sim.run(40_000);
  const announcements = sim.record(({ channel }) => channel === 10);
  sim.run(60_000);
  t.true(announcements.length === 0 && sim.board("Climate").online);
});

for (const options of [
  { spiCostUs: 0 },
  { spiCostUs: 60 },
  { spiCostUs: 200 },
  { spiCostUs: 200, hasIrqWire: false },
])
  test(`no turn holds the event loop for 5 ms of virtual time, with ${JSON.stringify(options)}`, (t) => {
    const sim = network([...doorBoards(4), LAB], options);
    sim.air.lossPercent = 20;
    sim.boards[0].powerOff();
    sim.masterChip.brownOut();
    sim.http("PATCH", "/api/settings", { interruptPollMs: 10, powerDbm: -6 });
    sim.http("POST", "/api/rescan");
    sim.run(8000);
    t.true(sim.processor.clock.longestTurnUs < 5000);
    t.is(sim.masterChip.radio.registers.powerDbm, -6);
  });

test("new boards are heard, and slow sensors read, while polling takes all the time there is", (t) => {
  const sim = network(doorBoards(8));
  sim.configure({ interruptPollMs: 10 });
  sim.add({ name: "Late", sensors: [{ name: "n", type: "u8", value: 5 }] });
  sim.add(LAB);
  t.notThrows(() => sim.settle());
});

test("a generated board moves off a channel that loses frames, without joining again", (t) => {
  const sim = network([LAB]);
  const { channel } = sim.board("Lab");
  sim.air.interference.add({ from: channel, to: channel, dutyPercent: 45, isWeak: true });
  const announcements = sim.record((frame) => frame.channel === 10);
  sim.until(() => sim.board("Lab").channel !== channel);
  sim.run(3000);
  t.true(sim.board("Lab").online && sim.board("Lab").lossPercent < 5 && announcements.length === 0);
});

test("a stock board leaves a channel that loses frames at its next join", (t) => {
  const sim = network([CLIMATE]);
  const { channel } = sim.board("Climate");
  sim.air.interference.add({ from: channel, to: channel, dutyPercent: 45, isWeak: true });
  sim.run(20_000);
  t.is(sim.board("Climate").channel, channel);
  sim.boards[0].powerOff();
  sim.boards[0].powerOn();
  sim.until(() => sim.board("Climate").channel !== channel && sim.board("Climate").online);
  t.regex(sim.logText, /is bad for "Climate"/);
});

for (const isWeak of [false, true])
  test(`boards escape a channel that is fully jammed by a ${isWeak ? "signal too weak to detect" : "carrier"}`, (t) => {
    const sim = network([CLIMATE, LAB]);
    for (const { channel } of sim.app.table.boards)
      sim.air.interference.add({ from: channel, to: channel, dutyPercent: 100, isWeak });
    sim.run(5000);
    t.notThrows(() => sim.settle(40_000));
  });

test("one outage does not move a board", (t) => {
  const sim = network([LAB]);
  const { channel } = sim.board("Lab");
  sim.air.lossPercent = 100;
  sim.run(4000);
  sim.air.lossPercent = 0;
  sim.run(20_000);
  t.like(sim.board("Lab"), { channel, online: true });
});
