import test from "ava";
import { CLIMATE, LAB } from "../support/boards.js";
import { network } from "../support/simulation.js";

const BASE = "haklab/000000000000";
const configOf = (board) => `homeassistant/device/haklab-000000000000-${board}/config`;

/** A master whose MQTT client is the test's, so that all of it runs in virtual time. */
function withBroker(boards) {
  const broker = { isUp: true, isReady: true, attempts: [], messages: [], retained: new Map() };
  const connectMqtt = (options) => {
    broker.attempts.push(sim.nowMs);
    broker.client = options;
    if (broker.isUp) sim.timeline.after(5000, () => sim.processor.clock.post(options.onReady));
    return {
      get isReady() {
        return broker.isReady;
      },
      publish(topic, payload) {
        broker.messages.push([topic, payload]);
        if (payload) broker.retained.set(topic, payload);
        else broker.retained.delete(topic);
      },
      close() {},
    };
  };
  const sim = network(boards, { services: { connectMqtt } });
  sim.http("PATCH", "/api/settings", { mqtt: { url: "mqtt://127.0.0.1" } });
  sim.run(1500);
  broker.send = (topic, payload) => broker.client.onMessage(topic, Buffer.from(payload));
  broker.config = (board) => JSON.parse(broker.retained.get(configOf(board)));
  return { sim, broker };
}

test("discovery gives each point its component, class and unit (field reports 19 and 21)", (t) => {
  const sensors = [
    ...LAB.sensors,
    { name: "odd", type: "u8", kind: "temperature", unit: "furlongs" },
    { name: "note", type: "text" },
    { name: "meter", type: "u32", unit: "kWh" },
  ];
  const { broker } = withBroker([
    { ...LAB, sensors, actuators: [...LAB.actuators, { name: "sign", type: "text" }] },
    { ...LAB, name: "Old", firmware: "stock" },
  ]);
  const config = broker.config("Lab");
  t.like(config, {
    device: { name: "Lab", via_device: "haklab-000000000000" },
    origin: { name: "Haklab Status" },
    availability: [{ topic: `${BASE}/status` }, { topic: `${BASE}/Lab/status` }],
    availability_mode: "all",
    components: {
      temp: {
        platform: "sensor",
        device_class: "temperature",
        unit_of_measurement: "°C",
        state_class: "measurement",
        state_topic: `${BASE}/Lab/temp/state`,
      },
      door: { platform: "binary_sensor", device_class: "door" },
      odd: { device_class: undefined, unit_of_measurement: "furlongs" },
      note: { platform: "sensor", state_class: undefined },
      meter: { device_class: "energy", state_class: "total_increasing" },
      fan: { platform: "switch", command_topic: `${BASE}/Lab/fan/set` },
      level: { platform: "number", min: 0, max: 100, step: 1 },
      sign: { platform: "text" },
    },
  });
  t.like(broker.config("Old").components.level, { platform: "switch", state_topic: undefined });
  const allowed =
    "platform name unique_id state_topic command_topic device_class state_class unit_of_measurement min max step command_template".split(
      " ",
    );
  t.deepEqual(
    Object.values(config.components)
      .flatMap(Object.keys)
      .filter((key) => !allowed.includes(key)),
    [],
  );
});

test("any names give valid topics and distinct entities", (t) => {
  const names = ["a b", "a_b", "a/b", "a-b", "A b", "#", "+", "status", "ü", "ö", "$SYS", '"\n'];
  const { broker } = withBroker(
    names.map((name) => ({
      name,
      firmware: "generated",
      sensors: names.map((each) => ({ name: each, type: "text", value: name })),
    })),
  );
  t.true([...broker.retained.keys()].every((topic) => /^[\w-]+(\/[\w-]+)+$/.test(topic)));
  const entities = [...broker.retained].flatMap(([topic, payload]) =>
    topic.endsWith("/config") ? Object.values(JSON.parse(payload).components) : [],
  );
  for (const field of ["unique_id", "state_topic"])
    t.is(new Set(entities.map((entity) => entity[field])).size, names.length ** 2 + 1);
  t.true(entities.every(({ state_topic }) => broker.retained.has(state_topic)));
});

test("a pulse, a failed sensor and a board that goes away are all published", (t) => {
  const { sim, broker } = withBroker([LAB]);
  broker.messages = [];
  for (const value of [true, false]) sim.boards[0].set("door", value);
  sim.boards[0].set("temp", null);
  sim.run(5500);
  sim.boards[0].powerOff();
  sim.run(3000);
  t.deepEqual(
    broker.messages.slice(0, 3).map(([, payload]) => payload),
    ["ON", "OFF", "None"],
  );
  t.is(broker.retained.get(`${BASE}/Lab/status`), "offline");
});

test("Home Assistant's birth brings everything again, after it has had time to subscribe (field report 18)", (t) => {
  const { sim, broker } = withBroker([LAB]);
  const before = new Map(broker.retained);
  broker.send("homeassistant/status", "online");
  sim.run(1000);
  broker.retained.clear();
  sim.run(2000);
  t.deepEqual(broker.retained, before);
});

test("a forgotten board is withdrawn, even if the broker was away, and so is a sensor that is gone", (t) => {
  const { sim, broker } = withBroker([CLIMATE, LAB]);
  for (const board of sim.boards) board.powerOff();
  broker.client.onLost("gone");
  sim.http("DELETE", "/api/boards/Lab");
  sim.add({ ...CLIMATE, sensors: CLIMATE.sensors.slice(1) });
  sim.run(5000);
  t.deepEqual(
    [...broker.retained.keys()].filter((topic) => /Lab|temp/.test(topic)),
    [],
  );
  const configs = broker.messages
    .filter(([topic]) => topic === configOf("Climate"))
    .map(([, payload]) => JSON.parse(payload).components.temp);
  t.true(
    configs.some((temp) => JSON.stringify(temp) === '{"platform":"sensor"}') && configs.at(-1) === undefined,
  );
});

test("a command that makes no sense is logged and moves nothing", (t) => {
  const { sim, broker } = withBroker([LAB]);
  sim.boards[0].onApplied = () => t.fail();
  for (const [key, payload] of [
    ["fan", "maybe"],
    ["fan", ""],
    ["level", "0x10"],
    ["level", "101"],
    ["level", " "],
    ["temp", "1"],
    ["fan", "ON".padEnd(300)],
  ])
    broker.send(`${BASE}/Lab/${key}/set`, payload);
  sim.run(200);
  t.regex(sim.logText, /refused: the value for "fan" must be true or false/);
});

test("a broker that takes nothing holds up no poll, and then gets the latest state", (t) => {
  const { sim, broker } = withBroker([LAB]);
  broker.isReady = false;
  for (let i = 0; i <= 200; i++) {
    sim.boards[0].set("door", i % 2 === 0);
    sim.until(() => sim.value("Lab", "door") === (i % 2 === 0), 100);
  }
  broker.messages = [];
  broker.isReady = true;
  broker.client.onReady();
  sim.run(500);
  t.true(broker.messages.length < 50 && broker.retained.get(`${BASE}/Lab/door/state`) === "ON");
});

test("a broker that never answers is tried for ever, with a capped back-off (field report 20)", (t) => {
  const { sim, broker } = withBroker([]);
  broker.isUp = false;
  broker.client.onLost("gone");
  sim.run(30 * 60_000);
  const gaps = broker.attempts.slice(2).map((at, i) => Math.round((at - broker.attempts[i + 1]) / 1000));
  t.deepEqual([...gaps.slice(0, 5), gaps.at(-1)], [17, 19, 23, 31, 45, 45]);
  broker.isUp = true;
  sim.until(() => sim.app.mqtt.status.state === "connected", 46_000);
});
