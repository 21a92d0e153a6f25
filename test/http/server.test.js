import test from "ava";
import fc from "fast-check";
import { Limits } from "../../dist/src/http/limits.js";
import { CLIMATE } from "../support/boards.js";
import { parseResponses } from "../support/responses.js";
import { network, SECRET } from "../support/simulation.js";

const GET = "GET /api/readings HTTP/1.1\r\nHost: x\r\n\r\n";
const PUT = `PUT /api/joining HTTP/1.1\r\nAuthorization: Bearer ${SECRET}\r\n`;
const VALID = [
  [GET, 200],
  ["GET /metrics?x=1 HTTP/1.1\nCookie: " + "c".repeat(3000) + "\n\n", 200],
  ["\r\nGET http://x/api/status HTTP/1.1\r\n\r\n", 200],
  ["GET /nothing HTTP/1.1\r\n\r\n", 404],
  ["DELETE /api/status HTTP/1.1\r\n\r\n", 405],
  [`${PUT}Content-Length: 13\r\n\r\n{"open":true}`, 200],
  [`${PUT}Transfer-Encoding: chunked\r\n\r\n5;x=y\r\n{"ope\r\n8\r\nn":true}\r\n0\r\nTrailer: 1\r\n\r\n`, 200],
];

/** Sends pieces, hangs up, and returns all the answers. */
function talk(sim, ...pieces) {
  const stream = sim.connect();
  for (const piece of pieces) {
    stream.send(typeof piece === "string" ? Buffer.from(piece, "latin1") : piece);
    sim.run(1);
  }
  stream.hangUp();
  sim.until(() => stream.isClosed);
  return parseResponses(stream.takeBytes());
}

function split(bytes, cuts) {
  const points = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return points.slice(1).map((end, i) => bytes.subarray(points[i], end));
}

test("each kind of bad request gets a 4xx that names it", (t) => {
  const sim = network();
  for (const [request, status, error] of [
    ["hello\r\n\r\n", 400, /request line/],
    ["GET / HTTP/2.0\r\n\r\n", 400, /only HTTP\/1.1/],
    ["GET x HTTP/1.1\r\n\r\n", 400, /path must start/],
    [`GET /${"x".repeat(2000)}`, 414, /request line is over 1024/],
    ["GET /api/boards/%zz HTTP/1.1\r\n\r\n", 400, /percent/],
    ["GET / HTTP/1.1\r\nno colon\r\n\r\n", 400, /header must look/],
    [`GET / HTTP/1.1\r\nX: ${"x".repeat(45_000)}\r\n\r\n`, 431, /over 8192/],
    [`GET / HTTP/1.1\r\nHost: ${"x".repeat(2000)}\r\n\r\n`, 431, /host header/],
    [`GET / HTTP/1.1\r\n${"X: y\r\n".repeat(2000)}\r\n`, 431, /more than 64/],
    [`${PUT}Content-Length: -1\r\n\r\n`, 400, /content-length/],
    [`${PUT}Content-Length: 1\r\nContent-Length: 2\r\n\r\n`, 400, /twice/],
    [`${PUT}Content-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n`, 400, /transfer-encoding/],
    [`${PUT}Content-Length: 99999999\r\n\r\n`, 413, /limit of 8192/],
    [`${PUT}Transfer-Encoding: chunked\r\n\r\nfffff\r\n`, 413, /limit/],
    [`${PUT}Transfer-Encoding: chunked\r\n\r\nzz\r\n`, 400, /hex/],
    [`${PUT}Content-Length: 9\r\n\r\n{`, 400, /ended before/],
    [`${PUT}Content-Length: 1\r\n\r\n{`, 400, /not valid JSON/],
    [`${PUT}\r\n`, 400, /body is empty/],
  ]) {
    const [response] = talk(sim, request);
    t.is(response.status, status, request.slice(0, 60));
    t.regex(response.json.error, error);
  }
});

test("HTTP/1.0, HEAD and Expect are understood", (t) => {
  const sim = network([CLIMATE]);
  const [old] = talk(sim, "GET /api/readings HTTP/1.0\r\n\r\n");
  t.deepEqual([old.json.readings.length, old.headers["transfer-encoding"]], [3, undefined]);
  const head = sim.begin("HEAD", "/api/status").stream;
  sim.run(10);
  t.regex(head.takeText(), /^HTTP\/1.1 200 [^]*Content-Length: \d{3}[^{]*\r\n\r\n$/);
  t.deepEqual(
    talk(sim, `${PUT}Expect: 100-continue\r\nContent-Length: 13\r\n\r\n`, '{"open":true}').map(
      ({ status }) => status,
    ),
    [100, 200],
  );
});

test("pipelined requests, split anywhere, are all answered in order", (t) => {
  const sim = network([CLIMATE]);
  const property = fc.property(
    fc.array(fc.constantFrom(...VALID), { minLength: 1, maxLength: 5 }),
    fc.array(fc.nat(), { maxLength: 12 }),
    (requests, cuts) => {
      const responses = talk(sim, ...split(Buffer.from(requests.map(([text]) => text).join("")), cuts));
      t.deepEqual(
        responses.map(({ status }) => status),
        requests.map(([, status]) => status),
      );
    },
  );
  fc.assert(property, { seed: 2, numRuns: 200 });
});

test("broken and oversized requests never throw, never get a 5xx, and polling goes on", (t) => {
  const sim = network([CLIMATE]);
  const junk = fc.oneof(
    fc.uint8Array({ maxLength: 30 }),
    fc
      .constantFrom("\r\n", "\n\n", ":", " ", "%", "-", "9999999999999999999", "x".repeat(9000))
      .map(Buffer.from),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), junk), { minLength: 1, maxLength: 4 });
  const property = fc.property(
    fc.constantFrom(...VALID),
    edits,
    fc.array(fc.nat(), { maxLength: 5 }),
    ([text], changes, cuts) => {
      let bytes = Buffer.from(text + GET);
      for (const [at, removed, added] of changes)
        bytes = Buffer.concat([
          bytes.subarray(0, at % bytes.length),
          added,
          bytes.subarray((at % bytes.length) + removed),
        ]);
      for (const { status, json } of talk(sim, ...split(bytes, cuts)))
        t.true(status === 200 || (status >= 400 && status < 500 && json.error.length > 0));
      t.true(sim.nowMs - sim.board("Climate").seenAt < 100);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 1000 });
  t.is(sim.app.server.connections, 0);
});

const stallers = {
  "say nothing": [Limits.headMs, () => {}],
  "trickle a head": [Limits.headMs, (stream, tick) => stream.send(tick ? "x" : "GET / HTTP/1.1\r\nX: ")],
  "trickle a body": [
    Limits.transferMs,
    (stream, tick) => stream.send(tick ? " " : `${PUT}Content-Length: 5000\r\n\r\n`),
  ],
  "read a byte at a time": [
    Limits.transferMs,
    (stream, tick) => [stream.setRoom(1), tick || stream.send("GET / HTTP/1.1\r\n\r\n")],
  ],
};
for (const [title, [limitMs, misbehave]] of Object.entries(stallers))
  test(`clients that ${title} lock others out for ${limitMs} ms at most, with a 503 meanwhile`, (t) => {
    const sim = network();
    const streams = Array.from({ length: Limits.connections }, () => sim.connect());
    for (let tick = 0; tick <= limitMs / 100; tick++) {
      for (const stream of streams) misbehave(stream, tick);
      if (tick === 5)
        t.like(sim.http("GET", "/api/status"), { status: 503, headers: { "retry-after": "1" } });
      sim.run(100);
    }
    t.is(sim.http("GET", "/api/status").status, 200);
  });

test("an idle connection gives way to a new client, and every client of a burst gets an answer", (t) => {
  const sim = network();
  for (let i = 0; i < Limits.connections; i++) sim.connect().send(GET);
  sim.run(20);
  const burst = Array.from({ length: 40 }, () => sim.begin("GET", "/api/status"));
  t.deepEqual(
    burst.map(({ answer }) => answer().status),
    [...Array(8).fill(200), ...Array(32).fill(503)],
  );
});

test("a large answer is made only as fast as the client takes it (field report 16)", (t) => {
  const sim = network(
    Array.from({ length: 20 }, (_, n) => ({ ...CLIMATE, name: `B${n}`, firmware: "generated" })),
  );
  const { stream, answer } = sim.begin("GET", "/api/boards");
  stream.setRoom(500);
  sim.run(100);
  const [early, last] = [sim.app.table.boards[18], sim.app.table.boards[19]];
  sim.app.table.setPointSettings(last.point("temp"), { label: "late" });
  sim.app.table.remove(early);
  stream.setRoom(Infinity);
  t.is(answer().json.boards.at(-1).sensors[0].label, "late");
});
