// `npm run soak`: the fault run for a virtual day.
import { parseArgs } from "node:util";
import { faultRun, Violation } from "./fault-run.js";

const { values } = parseArgs({
  options: { seed: { type: "string", default: "1" }, minutes: { type: "string", default: "1440" } },
});
const [seed, minutes] = [Number(values.seed), Number(values.minutes)];
if (!Number.isInteger(seed) || !(minutes > 0)) {
  console.error("--seed must be a whole number, and --minutes a number above 0");
  process.exit(2);
}

let hours = 0;
try {
  const counts = faultRun(seed, minutes * 60_000, (ms, { faults }) => {
    if (ms >= (hours + 1) * 3_600_000) console.error(`${++hours} h, ${faults} faults`);
  });
  console.log(
    `Seed ${seed} passed ${minutes} virtual minutes: ${Object.entries(counts)
      .map(([name, count]) => `${count} ${name}`)
      .join(", ")}.`,
  );
} catch (error) {
  console.error(error instanceof Violation ? error.message : `Seed ${seed} crashed: ${error.stack}`);
  process.exitCode = 1;
}
