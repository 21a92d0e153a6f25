import type { Clock } from "../clock.js";
import type { Stream } from "../platform.js";
import { Connection, type Owner } from "./connection.js";
import { Limits } from "./limits.js";
import { failure, type Handler } from "./messages.js";

/** Clients that have been told 503 and are still being drained. */
const MAX_REFUSALS = 4;

/** A small HTTP/1.1 server on byte streams. The SDK's own aborts the VM on a malformed request. */
export class HttpServer implements Owner {
  readonly clock: Clock;
  readonly handler: Handler;
  readonly failed: (error: unknown) => void;
  /** Connections that were turned away. */
  overloads = 0;
  #served: Connection[] = [];
  #refused: Connection[] = [];

  constructor(clock: Clock, handler: Handler, failed: (error: unknown) => void) {
    this.clock = clock;
    this.handler = handler;
    this.failed = failed;
  }

  get connections(): number {
    return this.#served.length;
  }

  accept(stream: Stream, peer: string): void {
    if (this.#served.length >= Limits.connections)
      this.#served.find((connection) => connection.isSpare)?.close();
    if (this.#served.length < Limits.connections) {
      this.#served.push(new Connection(stream, peer, this));
      return;
    }
    this.overloads++;
    if (this.#refused.length >= MAX_REFUSALS) this.#refused[0].close();
    const connection = new Connection(stream, peer, this);
    this.#refused.push(connection);
    connection.refuse(
      failure(503, `all ${Limits.connections} connections are in use; try again shortly`, ["Retry-After: 1"]),
    );
  }

  closed(connection: Connection): void {
    this.#served = this.#served.filter((other) => other !== connection);
    this.#refused = this.#refused.filter((other) => other !== connection);
  }

  close(): void {
    for (const connection of [...this.#served, ...this.#refused]) connection.close();
  }
}
