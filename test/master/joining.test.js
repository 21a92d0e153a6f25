import test from "ava";
import { ALL_TYPES, CLIMATE, doorBoards, LAB } from "../support/boards.js";
import { network, TestSimulation } from "../support/simulation.js";

const one = (name, value, firmware = "stock") => ({
  name,
  firmware,
  sensors: [{ name: "n", type: "u16", interrupt: true, value }],
});

for (const firmware of ["stock", "generated"]) {
  test(`a ${firmware} board joins by itself, and all ten types read right`, (t) => {
    const sim = network([
      { name: "All", firmware, sensors: [...ALL_TYPES, { name: "odd", type: "i16", raw: "d08a" }] },
    ]);
    t.deepEqual(
      sim.board("All").points.map(({ value }) => value),
      [...ALL_TYPES.map(({ value }) => value), -30000],
    );
  });

  test(`a silent ${firmware} board goes offline with its values, and gets its own channel back`, (t) => {
    const sim = network([one("A", 1, firmware), one("B", 2)]);
    const { channel } = sim.board("A");
    sim.boards[0].powerOff();
    sim.until(() => !sim.board("A").online, 3000);
    sim.add(one("C", 3));
    sim.run(20_000);
    const { value, ageMs } = sim.get("/api/boards/A").sensors[0];
    t.true(value === 1 && ageMs > 20_000);
    sim.boards[0].powerOn();
    sim.settle();
    t.is(sim.board("A").channel, channel);
  });

  test(`a ${firmware} board that returns with other sensors is described afresh, and keeps its labels`, (t) => {
    const sim = network([{ ...CLIMATE, firmware }]);
    sim.http("PATCH", "/api/boards/Climate/sensors/temp", { label: "Hall" });
    sim.boards[0].powerOff();
    const sensors = [
      { name: "co2", type: "u16", value: 600 },
      { name: "temp", type: "i8", value: 20 },
      { name: "door", type: "bool", value: true },
    ];
    sim.add({ name: "Climate", firmware, sensors }).serial = sim.boards[0].serial;
    sim.until(() => sim.value("Climate", "co2") === 600);
    sim.settle();
    t.deepEqual(
      sim
        .get("/api/boards")
        .boards.flatMap((board) => board.sensors.map(({ name, label, value }) => [name, label, value])),
      [
        ["co2", null, 600],
        ["temp", "Hall", 20],
        ["door", null, true],
      ],
    );
  });

  test(`a second ${firmware} board with the same name is kept apart`, (t) => {
    const sim = network([one("Twin", 1, firmware)]);
    const values = sim.watch("Twin", "n");
    sim.add(one("Twin", 2, firmware));
    sim.settle();
    sim.run(15_000);
    t.deepEqual(
      sim.app.table.boards.map(({ id, points }) => [id, points[0].value]),
      [
        ["Twin", 1],
        ["Twin-2", 2],
      ],
    );
    t.deepEqual(values, [2]);
    t.regex(sim.logText, /Two boards are named "Twin"/);
  });

  test(`while joining is closed, a known ${firmware} board returns and a new one is refused`, (t) => {
    const sim = network([one("Known", 1, firmware)]);
    sim.http("PUT", "/api/joining", { open: false });
    sim.boards[0].powerOff();
    sim.run(4000);
    sim.boards[0].powerOn();
    sim.add(one("New", 2, firmware));
    sim.run(8000);
    t.deepEqual(
      sim.app.table.boards.map(({ name, online }) => [name, online]),
      [["Known", true]],
    );
    t.like(sim.get("/api/status").joining, {
      open: false,
      lastRefusal: { name: "New", reason: "joining is closed" },
    });
    sim.http("PUT", "/api/joining", { open: true });
    t.notThrows(() => sim.settle());
  });
}

test("generated twins with one serial number are separated", (t) => {
  const sim = network([one("Twin", 1, "generated")]);
  sim.add(one("Twin", 2, "generated")).serial = sim.boards[0].serial;
  sim.settle();
  t.deepEqual(
    sim.app.table.boards.map(({ points }) => points[0].value),
    [1, 2],
  );
  t.regex(sim.logText, /same serial number/);
});

test("a stock board that is given a generated sketch keeps its entry", (t) => {
  const sim = network([CLIMATE]);
  sim.boards[0].powerOff();
  sim.add({ ...CLIMATE, firmware: "generated" });
  sim.until(() => sim.board("Climate").firmware === "extended" && sim.board("Climate").online);
  t.is(sim.app.table.boards.length, 1);
});

for (const powerUpUs of [150, 1500, 4500])
  test(`stock boards with a ${powerUpUs} µs radio join, each as itself`, (t) => {
    const sim = network([], { seed: 3 });
    for (let n = 0; n < 8; n++) sim.add(one(`B${n}`, n), { powerUpUs });
    sim.settle(200_000);
    t.true(sim.app.table.boards.every(({ name, points }) => name === `B${points[0].value}`));
  });

test("stock and generated boards that start together all join", (t) => {
  const sim = network([...doorBoards(4), ...[0, 1, 2, 3].map((n) => one(`G${n}`, n, "generated")), LAB]);
  t.is(sim.get("/api/status").boards.online, 9);
  t.is(sim.masterChip.writesWhileActive, 0);
});

test("the scan covers the band, and boards get the quiet channels", (t) => {
  const sim = new TestSimulation();
  sim.air.interference.add({ from: 40, to: 125, dutyPercent: 40 });
  for (const board of doorBoards(6)) sim.add(board);
  sim.startMaster();
  sim.settle();
  const { busyPercent, boards } = sim.get("/api/spectrum");
  t.true(
    busyPercent.slice(40).every((busy) => busy > 0) && busyPercent.slice(21, 40).every((busy) => busy === 0),
  );
  t.deepEqual(boards.map(({ channel }) => channel).sort(), [28, 30, 32, 34, 36, 38]);
});

test("when no channel is left the master says so, and serves the boards that it has", (t) => {
  const sim = network();
  sim.http("PATCH", "/api/settings", { minChannel: 7, maxChannel: 14 });
  for (const board of doorBoards(4)) {
    sim.add(board);
    sim.run(3000);
  }
  t.deepEqual(
    sim.app.table.boards.map(({ channel, online }) => [channel, online]),
    [
      [14, true],
      [12, true],
      [7, true],
    ],
  );
  t.regex(sim.logText, /"Door3" cannot join: no channel is left in 7-14/);
  sim.add(LAB);
  sim.boards[0].set("door", true);
  t.notThrows(
    () => sim.until(() => sim.value("Door0", "door") && sim.board("Lab")?.online),
    "a generated board can still share one",
  );
});

test("64 boards join, and the next is refused visibly", (t) => {
  const sim = network(
    Array.from({ length: 64 }, (_, n) => ({
      name: `G${n}`,
      firmware: "generated",
      sensors: ALL_TYPES.slice(2, 6),
    })),
  );
  sim.add(LAB);
  sim.run(3000);
  t.like(sim.get("/api/status"), {
    boards: { known: 64, online: 64 },
    joining: { lastRefusal: { name: "Lab", reason: "the master has its limit of 64 boards" } },
  });
  t.is(sim.get("/api/readings").readings.length, 256);
});

test("a board that would pass the limit on sensors is refused visibly", (t) => {
  const big = (n) => ({
    name: `G${n}`,
    firmware: "generated",
    sensors: Array.from({ length: 32 }, (_, i) => ({ name: `s${i}`, type: "u32", value: i })),
  });
  const sim = network(Array.from({ length: 10 }, (_, n) => big(n)));
  sim.add(CLIMATE);
  sim.run(2000);
  t.regex(sim.logText, /"Climate" cannot join: the master's limit is 320/);
  t.true([...sim.app.table.points()].every(({ index, value }) => index === value));
});

test("descriptors that make no sense are left out, and repeated names are numbered", (t) => {
  const sim = network();
  const board = sim.add({
    name: "Odd",
    sensors: [0, 1, 2, 3, 4, 5].map((n) => ({ name: `s${n}`, type: "u8", value: n })),
  });
  board.alterDescriptor = ({ bytes }, index) =>
    bytes.set(...[[[77], 20], [[9], 21], [[200], 23], [[]], [[0x33], 1], [[0]]][index]);
  sim.settle();
  t.deepEqual(
    sim.board("Odd").points.map(({ name, value }) => [name, value]),
    [
      ["s3", 3],
      ["s3-2", 4],
      ["point5", 5],
    ],
  );
  t.regex(sim.logText, /"Odd" has 3 .* left out/);
});

test("a board that was stranded on the definition channel is not taken for the next one", (t) => {
  const sim = network();
  sim.add(one("First", 1));
  let okays = 0;
  sim.air.observers.add((frame) => frame.channel === 20 && frame.isAck && okays++);
  sim.until(() => okays > 0);
  sim.cutMasterPower();
  sim.add(one("Second", 2));
  sim.run(100);
  sim.startMaster();
  sim.settle();
  t.deepEqual([sim.value("First", "n"), sim.value("Second", "n")], [1, 2]);
});

test("after a restart without storage, a new board is not put on a channel that an old one still has", (t) => {
  const sim = network([one("Old", 1)]);
  const { channel } = sim.board("Old");
  sim.cutMasterPower();
  sim.files.contents.clear();
  sim.add(one("New", 2));
  sim.startMaster();
  sim.settle();
  t.not(sim.board("New").channel, channel);
  t.deepEqual([sim.value("Old", "n"), sim.value("New", "n")], [1, 2]);
});

test("narrowing the channels brings every board inside, with nothing sent outside", (t) => {
  const sim = network([CLIMATE, LAB]);
  sim.http("PATCH", "/api/settings", { maxChannel: 40 });
  sim.run(20);
  const outside = sim.record(({ sender, channel }) => sender === "master" && channel > 40);
  sim.settle();
  t.deepEqual(outside, []);
});

test("a stock board that missed its acknowledgement holds the others up for less than its own retries", (t) => {
  const sim = network();
  sim.air.ackLossPercent = 100;
  const acks = sim.record(({ sender, channel, isAck }) => sender === "master" && channel === 10 && isAck);
  sim.add(one("A", 1));
  sim.until(() => acks.length > 1);
  t.true(acks[1].startUs - acks[0].startUs < 30_000);
  sim.air.ackLossPercent = 0;
  sim.settle();
  t.is(sim.value("A", "n"), 1);
});
