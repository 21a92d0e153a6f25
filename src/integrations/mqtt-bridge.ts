import type { Timer } from "../clock.js";
import type { BoardTable } from "../network/board-table.js";
import { commandLimits, type CommandQueue, isFailure } from "../network/commands.js";
import type { EventLog } from "../network/event-log.js";
import type { MqttClient, Platform } from "../platform.js";
import { messageOf } from "../text/input-error.js";
import { decodeUtf8 } from "../text/utf8.js";
import { MqttOutbox } from "./mqtt-outbox.js";
import { brokerOf, type MqttSettings } from "./mqtt-settings.js";
import { commandValue, Topics } from "./mqtt-topics.js";

export interface MqttStatus {
  state: "off" | "connecting" | "connected";
  error: string | null;
  topic: string | null;
}

const MAX_PAYLOAD_BYTES = 256;
const BackOff = Object.freeze({ firstMs: 1000, longestMs: 30_000 });
const CONNECT_MS = 15_000;
/** One message a turn, so that publishing leaves time for the radio. */
const PACE_MS = 1;
/** Home Assistant announces its birth a little before it subscribes. */
const BIRTH_DELAY_MS = 2000;

/** Keeps a connection to the broker for ever, feeds it from the outbox, and takes commands from it. */
export class MqttBridge {
  readonly #platform: Platform;
  readonly #table: BoardTable;
  readonly #commands: CommandQueue;
  readonly #log: EventLog;
  readonly #outbox: MqttOutbox;
  readonly #connectTimer: Timer;
  readonly #publishTimer: Timer;
  readonly #birthTimer: Timer;
  #settings: MqttSettings | undefined;
  #client: MqttClient | undefined;
  #isConnected = false;
  #isPublishing = false;
  #backOffMs: number = BackOff.firstMs;
  #error: string | null = null;
  #connectedAt = NaN;

  constructor(platform: Platform, table: BoardTable, commands: CommandQueue, log: EventLog) {
    this.#platform = platform;
    this.#table = table;
    this.#commands = commands;
    this.#log = log;
    this.#outbox = new MqttOutbox(table, () => this.#publishSoon());
    this.#connectTimer = platform.clock.timer(() =>
      this.#client ? this.#lost("the broker did not answer") : this.#connect(),
    );
    this.#publishTimer = platform.clock.timer(() => this.#publish());
    this.#birthTimer = platform.clock.timer(() => {
      this.#outbox.restart();
      this.#publishSoon();
    });
  }

  get status(): MqttStatus {
    const { topics } = this.#outbox;
    return {
      state: !topics ? "off" : this.#isConnected ? "connected" : "connecting",
      error: this.#error,
      topic: topics?.base ?? null,
    };
  }

  configure(settings: MqttSettings, masterId: string): void {
    if (JSON.stringify(settings) === JSON.stringify(this.#settings)) return;
    this.close();
    this.#settings = settings;
    this.#error = null;
    this.#backOffMs = BackOff.firstMs;
    this.#outbox.topics = settings.url ? new Topics(masterId, settings.discoveryPrefix) : undefined;
    if (settings.url) this.#connectTimer.start(0);
  }

  close(): void {
    this.#connectTimer.stop();
    this.#client?.close();
    this.#client = undefined;
    this.#isConnected = false;
  }

  #connect(): void {
    const settings = this.#settings;
    const { topics } = this.#outbox;
    const broker = settings && brokerOf(settings.url);
    if (!broker || !topics) return;
    if (this.#platform.wifi.address === undefined) return this.#connectTimer.start(BackOff.firstMs);
    this.#connectTimer.start(CONNECT_MS);
    this.#client = this.#platform.connectMqtt({
      ...broker,
      clientId: topics.deviceId(),
      username: settings.username || undefined,
      password: (settings.username && settings.password) || undefined,
      will: { topic: topics.status(), payload: "offline" },
      topics: [topics.command("+", "+"), ...(topics.discoveryPrefix ? [topics.birth] : [])],
      onReady: () => this.#ready(),
      onMessage: (topic, payload) => this.#receive(topics, topic, payload),
      onLost: (reason) => this.#lost(reason),
    });
  }

  #ready(): void {
    if (!this.#isConnected) {
      this.#isConnected = true;
      this.#error = null;
      this.#connectTimer.stop();
      this.#outbox.restart();
      this.#connectedAt = this.#platform.clock.now();
      this.#log.info("MQTT is connected.");
    }
    this.#publishSoon();
  }

  #lost(reason: string): void {
    // Only a connection that has lasted starts the back-off again: a broker may drop us at once, every time.
    if (this.#isConnected && this.#platform.clock.now() - this.#connectedAt > BackOff.longestMs)
      this.#backOffMs = BackOff.firstMs;
    this.close();
    this.#error = reason;
    this.#log.warn(`MQTT: ${reason}. Trying again.`);
    this.#connectTimer.start(this.#backOffMs);
    this.#backOffMs = Math.min(2 * this.#backOffMs, BackOff.longestMs);
  }

  #publishSoon(): void {
    if (this.#isPublishing || !this.#isConnected) return;
    this.#isPublishing = true;
    this.#publishTimer.start(PACE_MS);
  }

  #publish(): void {
    this.#isPublishing = false;
    const message = this.#client?.isReady ? this.#outbox.next() : undefined;
    if (!message) return;
    this.#client?.publish(message[0], message[1]);
    this.#publishSoon();
  }

  #receive(topics: Topics, topic: string, bytes: Uint8Array): void {
    if (bytes.length > MAX_PAYLOAD_BYTES)
      return this.#log.warn(`MQTT: a message of over ${MAX_PAYLOAD_BYTES} bytes was ignored.`);
    const payload = decodeUtf8(bytes);
    if (payload === "") return;
    if (topic === topics.birth && payload === "online") this.#birthTimer.start(BIRTH_DELAY_MS);
    const [, , boardId, key] = topic.split("/");
    if (topic === topics.command(boardId, key)) this.#command(boardId, key, payload);
  }

  #command(boardId: string, key: string, payload: string): void {
    const point = this.#table.find(boardId)?.points.find((each) => each.isActuator && each.key === key);
    if (!point) return this.#log.warn("MQTT: a command names no actuator that the master knows.");
    const what = `MQTT: a command for "${point.name}" on "${point.board.name}"`;
    try {
      this.#commands.set(point, commandValue(commandLimits(point).type, payload), (outcome) => {
        if (isFailure(outcome)) this.#log.warn(`${what} failed (${outcome}).`);
      });
    } catch (error) {
      this.#log.warn(`${what} was refused: ${messageOf(error)}.`);
    }
  }
}
