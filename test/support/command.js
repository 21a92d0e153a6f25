import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { scratchFolder } from "./tools.js";
import { eventually } from "./wait.js";

const MAIN = path.resolve("dist/hosts/cli/main.js");
export const TOKEN = "a test's secret";
const withoutOurs = { ...process.env, HAKLAB_URL: undefined, HAKLAB_TOKEN: undefined };

export function haklab(args, env = {}, main = MAIN) {
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      [main, ...args],
      { env: { ...withoutOurs, ...env } },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

/** A command that runs until the test ends. `output` grows as it prints. */
export function startHaklab(t, args, env = {}, main = MAIN) {
  const child = spawn(process.execPath, [main, ...args], { env: { ...withoutOurs, ...env } });
  const running = {
    child,
    output: "",
    prints: (pattern) => eventually(`${pattern} is printed`, () => pattern.exec(running.output)),
    stop: () => child.kill() && once(child, "exit"),
  };
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text) => (running.output += text));
  t.teardown(running.stop);
  return running;
}

export async function startSim(t, args = [], main = MAIN) {
  const sim = startHaklab(t, ["sim", "--port", "0", ...args], {}, main);
  [sim.url] = await sim.prints(/http:\/\/127\.0\.0\.1:\d+/);
  sim.call = (method, route, body) =>
    fetch(sim.url + route, {
      method,
      headers: { authorization: `Bearer ${TOKEN}` },
      body: body && JSON.stringify(body),
    });
  sim.readings = (count) =>
    eventually(`${count} sensors are read`, async () => {
      const { readings } = await (await sim.call("GET", "/api/readings")).json();
      return readings.filter(({ value }) => value !== null).length >= count && readings;
    });
  return sim;
}

export function scratchFile(name, contents) {
  const file = path.join(scratchFolder(), name);
  fs.writeFileSync(file, contents.constructor === Object ? JSON.stringify(contents) : contents);
  return file;
}
