// `npm run check:xs`: as close to the ESP32 as a desktop gets.
import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import https from "node:https";
import net from "node:net";
import path from "node:path";
import { text } from "node:stream/consumers";
import { World } from "../../dist/hosts/simulator/world.js";
import { readNetwork } from "../../dist/src/generator/description.js";
import { ALL_TYPES } from "../support/boards.js";
import { Broker } from "../support/broker.js";
import { testCertificates } from "../support/certificates.js";
import { firmwareImage } from "../support/firmware-image.js";
import { findTool } from "../support/tools.js";
import { eventually } from "../support/wait.js";
import { buildLinux, hasSdk, launchLinux, linkEsp32, SDK, typeCheck } from "./sdk.js";

if (!hasSdk) {
  console.log(
    `check:xs was skipped: there is no built Moddable SDK for Linux in ${SDK}. Set MODDABLE to use another.`,
  );
  process.exit(0);
}

async function step(title, work, tool) {
  if (tool && !findTool(tool)) {
    assert(!process.env.HAKLAB_NO_SKIPS, `${tool} is missing`);
    return console.log(`- ${title}: skipped, as ${tool} is missing`);
  }
  await work();
  console.log(`✔ ${title}`);
}

await step("the ESP32 manifest compiles, links and fits the SDK's typings", () => {
  const { folder, makefile, output } = linkEsp32("esp32");
  typeCheck(folder);
  // The linker also warns of each generator's prototype, which nothing writes to.
  const warnings = output
    .split("\n")
    .filter(
      (line) => /^### warning: (src|drivers|hosts)\//.test(line) && !line.endsWith(".prototype: not frozen"),
    );
  assert.deepEqual(warnings, []);
  // The C linker cannot run, so look for what would stop it: a native function defined twice, or not at all.
  const sources = [...makefile.matchAll(/\.c\.xsi: (\S+)/g)].map(([, file]) => fs.readFileSync(file, "utf8"));
  for (const [, name] of fs
    .readFileSync(path.join(folder, "mc.xs.c"), "utf8")
    .matchAll(/^extern void (xs_\w+)\(/gm))
    assert.equal(
      sources.filter((source) =>
        new RegExp(`^void\\s+${name}\\s*\\([^;]*?\\)\\s*(//.*\\s*)?\\{`, "m").test(source),
      ).length,
      1,
      name,
    );
  assert.match(makefile, /modGPIO\.c\.o/, "the SDK's SPI calls it");
  assert.match(fs.readFileSync(path.join(folder, "mc.defines.h"), "utf8"), /MODDEF_TASK_QUEUELENGTH \(64\)/);
  assert.doesNotMatch(makefile, /setup\/network\.xsb/, "the SDK's Wi-Fi set-up would hold up the radio");
  assert.match(
    fs.readFileSync(path.join(folder, "xsProj-esp32/sdkconfig.mc"), "utf8"),
    /^CONFIG_ESP_TASK_WDT_EN=y/m,
  );
});
let build;
await step("the application builds for Linux", () => (build = buildLinux()));

const token = "secret-for-xs";
const NAME = 'Čaj "😀"';
const world = new World();
const [, lab] = readNetwork({
  boards: [
    { name: "AllTypes", sensors: ALL_TYPES },
    {
      name: "Lab",
      sensors: [
        { name: "door", type: "bool", interrupt: true },
        ...ALL_TYPES,
        { name: NAME, type: "text", value: NAME },
      ],
      actuators: [{ name: "fan", type: "bool" }],
    },
  ],
}).map((description) => world.addBoard(description));

const certificates = findTool("openssl") && testCertificates();
const trusted = certificates?.authority;

let master = await launchLinux(build, world, { token, certificate: trusted });
const get = async (route) => (await master.call("GET", route)).json();
const valuesOf = async (board) =>
  (await get("/api/readings")).readings
    .filter((reading) => reading.board === board)
    .map(({ value }) => value);
const allRead = () =>
  eventually(
    "every sensor is read",
    async () => (await get("/api/readings")).readings.filter(({ value }) => value !== null).length === 22,
  );

await step("stock and generated boards join, and every type reads right", async () => {
  await allRead();
  const expected = ALL_TYPES.map(({ value }) => value);
  assert.deepEqual(await valuesOf("AllTypes"), expected);
  assert.deepEqual(await valuesOf("Lab"), [false, ...expected, NAME]);
});

await step("it serves the dashboard and every other page", async () => {
  assert.match(await (await fetch(master.url)).text(), /<title>Haklab Status[^]*<\/html>\s*$/);
  for (const route of "api/boards api/status api/spectrum api/log api/history api/history.csv api/settings api/setup metrics spaceapi.json".split(
    " ",
  )) {
    const response = await master.call("GET", `/${route}`);
    assert.equal(response.status, 200, `${route}: ${await response.text()}`);
  }
  const { heapBytes } = await (await master.call("GET", "/api/status")).json();
  assert(heapBytes > 30_000 && heapBytes < 400_000, `a heap of ${heapBytes} bytes`);
  assert.equal((await (await master.call("POST", "/api/boards/AllTypes/sensors/f/read")).json()).value, 21.3);
});

await step("an actuator switches, and the event arrives", async () => {
  const events = (await fetch(`${master.url}/api/events`)).body.pipeThrough(new TextDecoderStream());
  assert.equal(
    (await fetch(`${master.url}/api/boards/Lab/actuators/fan`, { method: "PUT", body: "{}" })).status,
    401,
  );
  assert.deepEqual(
    await (await master.call("PUT", "/api/boards/Lab/actuators/fan", { value: true })).json(),
    { value: true, confirmed: true },
  );
  let seen = "";
  for await (const piece of events) if ((seen += piece).includes('"sensor":"fan","value":true')) break;
  assert.equal(lab.get("fan"), true);
});

await step("the requests that abort the SDK's own server get a 4xx", async () => {
  const post = `PATCH /api/settings HTTP/1.1\r\nAuthorization: Bearer ${token}\r\n`;
  const withBody = (body) => `${post}Connection: close\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
  for (const request of [
    `GET / HTTP/1.1\r\nX: ${"x".repeat(12_000)}\r\n\r\n`,
    `GET / HTTP/1.1\r\n${"X: y\r\n".repeat(2000)}\r\n`,
    `${post}Content-Length: x\r\n\r\n{}`,
    `${post}Content-Length: -1\r\n\r\n{}`,
    Buffer.from(`${"\xff\0\xc0\x80\xed\xa0\x80".repeat(9)} / HTTP/1.1\r\n\r\n`, "latin1"),
    withBody("[".repeat(8000)),
    withBody('{"unheard-of":1}'),
  ]) {
    const socket = net.connect(master.port, "127.0.0.1");
    socket.write(request);
    assert.match(await text(socket), /^HTTP\/1.1 4\d\d [^]*\{"error":/);
  }
});

await step("settings and boards outlast a restart, and a backup restores", async () => {
  assert.equal((await master.call("PATCH", "/api/boards/AllTypes/sensors/f", { label: NAME })).status, 200);
  const backup = await (await master.call("GET", "/api/backup")).text();
  await master.call("PATCH", "/api/settings", { pollMs: 1234 });
  await master.stop();
  master = await launchLinux(build, world, { token, certificate: trusted, folder: master.folder });
  assert.equal((await get("/api/settings")).pollMs, 1234);
  assert.equal((await get("/api/boards/AllTypes")).sensors[8].label, NAME);
  assert.equal((await get("/api/status")).storage.problem, null);
  await allRead();
  assert.deepEqual(
    await (await master.call("POST", "/api/restore", Buffer.from(`\ufeff${backup}`, "utf16le"))).json(),
    { boards: 2 },
  );
  assert.equal((await get("/api/settings")).pollMs, 5000);
});

await step(
  "SpaceAPI, the console, a radio fault and forgetting a board work as they do on Node",
  async () => {
    const door = { board: "Lab", sensor: "door" };
    await master.call("PATCH", "/api/settings", {
      spaceapi: { door, sensors: [{ board: "Lab", sensor: "f", type: "temperature" }] },
    });
    lab.set("door", true);
    await eventually("the space opens", async () => (await get("/spaceapi.json")).state.open);
    assert.equal((await get("/spaceapi.json")).sensors.temperature[0].value, 21.3);
    assert.match(
      await (await master.call("POST", "/console", "LAS\r\nRAS\nSAS 9 1\n")).text(),
      /Register\tLab \d fan 12[^]*\nf\t21.30\r\n[^]*Error: SAS/,
    );
    world.masterChip.powerOff();
    await eventually(
      "the fault is named",
      async () => (await get("/api/status")).radio.fault?.code === "miso-high",
    );
    world.masterChip.powerOn();
    await eventually("the radio recovers", async () => (await get("/api/status")).radio.state === "running");
    assert.equal((await master.call("DELETE", "/api/boards/AllTypes")).status, 204);
  },
);

await step("a whole firmware image is taken, and a damaged one is not", async () => {
  assert.equal((await master.call("POST", "/api/firmware", firmwareImage().fill(9, 500, 501))).status, 400);
  assert.equal((await master.call("POST", "/api/firmware", firmwareImage())).status, 200);
});

await step(
  "the SDK's MQTT client switches an actuator, and outlasts a broker's restart",
  async () => {
    const broker = await new Broker().start();
    try {
      const base = "haklab/00000000c0de/Lab";
      const everythingIsThere = async (fan) => {
        await broker.sees(`${base}/status`, "online");
        await broker.sees(`${base}/fan/state`, fan);
        assert.equal(
          Object.keys(
            JSON.parse(broker.topics.get("homeassistant/device/haklab-00000000c0de-Lab/config")).components,
          ).length,
          13,
        );
      };
      await broker.publish(`${base}/fan/set`, "OFF", true);
      await master.call("PATCH", "/api/settings", { mqtt: { url: broker.url } });
      await everythingIsThere("ON");
      assert.equal(lab.get("fan"), true, "a retained command moved the actuator");
      await broker.publish(`${base}/fan/set`, "x".repeat(20_000));
      await broker.publish(`${base}/fan/set`, "OFF");
      await broker.sees(`${base}/fan/state`, "OFF");
      await broker.stop();
      await eventually("the master finds the broker gone", async () =>
        /cannot be reached/.test((await get("/api/status")).mqtt.error),
      );
      await broker.start();
      await everythingIsThere("OFF");
      // The SDK's parser stalls on an empty payload, which is how a retained command is cleared.
      await broker.publish(`${base}/fan/set`, "", true);
      await broker.publish(`${base}/fan/set`, "ON");
      await broker.sees(`${base}/fan/state`, "ON");
    } finally {
      await broker.stop();
    }
  },
  "mosquitto",
);

await step(
  "a webhook goes out over TLS, and unknown and forged certificates are refused",
  async () => {
    for (const [identity, status] of [
      ...certificates.bad.map((identity) => [identity, 502]),
      [certificates.good, 204],
    ]) {
      const bodies = [];
      const server = https.createServer(identity, async (request, response) =>
        response.end(void bodies.push(await text(request))),
      );
      await once(server.listen(0, "127.0.0.1"), "listening");
      await master.call("PATCH", "/api/settings", {
        webhooks: [
          { name: "hook", board: "Lab", sensor: NAME, url: `https://127.0.0.1:${server.address().port}/` },
        ],
      });
      const response = await master.call("POST", "/api/webhooks/hook/test");
      assert.equal(response.status, status, await response.text());
      assert.deepEqual(
        bodies.map((body) => JSON.parse(body).value),
        status === 204 ? [NAME] : [],
      );
      server.close();
    }
  },
  "openssl",
);

await master.stop();
console.log("check:xs passed. Nothing here ran on an ESP32.");
