import type { Clock } from "../clock.js";

export type Level = "info" | "warning";

export interface LogEntry {
  at: number;
  level: Level;
  text: string;
}

const CAPACITY = 24;
const QUIET_MS = 60_000;

/** The most recent events, in words for the owner. */
export class EventLog {
  readonly listeners: ((entry: LogEntry) => void)[] = [];
  readonly entries: LogEntry[] = [];
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  info(text: string): void {
    this.#add("info", text);
  }

  /** A lasting problem is met again and again, so the same words are kept once a minute. */
  warn(text: string): void {
    const since = this.#clock.now() - QUIET_MS;
    if (!this.entries.some((entry) => entry.at > since && entry.text === text)) this.#add("warning", text);
  }

  #add(level: Level, text: string): void {
    const entry = { at: this.#clock.now(), level, text };
    if (this.entries.push(entry) > CAPACITY) this.entries.shift();
    for (const listener of this.listeners) listener(entry);
  }
}
