import test from "ava";
import { firmwareImage } from "../support/firmware-image.js";
import { CLIMATE } from "../support/boards.js";
import { network, SECRET } from "../support/simulation.js";

const HOME = { ssid: "home", password: "wifi password" };
const asJson = { secret: "", headers: { "content-type": "application/json" } };
const setUp = (sim, changes, options = asJson) =>
  sim.http("POST", "/api/setup", { ...HOME, secret: SECRET, ...changes }, options);

test("a new master opens a captive network, and set-up closes it for good", (t) => {
  const sim = network([CLIMATE], { needsSetup: true });
  t.true(sim.wifi.isAccessPointOpen);
  t.like(sim.http("GET", "/generate_204", undefined, { headers: { host: "check.example" } }), {
    status: 302,
    headers: { location: "http://127.0.0.1/" },
  });
  t.is(setUp(sim).status, 202);
  t.is(setUp(sim, { secret: "a stranger's" }).status, 409);
  sim.run(1500);
  t.deepEqual(sim.get("/api/setup"), { state: "done", error: null, address: "127.0.0.1" });
  t.is(setUp(sim, { secret: "a stranger's" }).status, 403);
  sim.until(() => !sim.wifi.isAccessPointOpen, 31_000);
  sim.startMaster();
  sim.run(1000);
  t.deepEqual(
    [sim.wifi.isAccessPointOpen, sim.wifi.credentials, sim.http("GET", "/api/settings").status],
    [false, HOME, 200],
  );
});

test("set-up that cannot connect stores nothing, says why, and can be tried again", (t) => {
  const sim = network([], { needsSetup: true });
  setUp(sim, { password: "wrong password" });
  sim.run(26_000);
  t.like(sim.get("/api/setup"), {
    state: "open",
    error: 'Could not join "home". Check the name and the password; the network must be on 2.4 GHz.',
  });
  t.false(sim.app.access.hasSecret);
  t.is(setUp(sim).status, 202);
});

test("set-up refuses weak input, and what another site could send", (t) => {
  const sim = network([], { needsSetup: true });
  for (const [changes, error] of [
    [{ secret: "1234" }, /^secret/],
    [{ secret: "pässwörter" }, /ASCII/],
    [{ ssid: "" }, /^ssid/],
    [{ password: "123" }, /^password/],
  ])
    t.regex(setUp(sim, changes).json.error, error);
  const sent = (headers) => setUp(sim, {}, { headers: { ...asJson.headers, ...headers } }).status;
  t.deepEqual(
    [
      sent({ "content-type": "text/plain" }),
      sent({ origin: "http://other.example" }),
      sent({ host: "other.example", origin: "http://other.example" }),
    ],
    [415, 403, 302],
  );
  t.is(sim.get("/api/setup").state, "open");
});

test("a new network that fails rolls back, and one that works is kept", (t) => {
  const sim = network();
  sim.http("PUT", "/api/wifi", { ssid: "new", password: "wrong password" });
  sim.run(27_000);
  t.like(sim.wifi, { credentials: { ssid: "simulated" }, address: "127.0.0.1", isAccessPointOpen: false });
  t.regex(sim.get("/api/status").wifi.error, /Could not join "new"/);
  sim.http("PUT", "/api/wifi", HOME);
  sim.run(2000);
  sim.startMaster();
  t.deepEqual(sim.wifi.credentials, HOME);
});

test("a long router outage opens nothing, stops no polling, and ends by itself (field report 20)", (t) => {
  const sim = network([{ name: "Quiet", sensors: [{ name: "n", type: "u8" }] }]);
  sim.wifi.setRouter(false);
  sim.run(1000);
  sim.startMaster();
  t.false(sim.runUntil(() => sim.wifi.isAccessPointOpen, 30 * 60_000));
  t.true(sim.board("Quiet").online);
  sim.wifi.setRouter(true);
  sim.until(() => sim.wifi.address, 26_000);
});

test("holding the button for 5 s clears the credentials and the secret, and nothing else", (t) => {
  const sim = network([CLIMATE]);
  const press = (ms) => {
    sim.isButtonDown = true;
    sim.run(ms);
    sim.isButtonDown = false;
    sim.run(1000);
  };
  press(4000);
  t.false(sim.wifi.isAccessPointOpen);
  press(5500);
  sim.startMaster();
  t.deepEqual(
    [sim.wifi.isAccessPointOpen, sim.app.access.hasSecret, sim.app.table.boards.length],
    [true, false, 1],
  );
});

test("a whole firmware image is installed, however it is split, and the master restarts", (t) => {
  for (const [lengths, pieceBytes] of [
    [[256, 3000, 100], 7],
    [[4], 1],
    [[248, 0, 4088], 5000],
  ]) {
    const sim = network();
    const { app } = sim;
    const image = firmwareImage(lengths);
    const { stream, answer } = sim.begin("POST", "/api/firmware", undefined, {
      headers: { "content-length": image.length },
    });
    for (let at = 0; at < image.length; at += pieceBytes) stream.send(image.subarray(at, at + pieceBytes));
    t.deepEqual([answer().status, sim.installedBytes], [200, image.length]);
    sim.until(() => sim.app !== app, 2000);
  }
});

test("a short, damaged or foreign image is refused, and the running firmware stays", (t) => {
  const sim = network();
  const { app } = sim;
  const image = firmwareImage();
  const refusal = (body, headers) => sim.http("POST", "/api/firmware", body, { headers }).json.error;
  for (const length of [0, 10, 40, 2000, image.length - 32, image.length - 1])
    t.regex(refusal(image.subarray(0, length)), /cut short/);
  for (let at = 0; at < image.length; at += at < 64 ? 1 : 97)
    t.truthy(refusal(Buffer.from(image).fill(image[at] ^ 0x40, at, at + 1)));
  t.regex(refusal(Buffer.concat([image, image])), /goes on after/);
  t.regex(refusal(firmwareImage(undefined, { chipId: 9 })), /another kind of ESP32/);
  t.regex(refusal(Buffer.alloc(5000, "text")), /not an ESP32 application/);
  t.regex(refusal(image, { "content-length": 3_000_000 }), /over the limit/);
  t.regex(refusal(image.subarray(0, 100), { "content-length": image.length }), /did not arrive in time/);
  sim.run(3000);
  t.deepEqual(
    [sim.installedBytes, sim.app === app, sim.http("POST", "/api/firmware", image).status],
    [0, true, 200],
  );
});
