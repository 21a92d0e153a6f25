import { nodeServices } from "../../dist/hosts/cli/node/services.js";
import { MemoryStream } from "../../dist/hosts/simulator/platform/memory-stream.js";
import { Simulation } from "../../dist/hosts/simulator/simulation.js";
import { readBoard } from "../../dist/src/generator/description.js";
import { checkAgainstOpenApi } from "./openapi.js";
import { parseResponses } from "./responses.js";

export const SECRET = "correct horse";

/** A simulation with the short cuts that tests use. Everything happens in virtual time. */
export class TestSimulation extends Simulation {
  constructor({ services, ...options } = {}) {
    super({ ...nodeServices(), ...services }, { secret: SECRET, ...options });
  }

  add(description, profile) {
    return this.addBoard(readBoard(description, "", true), profile);
  }

  /** The master's entry for a board, and its value for a point. */
  board(name) {
    return this.app.table.boards.find((board) => board.name === name);
  }

  value(board, point) {
    return this.board(board)?.point(point)?.value;
  }

  get logText() {
    return this.app.log.entries.map(({ text }) => text).join("\n");
  }

  configure(changes) {
    this.app.configure({ ...this.app.settings, ...changes });
  }

  /** Returns the virtual time that it took, or throws. */
  until(isDone, limitMs = 30_000) {
    const startMs = this.nowMs;
    if (!this.runUntil(isDone, limitMs))
      throw new Error(`not within ${limitMs} ms: ${isDone}\n${this.logText}`);
    return this.nowMs - startMs;
  }

  /** Until every powered board is online, and each of its sensors has been read. */
  settle(limitMs) {
    const isRead = (board) =>
      board.online && board.points.every((point) => point.isActuator || point.sampledAt > 0);
    const powered = () => [...this.boards, ...this.unos].filter((board) => board.isPowered).length;
    return this.until(
      () => this.app.master.state === "running" && this.app.table.boards.filter(isRead).length >= powered(),
      limitMs,
    );
  }

  /** The frames that are sent from now on. */
  record(matches = () => true) {
    const frames = [];
    this.air.observers.add((frame) => matches(frame) && frames.push(frame));
    return frames;
  }

  /** A point's values from now on. */
  watch(board, name) {
    const values = [];
    this.app.table.listen({
      valueChanged: (point) => point.board.name === board && point.name === name && values.push(point.value),
    });
    return values;
  }

  connect(peer = "192.0.2.1") {
    const stream = new MemoryStream();
    this.app.server.accept(stream, peer);
    return stream;
  }

  /** Sends a request without waiting. The result gives the answer once the stream is closed. */
  begin(method, path, body, { secret = SECRET, headers = {}, peer } = {}) {
    const bytes = Buffer.from(
      body === undefined ? "" : body.constructor === Object ? JSON.stringify(body) : body,
    );
    const all = {
      host: "127.0.0.1",
      connection: "close",
      "content-length": bytes.length,
      ...(secret && { authorization: `Bearer ${secret}` }),
      ...headers,
    };
    const stream = this.connect(peer);
    stream.send(
      `${method} ${path} HTTP/1.1\r\n${Object.entries(all)
        .map(([name, value]) => `${name}: ${value}\r\n`)
        .join("")}\r\n`,
    );
    stream.send(bytes);
    const answer = () => {
      this.until(() => stream.isClosed);
      const [response] = parseResponses(stream.takeBytes());
      checkAgainstOpenApi(method, path, response);
      return response;
    };
    return { stream, answer };
  }

  /** Every answer is checked against docs/openapi.yaml. */
  http(...request) {
    return this.begin(...request).answer();
  }

  get(path) {
    return this.http("GET", path).json;
  }
}

/** A running master with these boards joined and read. */
export function network(boards = [], { profile, ...options } = {}) {
  const sim = new TestSimulation(options);
  for (const board of boards) sim.add(board, profile);
  sim.startMaster();
  sim.settle(60_000);
  return sim;
}
