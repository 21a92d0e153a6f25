import { spawnSync } from "node:child_process";
import test from "ava";
import { ALL_TYPES, CLIMATE, LAB } from "../support/boards.js";
import { network } from "../support/simulation.js";
import { needing } from "../support/tools.js";

test("metrics hold readings, ages, link counters, resets, heap and uptime", (t) => {
  const sim = network([LAB]);
  sim.masterChip.brownOut();
  sim.run(500);
  const { text } = sim.http("GET", "/metrics");
  const lab = 'board="Lab",board_id="Lab"';
  for (const start of [
    `reading{${lab},sensor="temp",unit="°C"} 21.5\n`,
    `reading{${lab},sensor="door",unit=""} 0\n`,
    `actuator{${lab},actuator="level",unit=""} 10\n`,
    `reading_age_seconds{${lab},sensor="door"} 0`,
    `board_online{${lab}} 1\n`,
    `board_replies_total{${lab}} `,
    `board_misses_total{${lab}} `,
    "radio_resets_total 1\n",
    "heap_used_bytes ",
    "uptime_seconds 1.",
  ])
    t.true(text.includes(`\nhaklab_${start}`), start);
});

needing(
  test,
  "promtool",
  "prometheus",
)("promtool accepts the metrics, whatever the names and values", (t) => {
  const names = ['a"b', "a\\", "a\nb", "a\rb", "} 1 #", "ü😀"];
  const sensors = [
    ...ALL_TYPES,
    { name: "huge", type: "float", value: 3e38 },
    { name: "none", type: "u8", value: null },
    ...names.map((name) => ({ name, type: "text", value: name })),
  ];
  for (const sim of [
    network(),
    network([...names, names[0]].map((name) => ({ name, sensors, actuators: LAB.actuators }))),
  ]) {
    const input = sim.http("GET", "/metrics").text;
    t.like(spawnSync("promtool", ["check", "metrics"], { input, encoding: "utf8" }), {
      status: 0,
      stderr: "",
    });
    const series = input
      .split("\n")
      .filter((line) => line.startsWith("haklab"))
      .map((line) => line.slice(0, line.lastIndexOf(" ")));
    t.is(new Set(series).size, series.length);
  }
});

test("SpaceAPI publishes what the owner picks, with CORS, and leaves out what is not known", (t) => {
  const sim = network([CLIMATE], { services: { unixTime: () => 1_800_000_000_000 + sim.nowMs } });
  t.deepEqual(sim.get("/spaceapi.json"), {
    api_compatibility: ["15"],
    space: "Haklab Status",
    logo: "",
    url: "",
    contact: {},
  });
  const of = (sensor, type) => ({ board: "Climate", sensor, type });
  const sensors = [
    of("temp", "temperature"),
    { ...of("hum", "humidity"), location: "Hall" },
    { ...of("door", "door_locked"), invert: true },
    of("gone", "barometer"),
  ];
  sim.http("PATCH", "/api/settings", {
    spaceapi: { space: "Haklab", lat: 44.8, lon: 20.5, door: of("door"), sensors },
  });
  t.deepEqual(sim.get("/spaceapi.json").state, { open: false });

  sim.run(10_000 - sim.nowMs + 300);
  sim.boards[0].set("door", true);
  sim.run(3000);
  const { headers, json } = sim.http("GET", "/spaceapi.json", undefined, { secret: "" });
  t.is(headers["access-control-allow-origin"], "*");
  t.like(json, {
    space: "Haklab",
    location: { lat: 44.8, lon: 20.5 },
    state: { open: true, lastchange: 1_800_000_010 },
  });
  t.deepEqual(json.sensors, {
    temperature: [{ value: 21.5, unit: "°C", location: "Climate", name: "temp" }],
    humidity: [{ value: 40.25, unit: "%", location: "Hall", name: "hum" }],
    door_locked: [{ value: false, location: "Climate", name: "door" }],
  });

  sim.boards[0].powerOff();
  sim.run(3000);
  t.like(sim.get("/spaceapi.json"), { state: undefined, sensors: undefined });
});
