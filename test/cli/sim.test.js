import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { readJson } from "../../dist/hosts/cli/files.js";
import { readNetwork } from "../../dist/src/generator/description.js";
import { compile } from "../support/arduino.js";
import { CLIMATE, LAB } from "../support/boards.js";
import { Broker } from "../support/broker.js";
import { haklab, scratchFile, startSim, TOKEN } from "../support/command.js";
import { needing, scratchFolder } from "../support/tools.js";

const networkFile = () => scratchFile("network.json", { boards: [CLIMATE, LAB] });

test("with no flags it serves a demo hackerspace, and prints a secret that works", async (t) => {
  const sim = await startSim(t);
  const [, secret] = await sim.prints(/Admin secret: (\S+)/);
  t.like(
    (await sim.readings(8)).find(({ sensor }) => sensor === "door"),
    { board: "Entrance", value: false },
  );
  t.is(
    (await fetch(`${sim.url}/api/settings`, { headers: { authorization: `Bearer ${secret}` } })).status,
    200,
  );
});

test("a network file as people save it loads like a clean one", (t) => {
  const clean = JSON.stringify({ boards: [LAB] }, null, 2);
  const load = (contents) => readNetwork(readJson(scratchFile("network.json", contents)));
  for (const variant of [
    `\ufeff${clean}`,
    clean.replaceAll("\n", "\r\n"),
    Buffer.from(`\ufeff${clean}`, "utf16le"),
    Buffer.from(`\ufeff${clean}`, "utf16le").swap16(),
    Buffer.from(clean, "utf16le"),
    clean.replace('"float"', '"Float "').replace('"u8"', '"U8"'),
    `// My lab\n${clean.replace("21.5", "21.5,")}`,
  ])
    t.deepEqual(load(variant), load(clean));
});

test("a wrong file or flag, or a port in use, gets one line that names the cause", async (t) => {
  const { url } = await startSim(t);
  const network = (contents) => ["--network", scratchFile("n.json", contents)];
  for (const [args, message] of [
    [["--port", new URL(url).port], /port \d+ is in use/],
    [["--port", "http"], /--port.*whole number/],
    [["--prot", "1"], /unknown option '--prot'.*--port/],
    [["--network", "missing.json"], /missing.json: there is no such file/],
    [["--network", scratchFolder()], /it is a folder/],
    [network('{\n"boards": [\n{ name }'), /n.json: line 3: not valid JSON/],
    [network('{"boards": [], "boards": []}'), /"boards" is given twice/],
    [network(""), /it is empty/],
    [network(" ".repeat(2_000_000)), /over the limit/],
    [network("[".repeat(100_000)), /nested too deeply/],
    [network(Buffer.from(JSON.stringify(LAB), "latin1")), /line 1 is not UTF-8/],
    [
      network({ boards: [{ name: "A", sensors: [{ name: "a", type: "int" }] }] }),
      /boards\[0\].sensors\[0\].type must be/,
    ],
    [["--hex", networkFile()], /line 1 is not an Intel HEX record/],
    [["--data", networkFile()], /a file of that name is in the way/],
    [["--mqtt", "tcp://127.0.0.1"], /--mqtt must look like/],
    [["--token", ""], /--token must be/],
  ]) {
    const { code, stderr } = await haklab(["sim", "--port", "0", ...args]);
    t.regex(stderr, /^haklab: [^\n]+\n$/);
    t.regex(stderr, message);
    t.is(code, 2);
  }
});

test("--data keeps boards, settings and the secret", async (t) => {
  const data = path.join(scratchFolder(), "new");
  const first = await startSim(t, ["--data", data, "--token", TOKEN, "--network", networkFile()]);
  await first.readings(5);
  await first.call("PATCH", "/api/settings", { pollMs: 900 });
  await first.stop();
  const second = await startSim(t, ["--data", data, "--network", scratchFile("none.json", { boards: [] })]);
  t.is((await (await second.call("GET", "/api/settings")).json()).pollMs, 900);
  t.deepEqual(
    (await (await second.call("GET", "/api/boards")).json()).boards
      .map(({ id, online }) => [id, online])
      .sort(),
    [
      ["Climate", false],
      ["Lab", false],
    ],
  );
  t.deepEqual(fs.readdirSync(data), ["state-a.json", "state-b.json"]);
});

test("--console answers on standard input and output", async (t) => {
  const sim = await startSim(t, ["--console", "--network", networkFile()]);
  await sim.readings(5);
  sim.child.stdin.end("RAS\r\n");
  t.truthy(await sim.prints(/\nhum\t40\.25\r\n/));
});

test("--trace says what each frame means, and --trace-spi names registers", async (t) => {
  const sim = await startSim(t, ["--trace-spi", "--token", TOKEN, "--network", networkFile()]);
  await sim.readings(5);
  await sim.call("PUT", "/api/boards/Lab/actuators/level", { value: 33 });
  for (const line of [
    /\d+\.\d{3} {2}ch {2}10 {2}Climate +announce "Climate", 3 points +received by master/,
    /master +echo "Climate"/,
    /Climate +descriptor "hum", float/,
    /master +channel \d+/,
    /master +poll "hum"/,
    /Climate +value 40.25/,
    /master +offer channel/,
    /Lab +values 21.5, false, false, 10/,
    /master +set "level" to 33/,
    /Lab +applied/,
    / unheard\n/,
    /SPI +master +W_REGISTER RF_CH = 0a/,
    /R_REGISTER RPD is 00/,
  ])
    t.truthy(await sim.prints(line));
});

needing(test, "arduino-builder")("--hex runs machine code, and --serial shows what it prints", async (t) => {
  const { hexFile } = await compile(LAB, { setupBoard: 'Serial.begin(57600); Serial.println("hello");' });
  const sim = await startSim(t, ["--hex", hexFile, "--serial"]);
  t.like(await sim.readings(2), [{ board: "Lab", value: 21.5 }]);
  t.regex(sim.output, /serial {2}Lab +hello/);
});

needing(test, "mosquitto")("--mqtt publishes to a broker", async (t) => {
  const broker = await new Broker().start();
  t.teardown(() => broker.stop());
  const sim = await startSim(t, ["--mqtt", broker.url, "--network", networkFile()]);
  const { mqtt } = await (await sim.call("GET", "/api/status")).json();
  t.true(await broker.sees(`${mqtt.topic}/Lab/temp/state`, "21.5"));
});

test("generate writes a sketch, and never overwrites one", async (t) => {
  const out = scratchFolder();
  const generate = (description) =>
    haklab(["generate", scratchFile("board.json", description), "--out", out]);
  const file = path.join(out, "Lab", "Lab.ino");
  t.like(await generate({ ...LAB, name: "x".repeat(21) }), { code: 2 });
  t.deepEqual(fs.readdirSync(out), []);
  for (let run = 0; run < 2; run++) t.like(await generate(LAB), { code: 0, stdout: `${file}\n` });
  fs.appendFileSync(file, "// mine");
  t.regex((await generate(LAB)).stderr, /may hold your code, so it is left as it is/);
  t.true(fs.readFileSync(file, "utf8").endsWith("// mine"));
});
