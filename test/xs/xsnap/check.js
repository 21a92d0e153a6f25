// `npm run test:xsnap`: a join, a poll and an HTTP request on XS, with npm alone.
import { startFirmware } from "./engine.js";
import assert from "node:assert/strict";
import { World } from "../../../dist/hosts/simulator/world.js";
import { readNetwork } from "../../../dist/src/generator/description.js";
import { ALL_TYPES, LAB } from "../../support/boards.js";

const world = new World();
const [, lab] = readNetwork({ boards: [{ name: "Čaj", sensors: ALL_TYPES }, LAB] }).map((board) =>
  world.addBoard(board),
);
const firmware = await startFirmware(world);
async function valuesOf(board) {
  const { result } = await firmware.call("request", "GET /api/readings HTTP/1.0\r\n\r\n");
  assert.match(result, /^HTTP\/1.1 200 OK/);
  return JSON.parse(result.split("\r\n\r\n")[1])
    .readings.filter((reading) => reading.board === board)
    .map(({ value }) => value);
}

await firmware.call("run", 2500);
assert.deepEqual(
  await valuesOf("Čaj"),
  ALL_TYPES.map(({ value }) => value),
);
assert.deepEqual(await valuesOf("Lab"), [21.5, false]);
lab.set("door", true);
await firmware.call("run", 100);
assert.deepEqual(await valuesOf("Lab"), [21.5, true]);
assert.match((await firmware.call("request", "nonsense\r\n\r\n")).result, /^HTTP\/1.1 400 /);
await firmware.close();
console.log("✔ on xsnap's XS, two boards joined, were polled and were read over HTTP");
