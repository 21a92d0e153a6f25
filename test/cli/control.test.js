import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CLIMATE, LAB } from "../support/boards.js";
import { freePort } from "../support/broker.js";
import { haklab, scratchFile, startHaklab, startSim, TOKEN } from "../support/command.js";
import { firmwareImage } from "../support/firmware-image.js";
import { scratchFolder } from "../support/tools.js";

async function master(t) {
  const sim = await startSim(t, [
    "--token",
    TOKEN,
    "--network",
    scratchFile("network.json", { boards: [{ ...CLIMATE, name: "Hall \x1b[2J" }, LAB] }),
  ]);
  await sim.readings(5);
  const env = { HAKLAB_URL: sim.url, HAKLAB_TOKEN: TOKEN };
  const run = (...args) => haklab(args, env);
  return { sim, env, run, json: async (...args) => JSON.parse((await run(...args, "--json")).stdout) };
}

test("boards, read and set give tables for people and JSON for scripts", async (t) => {
  const { run, json } = await master(t);
  const { stdout } = await run("boards");
  t.regex(stdout, /^ID +NAME +STATE[^]*\nLab +Lab +online +\d+ +0% +now +temp, door +fan, level\n/);
  t.false(stdout.includes("\x1b"));
  t.is((await json("boards")).boards.length, 2);
  t.regex((await run("read")).stdout, /\nLab +temp +21.5 °C/);
  t.like(await json("read", "Lab", "temp", "--fresh"), { readings: [{ value: 21.5 }] });
  t.is((await run("set", "Lab", "fan", "on")).stdout, "Lab fan: true (confirmed)\n");
  t.deepEqual(await json("set", "Lab", "level", "42"), { value: 42, confirmed: true });
});

test("exit codes tell failures apart", async (t) => {
  const { sim, env } = await master(t);
  await sim.call("PATCH", "/api/simulator/boards/1", { powered: false });
  for (const [args, changes, code, message] of [
    [["set", "Lab", "fan", "on"], {}, 1, /offline|did not confirm/],
    [["set", "Lab", "level", "-1"], {}, 2, /from 0 to 100/],
    [["read", "Nobody"], {}, 2, /no board has the name "Nobody"/],
    [["read", "Lab", "nothing"], {}, 2, /temp, door/],
    [["boards"], { HAKLAB_URL: undefined }, 2, /--url or HAKLAB_URL/],
    [["boards", "--url", `127.0.0.1:${await freePort()}`], {}, 3, /cannot reach the master/],
    [["backup"], { HAKLAB_TOKEN: undefined }, 4, /HAKLAB_TOKEN/],
    [["backup"], { HAKLAB_TOKEN: "wrong" }, 4, /secret is wrong/],
  ]) {
    const result = await haklab(args, { ...env, ...changes });
    t.is(result.code, code, result.stderr);
    t.regex(result.stderr, message);
  }
});

test("watch prints changes, and scan shows the busy channels", async (t) => {
  const { sim, env, run } = await master(t);
  const watch = startHaklab(t, ["watch", "--json"], env);
  await watch.prints(/Watching/);
  await sim.call("PATCH", "/api/simulator/boards/1", { sensor: "door", value: true });
  t.like(JSON.parse(await watch.prints(/^\{.*\}$/m)), {
    event: "reading",
    board: "Lab",
    sensor: "door",
    value: true,
  });
  await sim.call("PUT", "/api/simulator/channels/99", { jammed: true });
  t.regex((await run("scan")).stdout, /\n99 +2499 +100% +#{20}\n/);
});

test("backup and restore go round, and a backup is not overwritten unasked", async (t) => {
  const { sim, run, json } = await master(t);
  const file = path.join(scratchFolder(), "backup.json");
  await run("backup", file);
  await sim.call("PATCH", "/api/settings", { pollMs: 900 });
  t.like(await run("backup", file), { code: 2 });
  t.deepEqual(await json("restore", file), { boards: 2 });
  t.is((await (await sim.call("GET", "/api/settings")).json()).pollMs, 5000);
  fs.truncateSync(file, 900);
  t.regex((await run("restore", file)).stderr, /not applied: it is cut short/);
});

test("update shows progress, waits for the restart, and reports a refusal", async (t) => {
  const { run } = await master(t);
  const image = firmwareImage([200_000, 1_000_000]);
  t.regex(
    (await run("update", scratchFile("wrong.bin", Buffer.alloc(1_500_000, 7)))).stderr,
    /not an ESP32 application image/,
  );
  const { code, stdout, stderr } = await run("update", scratchFile("xs_esp32.bin", image));
  t.regex(stderr, /Uploading: 50%\n[^]*100%/);
  t.true(code === 0 && stdout.startsWith("The master is back"));
});

test("--version is the package's, and --help lists the commands", async (t) => {
  t.is((await haklab(["--version"])).stdout.trim(), JSON.parse(fs.readFileSync("package.json")).version);
  t.regex(
    (await haklab(["--help"])).stdout,
    /sim[^]*generate[^]*boards[^]*read[^]*set[^]*watch[^]*scan[^]*backup[^]*restore[^]*update[^]*Exit codes/,
  );
});
