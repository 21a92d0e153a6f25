// One set of scenarios, run on the simulator's model of a generated board and on the compiled sketch.
import test from "ava";
import { addUno, compile } from "../support/arduino.js";
import { ALL_TYPES, CLIMATE } from "../support/boards.js";
import { network } from "../support/simulation.js";
import { needing } from "../support/tools.js";

const [DOOR_PIN, RELAY_PIN] = [2, 7];
const BOARD = {
  name: "Bench",
  sensors: [
    { name: "door", recipe: "door", pin: DOOR_PIN, value: true },
    ...ALL_TYPES,
    { name: "slow", type: "float", unit: "°C", kind: "temperature", value: 19.5, slowMs: 300 },
    { name: "broken", type: "u16", value: null },
  ],
  actuators: [
    { name: "relay", recipe: "relay", pin: RELAY_PIN, value: true },
    { name: "angle", type: "i16", min: -90, max: 90, value: -5, unit: "°" },
    { name: "sign", type: "text", value: "hi" },
  ],
};
let sketch;

const kinds = {
  model: (sim) => {
    const board = sim.add(BOARD);
    return { board, setDoor: (isOpen) => board.set("door", isOpen), relay: () => board.get("relay") };
  },
  sketch: async (sim) => {
    const board = addUno(sim, await (sketch ??= compile(BOARD, { read_slow: "delay(300); return 19.5;" })));
    return {
      board,
      setDoor: (isOpen) => board.drive(DOOR_PIN, isOpen),
      relay: () => board.isHigh(RELAY_PIN),
    };
  },
};

const put = (sim, name, value) => sim.http("PUT", `/api/boards/Bench/actuators/${name}`, { value }).json;

const scenarios = {
  "it describes itself, and every value reads right beside a stock board's"(t, sim) {
    const { sensors, actuators, firmware } = sim.get("/api/boards/Bench");
    t.deepEqual(
      [firmware, ...sensors.map(({ value }) => value)],
      ["extended", true, ...ALL_TYPES.map(({ value }) => value), 19.5, null],
    );
    t.like(sensors, { 0: { kind: "door", interrupt: true }, 11: { unit: "°C", kind: "temperature" } });
    t.like(actuators, [
      { value: true, kind: "switch" },
      { type: "i16", min: -90, max: 90, value: -5, unit: "°" },
      { value: "hi" },
    ]);
    t.is(sim.value("Climate", "hum"), 40.25);
  },

  "several values share a reply"(t, sim) {
    const replies = sim.record(({ payload }) => payload[0] === 0x81 && payload[4] > 1);
    sim.configure({ pollMs: 100 });
    sim.run(300);
    t.true(replies.some(({ payload }) => payload[4] === 0xff));
  },

  "a door's change arrives, and a slow sensor makes it miss no poll"(t, sim, { setDoor }) {
    const { misses } = sim.board("Bench");
    for (let i = 0; i < 10; i++) {
      setDoor(i % 2 === 1);
      sim.until(() => sim.value("Bench", "door") === (i % 2 === 1), 65);
      sim.run(37);
    }
    t.is(sim.board("Bench").misses, misses);
  },

  "a short pulse between polls is not lost"(t, sim, { setDoor }) {
    const values = sim.watch("Bench", "door");
    for (let i = 0; i < 5; i++) {
      setDoor(false);
      sim.run(2);
      setDoor(true);
      sim.run(130);
    }
    t.deepEqual(values, Array(5).fill([false, true]).flat());
  },

  "commands are applied and confirmed, during a slow reading too, and a repeat is harmless"(
    t,
    sim,
    { relay },
  ) {
    for (const value of [false, false, true, false]) {
      const startMs = sim.nowMs;
      t.deepEqual([put(sim, "relay", value), relay()], [{ value, confirmed: true }, value]);
      t.true(sim.nowMs - startMs < 30);
    }
    for (const [name, value] of [
      ["angle", -90],
      ["sign", "ü".repeat(13)],
      ["sign", ""],
    ])
      t.is(put(sim, name, value).value, value);
  },

  "a late reply is not taken for the next request's"(t, sim, { setDoor }) {
    const [old] = [sim.record(({ payload }) => payload[0] === 0x81), sim.run(100)];
    setDoor(false);
    sim.run(100);
    const values = sim.watch("Bench", "door");
    sim.air.observers.add(({ isAck, sender, address }) => {
      if (isAck && sender !== "master" && address === old[0].address)
        sim.timeline.after(300, () => sim.air.transmit("echo", old[0]));
    });
    const taken = sim.record(
      ({ sender, receptions }) =>
        sender === "echo" && receptions.some(({ by, result }) => by === "master" && result === "received"),
    );
    sim.run(500);
    t.true(taken.length > 0);
    t.deepEqual(values, []);
  },

  "it recovers by itself when its radio resets, without joining again"(t, sim, { board, setDoor }) {
    const announcements = sim.record(({ channel }) => channel === 10);
    board.chip.brownOut();
    setDoor(false);
    sim.until(() => sim.value("Bench", "door") === false, 500);
    t.is(announcements.length, 0);
  },

  "after a power cut it is the same board, with its power-on values"(t, sim, { board, relay }) {
    put(sim, "relay", false);
    board.powerOff();
    board.powerOn();
    sim.until(() => sim.value("Bench", "relay") === true, 3000);
    t.deepEqual([relay(), sim.app.table.boards.length], [true, 2]);
  },

  "it follows the master to a better channel"(t, sim) {
    const { channel } = sim.board("Bench");
    const announcements = sim.record((frame) => frame.channel === 10);
    sim.board("Bench").lossPercent = 90;
    sim.run(1300);
    t.true(
      sim.board("Bench").channel !== channel &&
        sim.nowMs - sim.board("Bench").seenAt < 100 &&
        announcements.length === 0,
    );
  },

  "it joins again 10 s after the master's last request, at random intervals"(t, sim) {
    sim.cutMasterPower();
    const announcements = sim.record(({ channel, payload }) => channel === 10 && payload[21] === 0xe5);
    const waitedMs = sim.until(() => announcements.length > 0);
    sim.run(500);
    const gaps = announcements
      .slice(1)
      .map(({ startUs }, i) => Math.round((startUs - announcements[i].startUs) / 1000));
    t.true(waitedMs > 9900 && waitedMs < 10_200);
    t.true(new Set(gaps).size > 5 && gaps.every((gap) => gap >= 8 && gap <= 75), gaps.join());
  },

  async "a twin is kept apart, on the same channel"(t, sim, _, add) {
    const twin = await add(sim);
    twin.setDoor(false);
    sim.settle();
    const [, first, second] = sim.app.table.boards;
    t.deepEqual(
      [first.point("door").value, second.point("door").value, second.id, second.channel],
      [true, false, "Bench-2", first.channel],
    );
  },
};

for (const [kind, add] of Object.entries(kinds))
  for (const [title, scenario] of Object.entries(scenarios))
    (kind === "sketch" ? needing(test, "arduino-builder") : test)(`${kind}: ${title}`, async (t) => {
      const sim = network([CLIMATE]);
      const bench = await add(sim);
      sim.settle();
      sim.run(20);
      await scenario(t, sim, bench, add);
    });
