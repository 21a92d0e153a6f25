// `npm run bench`: a table, or with --json one object. --quick leaves out what needs XS.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { parseArgs } from "node:util";
import { findTool } from "../support/tools.js";
import { canBuild32Bit, hasSdk } from "../xs/sdk.js";
import { heapFigures } from "./heap.js";
import { joinSpread, speedFigures, timesRealTime } from "./speed.js";

const { values: flags } = parseArgs({ options: { json: { type: "boolean" }, quick: { type: "boolean" } } });
const rounded = (figures) =>
  Object.fromEntries(
    Object.entries(figures).map(([key, value]) => [key, Number(value.toFixed(Math.abs(value) < 10 ? 2 : 0))]),
  );

async function measure(what, lacks, work) {
  console.error(lacks ? `Skipping ${what}: ${lacks}.` : `Measuring ${what}...`);
  return lacks ? {} : rounded(await work());
}

const speed = await measure("speed", false, () => speedFigures({}));
const spi200 = await measure("speed at 200 µs", false, () => speedFigures({ spiCostUs: 200 }));
const noIrq = await measure("speed without the IRQ wire", false, () => speedFigures({ hasIrqWire: false }));
const others = {
  ...(await measure("the simulator", false, () => ({
    ...joinSpread(),
    timesRealTime: timesRealTime(),
  }))),
  ...(await measure(
    "XS's work",
    flags.quick ? "--quick" : !fs.existsSync("test/xs/xsnap/node_modules") && "run npm ci in test/xs/xsnap",
    () => JSON.parse(execFileSync(process.execPath, ["test/bench/work.js"])),
  )),
  ...(await measure(
    "the heap",
    flags.quick
      ? "--quick"
      : !(hasSdk && canBuild32Bit && findTool("mosquitto")) &&
          "it needs the SDK, mosquitto, gcc-multilib, libglib2.0-dev:i386 and qemu-user",
    heapFigures,
  )),
};

if (flags.json) {
  console.log(JSON.stringify({ ...speed, ...others, spi200, noIrq }, null, 2));
} else {
  console.table(
    Object.fromEntries(
      Object.keys(speed).map((key) => [
        key,
        { "60 µs": speed[key], "200 µs": spi200[key], "60 µs, no IRQ": noIrq[key] },
      ]),
    ),
  );
  console.table(others);
}
