import fs from "node:fs";
import test from "ava";
import { MemoryFiles } from "../../dist/hosts/simulator/platform/memory-files.js";
import { crc32 } from "../../dist/src/text/crc32.js";
import { CLIMATE, LAB } from "../support/boards.js";
import { network, TestSimulation } from "../support/simulation.js";

const text = (sim, name) => Buffer.from(sim.files.contents.get(name)).toString();
const summary = ({ app }) =>
  JSON.stringify([
    app.settings,
    app.table.boards.map((board) => [
      board.id,
      board.channel,
      board.points.map((p) => [p.description, p.settings]),
    ]),
  ]);

function startedOn(contents) {
  const sim = new TestSimulation();
  for (const [name, bytes] of contents) sim.files.contents.set(name, bytes);
  sim.startMaster();
  return sim;
}

/** Remembers the files as they stand after each byte that is written, and after each other step. */
class WitnessedFiles extends MemoryFiles {
  moments = [];
  #note() {
    this.moments.push(new Map(this.contents));
  }
  create(name) {
    const writer = super.create(name);
    this.#note();
    return {
      ...writer,
      write: (bytes) => bytes.forEach((byte) => this.#note(writer.write(Uint8Array.of(byte)))),
    };
  }
  rename(from, to) {
    this.#note(super.rename(from, to));
  }
}

function withChecksum(backup) {
  const lines = backup.trim().split("\n").slice(0, -1);
  return `${lines.join("\n")}\n],"crc32":${crc32(Buffer.from(lines.join("")))}}`;
}

test("a power cut at any byte of a save leaves the old state or the new one", (t) => {
  const files = new WitnessedFiles();
  const sim = network([LAB], { services: { files } });
  sim.run(1000);
  const before = summary(sim);
  files.moments = [];
  sim.app.table.setPointSettings(sim.board("Lab").point("temp"), { label: "Hall" });
  sim.http("PATCH", "/api/settings", { pollMs: 1234 });
  const outcomes = files.moments.map((contents) => {
    const restarted = startedOn(contents);
    return restarted.app.storage.problem ?? { [before]: "old", [summary(sim)]: "new" }[summary(restarted)];
  });
  t.true(outcomes.length > 2 * files.contents.get("state-a.json").length);
  t.regex(outcomes.join(" "), /^(old )+(new ?)+$/);
});

test("readings, commands, and boards that come and go never write to flash", (t) => {
  const files = new WitnessedFiles();
  const sim = network([CLIMATE, LAB], { services: { files } });
  sim.run(1000);
  files.moments = [];
  for (let i = 0; i < 4; i++) {
    sim.http("PUT", "/api/boards/Lab/actuators/level", { value: i });
    for (const board of sim.boards) board.powerOff();
    sim.run(3000);
    for (const board of sim.boards) board.powerOn(board.set("temp", i));
    sim.settle();
    sim.run(1000);
  }
  sim.startMaster();
  sim.run(2000);
  t.is(files.moments.length, 0);
});

test("a damaged copy is reported and kept, and the other is used and copied", (t) => {
  const sim = network([CLIMATE, LAB]);
  sim.run(1000);
  for (const name of ["state-a.json", "state-b.json"]) {
    const damaged = text(sim, name).replace("temp", "tamp");
    const restarted = startedOn([...sim.files.contents, [name, Buffer.from(damaged)]]);
    restarted.run(1000);
    t.is(summary(restarted), summary(sim));
    t.regex(
      restarted.get("/api/status").storage.problem,
      /checksum is wrong.*kept as damaged-state-..json. The other copy/,
    );
    t.deepEqual([text(restarted, `damaged-${name}`), text(restarted, name)], [damaged, text(sim, name)]);
  }
});

test("when both copies are unusable the master starts afresh, says so, and overwrites neither", (t) => {
  const future = '{"format":"haklab-status","version":2,"records":[';
  const sim = startedOn([
    ["state-a.json", Buffer.from(future)],
    ["state-b.json", Buffer.alloc(9000, 0xff)],
    ["damaged-state-a.json", Buffer.from("earlier")],
  ]);
  sim.add(CLIMATE);
  sim.run(3000);
  t.regex(sim.logText, /format version 2.*started afresh/);
  t.deepEqual([text(sim, "damaged-state-a.json"), text(sim, "damaged-state-a.json-2")], ["earlier", future]);
});

test("a save that fails is reported, and is tried again", (t) => {
  const sim = network();
  sim.files.create = () => {
    throw new Error("no space");
  };
  t.like(sim.http("PUT", "/api/joining", { open: false }), {
    status: 500,
    json: { error: "the change applies until the next restart, but saving failed: no space" },
  });
  delete sim.files.create;
  sim.run(61_000);
  t.deepEqual(
    [sim.get("/api/status").storage.problem, startedOn(sim.files.contents).app.settings.joining],
    [null, false],
  );
});

test("state that was stored in format 1 opens whole (field report 23)", (t) => {
  const sim = startedOn([["state-a.json", fs.readFileSync("test/appliance/state-v1.json")]]);
  t.like(sim.http("GET", "/api/settings", undefined, { secret: "a stored secret" }).json, {
    pollMs: 2000,
    spaceapi: { space: "Haklab" },
    webhooks: [{ name: "toot", hasUrl: true, hasAuthorization: true }],
  });
  t.like(sim.get("/api/boards").boards, [
    {
      id: "Climate",
      firmware: "stock",
      channel: 80,
      sensors: [
        { name: "temp", label: "Hall", unit: "°C", pollMs: 1000 },
        { name: "hum" },
        { interrupt: true },
      ],
    },
    {
      id: "Lab",
      firmware: "extended",
      channel: 78,
      actuators: [{ name: "fan" }, { name: "level", min: 0, max: 100 }],
    },
  ]);
  t.deepEqual([sim.wifi.credentials.ssid, sim.get("/api/status").storage.problem], ["home", null]);
});

const forms = {
  "as it is": (backup) => backup,
  "with a byte-order mark and CRLF": (backup) => `\ufeff${backup.replaceAll("\n", "\r\n")}`,
  indented: (backup) => JSON.stringify(JSON.parse(backup), null, 4),
  "in UTF-16": (backup) => Buffer.from(`\ufeff${backup}`, "utf16le"),
  "in big-endian UTF-16 with no mark": (backup) => Buffer.from(backup, "utf16le").swap16(),
};
for (const [form, save] of Object.entries(forms))
  test(`a backup ${form} restores on another master`, (t) => {
    const source = network([CLIMATE, { ...LAB, name: 'L "ä" [😀]\\' }]);
    source.http("PATCH", "/api/boards/Climate/sensors/temp", { label: "a, b {c}" });
    source.http("PATCH", "/api/settings", { pollMs: 777, spaceapi: { space: "Haklab" } });
    const target = network([{ ...LAB, name: "Other" }]);
    t.deepEqual(target.http("POST", "/api/restore", save(source.http("GET", "/api/backup").text)).json, {
      boards: 2,
    });
    t.is(summary(startedOn(target.files.contents)), summary(source));
  });

test("a bad backup changes nothing", (t) => {
  const sim = network([CLIMATE, LAB]);
  const backup = sim.http("GET", "/api/backup").text;
  const before = summary(sim);
  for (const [body, error] of [
    ["", /empty/],
    ["hello", /empty|not a Haklab/],
    ['{"a":[]}', /not a Haklab/],
    [backup.slice(0, 900), /cut short/],
    [backup.replace("5000", "6000"), /checksum/],
    [backup + backup, /checksum|after its end/],
    [backup.replace('"version":1', '"version":7'), /version 7/],
    [`"${"x".repeat(200_000)}`, /too large/],
    [withChecksum(backup.replace('"pollMs":5000', '"pollMs":0')), /pollMs/],
    [withChecksum(backup.replace(/"channel":\d+/, '"channel":200')), /board.channel/],
    [withChecksum(backup.replace('"id":"Lab"', '"id":"Climate"')), /two boards/],
    [withChecksum(backup.replace('"id":"Lab"', '"id":"a/#"')), /board.id/],
  ]) {
    const { status, json } = sim.http("POST", "/api/restore", body);
    t.true(status === 400 && error.test(json.error), json.error);
  }
  t.deepEqual([summary(sim), sim.files.exists("restore.tmp")], [before, false]);
});

test("a restored board is not polled on a channel that another may have by now", (t) => {
  const board = (name, value) => ({ name, sensors: [{ name: "n", type: "u8", interrupt: true, value }] });
  const backup = network([board("A", 1)]).http("GET", "/api/backup").text;
  const sim = network([board("B", 2)]);
  const values = sim.watch("A", "n");
  sim.http("POST", "/api/restore", backup);
  sim.run(1000);
  sim.add(board("A", 1));
  sim.settle();
  t.deepEqual([values, sim.value("B", "n")], [[1], 2]);
});
