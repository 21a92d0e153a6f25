import test from "ava";
import { controlRoutes } from "../../dist/hosts/simulator/controls.js";
import { ROUTES } from "../../dist/src/http/api.js";
import { HISTORY_SAMPLES } from "../../dist/src/network/history.js";
import { eventParser } from "../../dist/src/text/event-stream.js";
import { ALL_TYPES, CLIMATE, LAB } from "../support/boards.js";
import { openApi } from "../support/openapi.js";
import { network } from "../support/simulation.js";

const HOSTILE = ['=HYPERLINK("x")', '<img src=x>,"\r\nX: y', "../\\%+#\u2028😀", ".."];

function subscribe(sim) {
  const stream = sim.connect();
  const parse = eventParser();
  stream.send("GET /api/events HTTP/1.0\r\n\r\n");
  sim.run(5);
  return { stream, head: stream.takeText(), events: () => parse(stream.takeText()) };
}

test("openapi.yaml lists exactly the routes, and who may use them", (t) => {
  const accessOf = ({ security }) => (!security ? "read" : security.length ? "admin" : "public");
  const described = Object.entries(openApi.paths).flatMap(([path, item]) =>
    Object.entries(item).flatMap(([method, operation]) =>
      method === "parameters" ? [] : [`${method.toUpperCase()} ${path} ${accessOf(operation)}`],
    ),
  );
  t.deepEqual(
    described.sort(),
    [...ROUTES, ...controlRoutes()].map(({ method, path, access }) => `${method} ${path} ${access}`).sort(),
  );
});

test("every page answers as openapi.yaml says, with boards and without", (t) => {
  for (const sim of [network(), network([CLIMATE, LAB])])
    for (const { method, path } of ROUTES) {
      const isMissing = path.includes("{") && sim.boards.length === 0;
      if (method === "GET" && path !== "/api/events")
        t.is(
          sim.http(method, path.replace("{id}", "Lab").replace("{name}", "temp")).status,
          isMissing ? 404 : 200,
          path,
        );
    }
});

test("readings and boards have the promised shape", (t) => {
  const sim = network([LAB]);
  t.like(sim.get("/api/readings").readings, [
    { board: "Lab", sensor: "temp", value: 21.5, unit: "°C" },
    { sensor: "door", value: false },
  ]);
  t.like(sim.get("/api/boards").boards[0], {
    id: "Lab",
    online: true,
    actuators: [
      { name: "fan", value: false },
      { name: "level", type: "u8", min: 0, max: 100, value: 10 },
    ],
  });
});

test("a failed sensor, and a float that is not finite, read as null", (t) => {
  const sim = network([
    { name: "A", sensors: [{ name: "inf", type: "float", raw: "0000807f" }] },
    { name: "B", firmware: "generated", sensors: [{ name: "n", type: "u8", value: null }] },
  ]);
  t.deepEqual(
    sim.get("/api/readings").readings.map(({ value }) => value),
    [null, null],
  );
});

test("a label, a unit and an interval can be set and cleared", (t) => {
  const sim = network([CLIMATE]);
  const path = "/api/boards/Climate/sensors/temp";
  t.like(sim.http("PATCH", path, { label: "Hall", unit: "°C", pollMs: 100 }).json, {
    label: "Hall",
    unit: "°C",
    pollMs: 100,
    kind: "temperature",
  });
  sim.boards[0].set("temp", 5);
  sim.until(() => sim.value("Climate", "temp") === 5, 400);
  t.like(sim.http("PATCH", path, { label: null, pollMs: null }).json, {
    label: null,
    unit: "°C",
    pollMs: null,
  });
  t.regex(sim.http("PATCH", path, { pollMs: 1 }).json.error, /pollMs must be a number from 10/);
});

test("wrong settings are refused by name, and none of the request is applied", (t) => {
  const sim = network();
  const before = sim.get("/api/settings");
  for (const [changes, error] of [
    [{ pollMs: "5" }, /^pollMs/],
    [{ minChannel: 50, maxChannel: 40 }, /^minChannel/],
    [{ minChannel: 9, maxChannel: 11 }, /clear of 10 and 20/],
    [{ powerDbm: 3 }, /^powerDbm/],
    [{ polMs: 5 }, /"polMs" is not/],
    [{ mqtt: { url: "http://x" } }, /^mqtt.url/],
    [{ mqtt: [] }, /^mqtt must be an object/],
    [{ spaceapi: { lat: 91 } }, /^spaceapi.lat/],
    [{ webhooks: [{ name: "a" }] }, /^webhooks\[0\].url is missing/],
  ])
    t.regex(sim.http("PATCH", "/api/settings", { joining: false, ...changes }).json.error, error);
  t.deepEqual(sim.get("/api/settings"), before);
  t.deepEqual(sim.http("PATCH", "/api/settings", before).json, before);
});

test("a rescan shows new interference, while polling goes on", (t) => {
  const sim = network([CLIMATE]);
  t.is(sim.http("PUT", "/api/simulator/channels/100", { jammed: true }).status, 200);
  sim.http("POST", "/api/rescan");
  sim.run(400);
  t.true(sim.get("/api/spectrum").scanning && sim.nowMs - sim.board("Climate").seenAt < 70);
  sim.run(2000);
  t.like(sim.get("/api/spectrum"), { scanning: false, busyPercent: { 99: 0, 100: 100 } });
});

test("events tell of changes, of boards and of the log, and keep a quiet stream alive", (t) => {
  const sim = network([LAB]);
  const { events, stream } = subscribe(sim);
  sim.http("PATCH", "/api/simulator/boards/0", { sensor: "door", value: true });
  sim.run(100);
  sim.http("PUT", "/api/boards/Lab/actuators/fan", { value: true });
  sim.http("PATCH", "/api/simulator/boards/0", { powered: false });
  sim.run(30_000);
  sim.http("DELETE", "/api/boards/Lab");
  t.like(events(), [
    { event: "reading", data: { board: "Lab", sensor: "door", value: true } },
    { event: "actuator", data: { sensor: "fan", value: true } },
    { event: "board", data: { id: "Lab", online: false } },
    { event: "log", data: { text: '"Lab" is offline.' } },
    { event: "forgotten", data: { id: "Lab" } },
  ]);
  t.false(stream.isClosed);
});

test("a subscriber that stops reading is dropped, and the others miss nothing (field report 17)", (t) => {
  const sim = network([LAB]);
  const [stalled, healthy, leaver] = [0, 1, 2].map(() => subscribe(sim));
  t.regex(subscribe(sim).head, /^HTTP\/1.1 503/);
  stalled.stream.setRoom(0);
  leaver.stream.hangUp();
  for (let i = 0; i < 120; i++) {
    sim.boards[0].set("door", i % 2 === 0);
    sim.run(100);
  }
  t.deepEqual([stalled.stream.isClosed, leaver.stream.isClosed, healthy.events().length], [true, true, 120]);
  t.regex(subscribe(sim).head, /^HTTP\/1.1 200/);
});

test("history holds exact values of every numeric type, changes of on/off, and gaps", (t) => {
  const sim = network([{ name: "All", firmware: "generated", sensors: ALL_TYPES }]);
  sim.http("PATCH", "/api/settings", { historySeconds: 2, pollMs: 1000 });
  sim.run(2500);
  sim.boards[0].set("b", false);
  sim.boards[0].set("f", null);
  sim.run(2000);
  const history = Object.fromEntries(
    sim.get("/api/history").history.map(({ sensor, samples }) => [sensor, samples.map(({ value }) => value)]),
  );
  t.deepEqual(history, {
    ...Object.fromEntries(ALL_TYPES.map(({ name, value }) => [name, [value, value, value]])),
    text: [],
    b: [true, false],
    f: [21.3, 21.3, null],
  });
});

test("history keeps to its budget, and a busy sensor does not push out the others", (t) => {
  const sensors = Array.from({ length: 19 }, (_, n) => ({ name: `n${n}`, type: "u8", value: n }));
  const sim = network([
    {
      name: "Many",
      firmware: "generated",
      sensors: [...sensors, { name: "door", type: "bool", interrupt: true }],
    },
  ]);
  sim.http("PATCH", "/api/settings", { historySeconds: 1, pollMs: 500 });
  for (let i = 0; i < 1000; i++) {
    sim.boards[0].set("door", i % 2 === 0);
    sim.run(100);
  }
  const { history } = sim.get("/api/history");
  t.deepEqual(
    history.map(({ samples }) => samples.length),
    Array(20).fill(HISTORY_SAMPLES / 20),
  );
  t.true(
    history
      .slice(0, 19)
      .every(({ samples }, n) => samples.every(({ value }) => value === n) && samples.at(-1).ageMs < 2000),
  );
});

for (const name of HOSTILE)
  test(`the name ${JSON.stringify(name)} stays text in JSON, events, headers and CSV`, (t) => {
    const sim = network();
    const { events } = subscribe(sim);
    sim.add({ name, sensors: [{ name, type: "i8", value: -5 }] });
    sim.settle();
    const [{ id, sensors }] = sim.get("/api/boards").boards;
    t.like(events().find(({ event }) => event === "reading").data, { board: name, sensor: name });
    t.is(sim.get(`/api/boards/${id}/sensors/${encodeURIComponent(name)}/history`).sensor, name);
    const { headers, text } = sim.http("GET", `/api/boards/${id}/sensors/${sensors[0].key}/history.csv`);
    t.regex(headers["content-disposition"], /^attachment; filename="[\w-]+\.csv"$/);
    const cell = `"${name[0] === "=" ? "'" : ""}${name.replaceAll('"', '""')}"`;
    t.true(text.endsWith(`,"${id}",${cell},${cell},"",-5\r\n`), text);
  });
