// Prints XS's metered work for one poll, as JSON. It has a process to itself, since xsnap freezes built-ins.
import { startFirmware } from "../xs/xsnap/engine.js";
import { World } from "../../dist/hosts/simulator/world.js";
import { readBoard } from "../../dist/src/generator/description.js";
import { doorBoards } from "../support/boards.js";

async function workPerPoll(count, firmwareKind) {
  const world = new World();
  const firmware = await startFirmware(world);
  const call = async (...args) => (await firmware.call(...args)).result;
  await call("configure", { interruptPollMs: 5000 });
  for (const board of doorBoards(count, firmwareKind)) {
    world.addBoard(readBoard(board));
    while ((await call("online")) < world.boards.length) await call("run", 100);
  }
  await call("run", 13_000); // Until new stock boards are no longer watched for slow sensors.
  await call("configure", { interruptPollMs: 0 });
  await call("run", 1000);
  const before = await call("replies");
  const callsBefore = { ...firmware.calls };
  let { work } = await firmware.call("run", 2000);
  const polls = (await call("replies")) - before;
  const unitOf = async (op) => (await firmware.call("calibrate", op)).work / 100;
  for (const [op, count] of Object.entries(firmware.calls))
    work -= (count - callsBefore[op]) * ((await unitOf(op)) - (await unitOf("none")));
  await firmware.close();
  return work / polls;
}

console.log(
  JSON.stringify({
    workPerStockPoll6: await workPerPoll(6, "stock"),
    workPerStockPoll38: await workPerPoll(38, "stock"),
    workPerExtendedPoll6: await workPerPoll(6, "generated"),
    workPerExtendedPoll64: await workPerPoll(64, "generated"),
  }),
);
