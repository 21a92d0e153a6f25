import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import test from "ava";
import fc from "fast-check";
import { runInRealTime } from "../../dist/hosts/cli/node/pace.js";
import { MemoryStream } from "../../dist/hosts/simulator/platform/memory-stream.js";
import { fillTemplate } from "../../dist/src/integrations/webhook-template.js";
import { network } from "../support/simulation.js";
import { eventually } from "../support/wait.js";

const DOOR = { name: "Hall", firmware: "generated", sensors: [{ name: "door", type: "bool" }] };
const HOOK = {
  name: "open",
  board: "Hall",
  sensor: "door",
  url: "https://127.0.0.1/post",
  format: "text",
  body: "We are {{state}}",
};
const MINUTE = 60_000;

/** `server.statuses` are its next answers; 0 is silence. */
function withServer(hook) {
  const server = { requests: [], statuses: [] };
  const connect = () => {
    const stream = new MemoryStream();
    sim.timeline.after(1000, () => {
      stream.onReady();
      server.requests.push({ atMs: sim.nowMs, text: stream.takeText() });
      const status = server.statuses.shift() ?? 200;
      if (status) stream.send(`HTTP/1.1 ${status} Whatever\r\n`);
    });
    return stream;
  };
  const sim = network([DOOR], { services: { connect } });
  sim.http("PATCH", "/api/settings", { webhooks: [{ ...HOOK, ...hook }] });
  const hold = (value, ms) => {
    sim.boards[0].set("door", value);
    sim.run(ms);
  };
  return {
    sim,
    server,
    hold,
    bodies: () => server.requests.map((request) => request.text.split("\r\n\r\n")[1]),
  };
}

test("a state is posted once it has held for ten minutes; a quick visit and a restart post nothing", (t) => {
  const { sim, hold, bodies } = withServer();
  hold(true, 9 * MINUTE);
  hold(false, 11 * MINUTE);
  hold(true, 9 * MINUTE);
  t.deepEqual(bodies(), []);
  hold(true, 2 * MINUTE);
  sim.startMaster();
  hold(true, 11 * MINUTE);
  hold(false, 11 * MINUTE);
  t.deepEqual(bodies(), ["We are open", "We are closed"]);
});

test("time in which the board is offline does not count as held", (t) => {
  const { sim, hold, bodies } = withServer({ holdSeconds: 60 });
  hold(true, 20_000);
  sim.boards[0].powerOff();
  sim.run(5 * MINUTE);
  sim.boards[0].powerOn();
  sim.run(50_000);
  t.deepEqual(bodies(), []);
  sim.run(20_000);
  t.deepEqual(bodies(), ["We are open"]);
});

test("a failure is retried four times with one key, while polling goes on", (t) => {
  const { sim, server, hold } = withServer({ holdSeconds: 0 });
  server.statuses = [500, 0, 429, 503, 502, 500];
  hold(true, 30 * MINUTE);
  t.deepEqual(
    server.requests.slice(1).map(({ atMs }, i) => Math.round((atMs - server.requests[i].atMs) / 1000)),
    [5, 39, 120, 600],
  );
  t.is(new Set(server.requests.map((request) => request.text)).size, 1);
  t.regex(sim.logText, /answered 502. Giving up/);
  t.is(sim.board("Hall").misses, 0);
});

test("a refusal is not retried, and newer news replaces a retry", (t) => {
  const { server, hold, bodies } = withServer({ holdSeconds: 0 });
  server.statuses = [401, 500, 500];
  hold(true, MINUTE);
  hold(false, 20_000);
  hold(true, 5 * MINUTE);
  t.deepEqual(bodies(), ["We are open", "We are closed", "We are closed", "We are open"]);
});

test("any value stays text in JSON, in a form and in a URL", (t) => {
  const anyText = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.constantFrom('","admin":"1', "\\", "a&b=c", "{{board}}", "$&", "[1]", "\r\n"),
  );
  fc.assert(
    fc.property(anyText, (value) => {
      t.deepEqual(JSON.parse(fillTemplate('{"a":"\\"<{{value}}>","b":{{value}}}', "json", { value })), {
        a: `"<${value}>`,
        b: value,
      });
      const form = fillTemplate("a={{value}}&b=1", "form", { value });
      t.regex(form, /^a=[\w%.~-]*&b=1$/);
      t.is(decodeURIComponent(form.slice(2, -4)), value);
    }),
    { seed: 4 },
  );
});

test("a template that cannot work is refused when it is saved", (t) => {
  const sim = network();
  for (const [changes, error] of [
    [{ url: "http://{{value}}/" }, /url must look/],
    [{ url: "ftp://x/" }, /url must look/],
    [{ url: "http://x/a\r\nb" }, /url must look/],
    [{ authorization: "a\r\nX: y" }, /one line/],
    [{ body: "{{valu}}" }, /holds \{\{valu\}\}/],
    [{ format: "json", body: "{" }, /not valid JSON/],
  ])
    t.regex(sim.http("PATCH", "/api/settings", { webhooks: [{ ...HOOK, ...changes }] }).json.error, error);
});

test("a real server on loopback gets a well-formed request", async (t) => {
  let seen;
  const server = http.createServer(async (request, response) => {
    seen = { method: request.method, url: request.url, headers: request.headers, body: await text(request) };
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => server.close());
  const sim = network([DOOR]);
  const url = `http://127.0.0.1:${server.address().port}/{{board}}?s={{state}}`;
  sim.http("PATCH", "/api/settings", {
    webhooks: [
      {
        ...HOOK,
        url,
        format: "form",
        body: "status={{state}}",
        onText: "offen & süß",
        authorization: "Bearer t",
        holdSeconds: 0,
      },
    ],
    pollMs: 50,
  });
  sim.boards[0].set("door", true);
  t.teardown(runInRealTime(sim));
  await eventually("the webhook is sent", () => sim.logText.includes('Webhook "open" was sent'));
  const state = "offen%20%26%20s%C3%BC%C3%9F";
  t.like(seen, {
    method: "POST",
    url: `/Hall?s=${state}`,
    body: `status=${state}`,
    headers: { authorization: "Bearer t", "content-type": "application/x-www-form-urlencoded" },
  });
});
