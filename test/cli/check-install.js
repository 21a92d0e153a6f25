// `npm run check:install`: the package works outside the checkout. It needs the npm registry, so it is no ava test.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { LAB } from "../support/boards.js";
import { haklab, scratchFile, startSim } from "../support/command.js";
import { scratchFolder } from "../support/tools.js";

const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--no-audit", "--no-fund", "--loglevel=error"], { cwd, encoding: "utf8" });
const packed = scratchFolder();
npm(".", "pack", "--pack-destination", packed);

for (const [how, source] of [
  ["npm pack", path.join(packed, fs.readdirSync(packed)[0])],
  ["a git URL", `git+${pathToFileURL(process.cwd())}`],
]) {
  const project = path.dirname(scratchFile("package.json", { private: true }));
  npm(project, "install", source);
  const main = path.join(project, "node_modules/.bin/haklab");
  const teardowns = [];
  try {
    const sim = await startSim({ teardown: (work) => teardowns.push(work) }, [], main);
    await sim.readings(8);
    assert.match(await (await fetch(sim.url)).text(), /<title>Haklab Status/);
    await haklab(["generate", scratchFile("board.json", LAB), "--out", project], {}, main);
    assert.match(fs.readFileSync(path.join(project, "Lab/Lab.ino"), "utf8"), /read_temp/);
  } finally {
    for (const teardown of teardowns) await teardown();
  }
  console.log(`✔ installed from ${how}, it simulates, serves the dashboard and generates`);
}
