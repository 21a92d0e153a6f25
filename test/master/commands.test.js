import test from "ava";
import { LAB } from "../support/boards.js";
import { network } from "../support/simulation.js";

const FAN = "/api/boards/Lab/actuators/fan";
const OLD = {
  name: "Old",
  firmware: "stock",
  sensors: [{ name: "n", type: "u8", interrupt: true }],
  actuators: [{ name: "relay", type: "bool" }],
};

test("every type can be set, and is confirmed", (t) => {
  const values = {
    bool: true,
    u8: 255,
    i8: -128,
    u16: 65535,
    i16: -32768,
    u32: 4294967295,
    i32: -2147483648,
    float: 0.1,
    double: -2.5,
    text: "grüß 😀",
  };
  const sim = network([
    { name: "All", actuators: Object.keys(values).map((type) => ({ name: type, type })) },
  ]);
  for (const [type, value] of Object.entries(values)) {
    t.deepEqual(sim.http("PUT", `/api/boards/All/actuators/${type}`, { value }).json, {
      value,
      confirmed: true,
    });
    t.deepEqual([sim.boards[0].get(type), sim.value("All", type)], [value, value]);
  }
});

test("a wrong type or range gets 400, and nothing is sent", (t) => {
  const sim = network([LAB, OLD]);
  for (const board of sim.boards) board.onApplied = () => t.fail();
  for (const [path, value, expected] of [
    [FAN, 1, "true or false"],
    [FAN, "true", "true or false"],
    [FAN, null, "true or false"],
    ...[101, -1, 1.5, "5"].map((level) => [
      "/api/boards/Lab/actuators/level",
      level,
      "a whole number from 0 to 100",
    ]),
    ["/api/boards/Old/actuators/relay", 5, "true or false"],
  ]) {
    const { status, json } = sim.http("PUT", path, { value });
    t.true(status === 400 && json.error.endsWith(`must be ${expected}`), json.error);
  }
  for (const path of ["Lab/actuators/temp", "Lab/actuators/x", "Nobody/actuators/fan"])
    t.is(sim.http("PUT", `/api/boards/${path}`, { value: true }).status, 404);
  sim.run(100);
});

test("a stock board's actuator gets F1 or F2, and is reported as sent but unconfirmed", (t) => {
  const sim = network([OLD]);
  const frames = sim.record(({ payload, receptions }) => payload[0] > 0xf0 && receptions.length > 0);
  for (const value of [true, false]) {
    t.like(sim.http("PUT", "/api/boards/Old/actuators/relay", { value }), {
      status: 202,
      json: { value, confirmed: false },
    });
    sim.run(5);
    t.is(sim.boards[0].get("relay"), value);
  }
  t.deepEqual([frames.map(({ payload }) => payload[0]), sim.value("Old", "relay")], [[0xf1, 0xf2], null]);
});

test("an offline board gets an error at once", (t) => {
  const sim = network([LAB]);
  sim.boards[0].powerOff();
  sim.until(() => !sim.board("Lab").online);
  const startMs = sim.nowMs;
  t.is(sim.http("PUT", FAN, { value: true }).status, 409);
  t.true(sim.nowMs - startMs < 20);
});

test("only the newest command waits", (t) => {
  const sim = network([LAB]);
  const applied = [];
  sim.boards[0].onApplied = (_, value) => applied.push(value);
  sim.air.lossPercent = 100;
  const requests = [1, 2, 3].map((value) => {
    sim.run(20);
    return sim.begin("PUT", "/api/boards/Lab/actuators/level", { value });
  });
  sim.run(50);
  sim.air.lossPercent = 0;
  t.deepEqual([requests.map(({ answer }) => answer().status), applied], [[409, 409, 200], [3]]);
});

test("a command that could not be sent expires, and is never applied", (t) => {
  const sim = network([LAB]);
  sim.processor.wiring.ceIsCut = true;
  t.is(sim.http("PUT", FAN, { value: true }).status, 504);
  sim.processor.wiring.ceIsCut = false;
  sim.run(15_000);
  t.deepEqual([sim.board("Lab").online, sim.boards[0].get("fan")], [true, false]);
});

test("a command whose replies are lost is applied once", (t) => {
  const sim = network([LAB]);
  let [applications, lost] = [0, 0];
  sim.boards[0].onApplied = () => applications++;
  sim.air.drops = ({ payload }) => payload[0] === 0x83 && lost++ < 12;
  t.is(sim.http("PUT", FAN, { value: true }).status, 200);
  t.is(applications, 1);
});

test("forgetting a board ends its commands, and frees its place", (t) => {
  const sim = network([LAB]);
  sim.boards[0].powerOff();
  const { answer } = sim.begin("PUT", FAN, { value: true });
  sim.run(20);
  t.is(sim.http("DELETE", "/api/boards/Lab").status, 204);
  t.true(answer().status >= 400);
  t.deepEqual([sim.get("/api/boards").boards, sim.app.table.store.used], [[], 0]);
});
