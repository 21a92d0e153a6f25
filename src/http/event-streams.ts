import type { Clock, Timer } from "../clock.js";
import type { BoardTable } from "../network/board-table.js";
import type { EventLog } from "../network/event-log.js";
import { Limits } from "./limits.js";
import { HttpError, type LiveBody } from "./messages.js";
import { boardSummary, logView, readingView } from "./views.js";

const QUEUE_CHARACTERS = 3072;
const HEARTBEAT_MS = 4000;

class Subscriber implements LiveBody {
  onData: (() => void) | undefined;
  readonly close: () => void;
  /** Undefined once it has overflowed: a client that misses events must know, and start again. */
  #queue: string | undefined = "retry: 2000\n\n";

  constructor(close: () => void) {
    this.close = close;
  }

  push(text: string | undefined): void {
    const queue = this.#queue;
    const fits = text !== undefined && queue !== undefined && queue.length + text.length <= QUEUE_CHARACTERS;
    this.#queue = fits ? queue + text : undefined;
    this.onData?.();
  }

  take(): string | undefined {
    const text = this.#queue;
    if (text) this.#queue = "";
    return text;
  }
}

/** Server-sent events, with a bounded queue for each client. */
export class EventStreams {
  #subscribers: Subscriber[] = [];
  readonly #heartbeat: Timer;

  constructor(clock: Clock, table: BoardTable, log: EventLog) {
    this.#heartbeat = clock.timer(() => {
      this.#push(":\n\n");
      if (this.#subscribers.length > 0) this.#heartbeat.start(HEARTBEAT_MS);
    });
    const send = (event: string, data: () => unknown): void => {
      if (this.#subscribers.length > 0) this.#push(`event: ${event}\ndata: ${JSON.stringify(data())}\n\n`);
    };
    table.listen({
      valueChanged: (point) =>
        send(point.isActuator ? "actuator" : "reading", () => readingView(point, clock.now())),
      onlineChanged: (board) => send("board", () => boardSummary(board, clock.now())),
      boardChanged: (board) => send("board", () => boardSummary(board, clock.now())),
      boardRemoved: ({ id }) => send("forgotten", () => ({ id })),
    });
    log.listeners.push((entry) => send("log", () => logView(entry, clock.now())));
  }

  subscribe(): LiveBody {
    if (this.#subscribers.length >= Limits.eventStreams)
      throw new HttpError(
        503,
        `all ${Limits.eventStreams} event streams are in use; poll /api/readings instead`,
        ["Retry-After: 10"],
      );
    const subscriber: Subscriber = new Subscriber(() => {
      this.#subscribers = this.#subscribers.filter((other) => other !== subscriber);
    });
    if (this.#subscribers.push(subscriber) === 1) this.#heartbeat.start(HEARTBEAT_MS);
    return subscriber;
  }

  /** For when the right to read may have changed. */
  dropAll(): void {
    this.#push(undefined);
  }

  #push(text: string | undefined): void {
    for (const subscriber of this.#subscribers) subscriber.push(text);
  }
}
