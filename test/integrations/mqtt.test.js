import ava from "ava";
import { runInRealTime } from "../../dist/hosts/cli/node/pace.js";
import { CLIMATE, LAB } from "../support/boards.js";
import { Broker } from "../support/broker.js";
import { network } from "../support/simulation.js";
import { needing } from "../support/tools.js";
import { eventually } from "../support/wait.js";

const test = needing(ava, "mosquitto");
const ID = "000000000000";
const BASE = `haklab/${ID}`;
const configOf = (board, id = ID) => `homeassistant/device/haklab-${id}-${board}/config`;

async function connected(t, boards, broker, id = ID) {
  if (!broker) t.teardown(() => broker.stop());
  broker ??= await new Broker().start();
  const sim = network(boards, { services: { id } });
  sim.http("PATCH", "/api/settings", { mqtt: { url: broker.url } });
  t.teardown(runInRealTime(sim));
  t.teardown(() => sim.app.close());
  await broker.sees(`haklab/${id}/Lab/status`, "online");
  return { sim, broker };
}

test("an actuator switches through the broker, and everything returns after its restart", async (t) => {
  const { sim, broker } = await connected(t, [CLIMATE, LAB]);
  await broker.publish(`${BASE}/Lab/fan/set`, "ON");
  await broker.sees(`${BASE}/Lab/fan/state`, "ON");
  t.true(sim.boards[1].get("fan"));
  await broker.sees(`${BASE}/Climate/status`, "online");
  const before = new Map([...broker.topics].filter(([topic]) => !topic.endsWith("/set")));

  await broker.stop();
  sim.boards[0].set("door", true);
  await eventually("the door is read with the broker gone", () => sim.value("Climate", "door"));
  await broker.start();
  await eventually("all topics return", () => broker.topics.size === before.size);
  t.deepEqual(broker.topics, before.set(`${BASE}/Climate/door/state`, "ON"));
  await broker.publish(`${BASE}/Lab/level/set`, "42");
  await broker.sees(`${BASE}/Lab/level/state`, "42");
});

test("a retained command moves nothing, and the will says that the master is gone", async (t) => {
  const broker = await new Broker().start();
  t.teardown(() => broker.stop());
  await broker.publish(`${BASE}/Lab/fan/set`, "ON", true);
  const { sim } = await connected(t, [LAB], broker);
  await broker.publish(`${BASE}/Lab/level/set`, "1");
  await broker.sees(`${BASE}/Lab/level/state`, "1");
  t.false(sim.boards[0].get("fan"));
  sim.app.mqtt.close();
  await broker.sees(`${BASE}/status`, "offline");
});

test("two masters with boards of one name share a broker", async (t) => {
  const { sim: first, broker } = await connected(t, [LAB]);
  const { sim: second } = await connected(t, [LAB], broker, "111111111111");
  await broker.publish("haklab/111111111111/Lab/fan/set", "ON");
  await broker.sees("haklab/111111111111/Lab/fan/state", "ON");
  const uniqueId = (id) => JSON.parse(broker.topics.get(configOf("Lab", id))).components.fan.unique_id;
  t.not(uniqueId(ID), uniqueId("111111111111"));
  t.deepEqual(
    [first.boards[0].get("fan"), second.boards[0].get("fan"), first.app.mqtt.status.state],
    [false, true, "connected"],
  );
});
