import { setTimeout as sleep } from "node:timers/promises";
import { World } from "../../dist/hosts/simulator/world.js";
import { readBoard } from "../../dist/src/generator/description.js";
import { Broker } from "../support/broker.js";
import { eventually } from "../support/wait.js";
import { buildLinux, launchLinux } from "../xs/sdk.js";

const STOCK_BOARDS = 32;
const LONG_RUN_MS = 300_000;
const ESP32_SLOT_BYTES = 16;
const STACK_SLOTS = 512;

function bytesOf({ slots, chunkBytes }) {
  return (slots + STACK_SLOTS) * ESP32_SLOT_BYTES + chunkBytes;
}

function board(number) {
  return readBoard({
    name: `Workshop board ${number}`,
    firmware: number < STOCK_BOARDS ? "stock" : "generated",
    sensors: [
      { name: "door", type: "bool", interrupt: number % 32 === 0 },
      { name: "temperature", type: "float", unit: "°C", value: 21.5 },
      { name: "humidity", type: "float", unit: "%", value: 40 },
      { name: "power", type: "u16", unit: "W", value: 100 },
    ],
  });
}

/** The firmware alone, in the SDK's Linux build with the nodemcu heap, under the load that it is sized for. */
export async function heapFigures() {
  const build = buildLinux(32);
  const world = new World();
  const broker = await new Broker().start();
  const master = await launchLinux(build, world, { token: "benchmark", pauseMs: 0 });
  const get = async (route) => (await master.call("GET", route)).json();
  const idle = await get("/heap/now");
  await master.call("PATCH", "/api/settings", { mqtt: { url: broker.url }, historySeconds: 5 });
  for (let number = 0; number < 64; number++) {
    world.addBoard(board(number));
    if (number % 4 === 3)
      await eventually("boards join", async () => (await get("/api/status")).boards.online > number, 120_000);
  }

  let isLoaded = true;
  let pauseMs = 10_000;
  const repeat = async (...routes) => {
    while (isLoaded) {
      for (const route of routes)
        await master
          .call("GET", route)
          .then((response) => response.arrayBuffer())
          .catch(() => {});
      for (const startMs = world.nowMs; isLoaded && world.nowMs < startMs + pauseMs;) await sleep(20);
    }
  };
  const clients = [
    repeat("/metrics"),
    ...[0, 1].flatMap(() => [repeat("/api/events"), repeat("/api/status", "/api/boards")]),
  ];
  const afterMs = async (ms) => {
    for (const endMs = world.nowMs + ms; world.nowMs < endMs; await sleep(100))
      world.boards[world.random.below(64)].set("temperature", world.random.below(300) / 10);
  };
  const settled = async () => {
    const samples = [];
    for (let i = 0; i < 10; i++) samples.push(await get("/heap/now"));
    return Math.min(...samples.map(bytesOf));
  };
  await afterMs(20_000);
  const early = await settled();
  await afterMs(LONG_RUN_MS);
  const late = await settled();
  // Back to back now, so that the clients' peaks coincide.
  pauseMs = 1;
  await get("/heap/watch");
  await afterMs(3000);
  const { peak, stackSlots } = await get("/heap/watch");
  const { boards, mqtt } = await get("/api/status");
  // Every connection in use and more being refused, on top of that, must still not fill the heap.
  clients.push(
    ...Array.from({ length: 12 }, (_, i) =>
      repeat(["/metrics", "/api/history.csv", "/api/backup", "/api/boards"][i % 4]),
    ),
  );
  await afterMs(1500);
  isLoaded = false;
  const flooded = await eventually(
    "a connection is free",
    async () => (await get("/heap/now").catch(() => ({}))).peak,
  );
  await master.stop();
  await Promise.all([...clients, broker.stop()]);
  if (boards.online !== 64 || mqtt.state !== "connected") throw new Error("the load did not hold up");
  return {
    heapIdleSlots: idle.slots,
    heapSlots: peak.slots,
    heapChunkBytes: peak.chunkBytes,
    heapBytes: bytesOf(peak),
    heapFloodedBytes: bytesOf(flooded),
    stackSlots,
    heapGrowthBytes: late - early,
  };
}
