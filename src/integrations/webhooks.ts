import type { Timer } from "../clock.js";
import type { BoardTable } from "../network/board-table.js";
import type { EventLog } from "../network/event-log.js";
import type { Point } from "../network/point.js";
import type { Value } from "../network/values.js";
import type { Platform } from "../platform.js";
import { sendWebhook } from "./webhook-request.js";
import type { Webhook } from "./webhook-settings.js";
import type { Filling } from "./webhook-template.js";

const RETRY_AFTER_MS = Object.freeze([5000, 30_000, 120_000, 600_000]);

interface Watch {
  hook: Webhook;
  /** The last state that was held. The first one seen is not news, or every restart would post. */
  settled: Value;
  /** When the present state will have been held; Infinity if it is not a new one. */
  heldAt: number;
  delivery: { filling: Filling; key: string; failures: number; dueAt: number } | undefined;
}

/** Sends a request when a sensor has held a new state. One is under way at a time, to spare the heap. */
export class Webhooks {
  readonly #platform: Platform;
  readonly #table: BoardTable;
  readonly #log: EventLog;
  readonly #timer: Timer;
  #watches: Watch[] = [];
  #isSending = false;

  constructor(platform: Platform, table: BoardTable, log: EventLog) {
    this.#platform = platform;
    this.#table = table;
    this.#log = log;
    this.#timer = platform.clock.timer(() => this.#work());
    table.listen({
      valueChanged: (point) => {
        for (const watch of this.#watches)
          if (watch.hook.board === point.board.id && watch.hook.sensor === point.name) this.#observe(watch);
      },
      onlineChanged: (board) => {
        for (const watch of this.#watches) if (watch.hook.board === board.id) this.#observe(watch);
      },
    });
  }

  configure(hooks: readonly Webhook[]): void {
    this.#watches = hooks.map((hook) => {
      const kept = this.#watches.find((watch) => JSON.stringify(watch.hook) === JSON.stringify(hook));
      return kept
        ? Object.assign(kept, { hook })
        : { hook, settled: this.#liveValue(hook), heldAt: Infinity, delivery: undefined };
    });
  }

  /** Sends the present state once, at once. */
  test(hook: Webhook, done: (problem: string | undefined) => void): void {
    if (this.#isSending) return done("another request is under way");
    this.#isSending = true;
    sendWebhook(this.#platform, hook, this.#filling(hook), this.#newKey(), (failure) => {
      this.#sent();
      done(failure?.problem);
    });
  }

  #point({ board, sensor }: Webhook): Point | undefined {
    return this.#table.find(board)?.point(sensor);
  }

  #liveValue(hook: Webhook): Value {
    const point = this.#point(hook);
    return point?.board.online ? point.value : null;
  }

  #observe(watch: Watch): void {
    const value = this.#liveValue(watch.hook);
    watch.settled ??= value;
    watch.heldAt =
      value === null || value === watch.settled
        ? Infinity
        : this.#platform.clock.now() + watch.hook.holdSeconds * 1000;
    if (watch.heldAt < Infinity) this.#timer.start(0);
  }

  #work(): void {
    const now = this.#platform.clock.now();
    let nextAt = Infinity;
    for (const watch of this.#watches) {
      if (watch.heldAt <= now) this.#settle(watch, now);
      const dueAt = this.#isSending ? Infinity : (watch.delivery?.dueAt ?? Infinity);
      if (dueAt <= now) return this.#deliver(watch);
      nextAt = Math.min(nextAt, dueAt, watch.heldAt);
    }
    if (nextAt < Infinity) this.#timer.start(nextAt - now);
  }

  /** News that is still being retried is dropped for the newer. */
  #settle(watch: Watch, now: number): void {
    const value = this.#liveValue(watch.hook);
    watch.heldAt = Infinity;
    if (value === null) return;
    watch.settled = value;
    watch.delivery = { filling: this.#filling(watch.hook), key: this.#newKey(), failures: 0, dueAt: now };
  }

  #deliver(watch: Watch): void {
    const { hook, delivery } = watch;
    if (!delivery) return;
    this.#isSending = true;
    this.#timer.start(0);
    sendWebhook(this.#platform, hook, delivery.filling, delivery.key, (failure) => {
      const retryMs = failure?.mayPass ? RETRY_AFTER_MS.at(delivery.failures++) : undefined;
      if (retryMs !== undefined) delivery.dueAt = this.#platform.clock.now() + retryMs;
      else if (watch.delivery === delivery) watch.delivery = undefined;
      if (failure)
        this.#log.warn(
          `Webhook "${hook.name}": ${failure.problem}. ${retryMs === undefined ? "Giving up" : "It will be tried again"}.`,
        );
      else this.#log.info(`Webhook "${hook.name}" was sent.`);
      this.#sent();
    });
  }

  #sent(): void {
    this.#isSending = false;
    this.#timer.start(0);
  }

  #newKey(): string {
    return `${this.#platform.random()}-${this.#platform.unixTime() ?? 0}`;
  }

  #filling(hook: Webhook): Filling {
    const point = this.#point(hook);
    const value = point?.value ?? null;
    const unixTime = this.#platform.unixTime();
    return {
      board: point?.board.name ?? hook.board,
      sensor: point?.settings.label ?? hook.sensor,
      value,
      state: typeof value === "boolean" ? (value ? hook.onText : hook.offText) : String(value ?? "unknown"),
      unit: point?.unit ?? "",
      time: unixTime === undefined ? "" : new Date(unixTime).toISOString(),
    };
  }
}
