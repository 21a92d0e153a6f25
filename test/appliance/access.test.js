import test from "ava";
import { ROUTES } from "../../dist/src/http/api.js";
import { LAB } from "../support/boards.js";
import { network, SECRET, TestSimulation } from "../support/simulation.js";

const pathOf = ({ path }) => path.replace("{id}", "Lab").replace("{name}", "temp");
const statusOf = (sim, secret, peer) => sim.http("GET", "/api/settings", undefined, { secret, peer }).status;

test("every change needs the secret", (t) => {
  const sim = network([LAB]);
  const open = ROUTES.filter(
    (route) =>
      route.method !== "GET" && sim.http(route.method, pathOf(route), {}, { secret: "" }).status !== 401,
  );
  t.deepEqual(open.map(({ path }) => path).sort(), [
    "/api/boards/{id}/sensors/{name}/read",
    "/api/setup",
    "/spaceapi.json",
  ]);
  t.is(sim.http("POST", "/api/setup", {}, { secret: "" }).status, 403);
});

test("there is no default secret", (t) => {
  const sim = network([], { secret: undefined });
  t.deepEqual(
    ["", "admin", "undefined"].map((secret) => statusOf(sim, secret)),
    [403, 403, 403],
  );
});

test("closing reading closes every page but three, and ends open streams", (t) => {
  const sim = network([LAB]);
  const { stream } = sim.begin("GET", "/api/events", undefined, { secret: "" });
  sim.run(5);
  sim.http("PATCH", "/api/settings", { readingNeedsSecret: true });
  const open = ROUTES.filter(
    (route) =>
      route.method === "GET" && sim.http("GET", pathOf(route), undefined, { secret: "" }).status !== 401,
  );
  t.deepEqual([open.map(({ path }) => path), stream.isClosed], [["/", "/api/setup", "/spaceapi.json"], true]);
  t.is(sim.http("GET", "/api/readings").status, 200);
});

test("repeated failures are slowed, for that address alone", (t) => {
  const sim = network();
  let guesses = 0;
  for (const endMs = sim.nowMs + 120_000; sim.nowMs < endMs; sim.run(200))
    if (statusOf(sim, "guess", "192.0.2.9") === 401) guesses++;
  t.true(guesses > 5 && guesses < 13, `${guesses} guesses`);
  t.deepEqual([statusOf(sim, SECRET, "192.0.2.9"), statusOf(sim, SECRET, "192.0.2.1")], [429, 200]);
});

test("changing address gains a guesser little", (t) => {
  const sim = network();
  t.true(
    Array.from({ length: 100 }, (_, n) => statusOf(sim, "guess", `192.0.2.${n}`)).filter(
      (status) => status === 401,
    ).length < 15,
  );
});

test("a new secret replaces the old one, across a restart", (t) => {
  const sim = network();
  t.regex(sim.http("PUT", "/api/secret", { secret: "short" }).json.error, /8 or more/);
  t.is(sim.http("PUT", "/api/secret", { secret: "a new secret" }).status, 204);
  for (let start = 0; start < 2; start++) {
    t.deepEqual([statusOf(sim, SECRET), statusOf(sim, "a new secret")], [401, 200]);
    sim.startMaster();
  }
});

test("no answer, log or backup shows a secret, and storage holds the admin secret only as a hash", (t) => {
  const sim = new TestSimulation({ services: { connectMqtt: () => ({ close() {} }) } });
  sim.startMaster();
  const secret = "hidden-admin";
  const answers = [
    sim.http("PATCH", "/api/settings", {
      mqtt: { url: "mqtt://127.0.0.1:1", username: "me", password: "hidden-mqtt" },
      webhooks: [
        {
          name: "w",
          board: "b",
          sensor: "s",
          url: "https://127.0.0.1/hidden-path",
          authorization: "Bearer hidden-token",
        },
      ],
    }),
    sim.http("PUT", "/api/wifi", { ssid: "home", password: "hidden-wifi" }),
    sim.http("PUT", "/api/wifi", '{"password": hidden-wifi}'),
    sim.http("PUT", "/api/secret", { secret }),
  ];
  sim.run(2000);
  for (const route of ROUTES)
    if (route.method === "GET" && route.path !== "/api/events")
      answers.push(sim.http("GET", pathOf(route), undefined, { secret }));
  const { hash } = sim.app.device.secret;
  for (const { text } of answers) t.false(text.includes("hidden-") || text.includes(hash));
  const stored = Buffer.from(sim.files.contents.get("state-a.json")).toString();
  t.true(stored.includes(hash) && !stored.includes(secret));
});

test("a stored password does not follow a change of address", (t) => {
  const sim = network([], { services: { connectMqtt: () => ({ close() {} }) } });
  const hook = { name: "w", board: "b", sensor: "s" };
  const patch = (mqtt, webhook) =>
    sim.http("PATCH", "/api/settings", { mqtt, webhooks: [{ ...hook, ...webhook }] }).json;
  patch({ url: "mqtt://127.0.0.1:1", password: "p" }, { url: "http://127.0.0.1:1/", authorization: "t" });
  t.like(patch({ username: "other" }, { holdSeconds: 1 }), {
    mqtt: { hasPassword: true },
    webhooks: [{ hasUrl: true, hasAuthorization: true }],
  });
  t.like(patch({ url: "mqtt://127.0.0.1:2" }, { url: "http://127.0.0.1:2/" }), {
    mqtt: { hasPassword: false },
    webhooks: [{ hasAuthorization: false }],
  });
});

test("another site gets no CORS grant, and cannot make a change", (t) => {
  const sim = network([LAB]);
  const headers = { origin: "http://other.example" };
  t.is(sim.http("PUT", "/api/joining", { open: false }, { headers }).status, 403);
  t.is(
    sim.http("PUT", "/api/joining", { open: true }, { headers: { origin: "http://127.0.0.1" } }).status,
    200,
  );
  for (const method of ["OPTIONS", "GET"])
    t.false(
      "access-control-allow-origin" in sim.http(method, "/api/settings", undefined, { headers }).headers,
    );
  t.regex(sim.http("GET", "/").headers["content-security-policy"], /frame-ancestors 'none'/);
});
