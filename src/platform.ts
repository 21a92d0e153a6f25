import type { Power } from "../drivers/nrf24/configuration.js";
import type { Wires } from "../drivers/nrf24/io.js";
import type { Clock } from "./clock.js";

/** Bytes both ways, without blocking and without throwing. */
export interface Stream {
  /** Called when anything below may have changed. */
  onReady: (() => void) | undefined;
  /** At most `max` bytes, or undefined if there are none now. */
  read(max: number): Uint8Array | undefined;
  /** How many bytes `write` takes now. */
  readonly writable: number;
  write(bytes: Uint8Array): void;
  /** The peer will send no more, and everything has been read. */
  readonly isEnded: boolean;
  /** Nothing more can be written either. */
  readonly isBroken: boolean;
  /** What was written is still delivered. */
  close(): void;
}

export interface FileWriter {
  write(bytes: Uint8Array): void;
  close(): void;
}

/** One flat folder. Any call may throw. */
export interface Files {
  exists(name: string): boolean;
  /** Fewer bytes than asked for mean the end of the file. */
  read(name: string, position: number, length: number): Uint8Array;
  create(name: string): FileWriter;
  /** Replaces `to` in one step. */
  rename(from: string, to: string): void;
  remove(name: string): void;
}

export interface Digest {
  write(bytes: Uint8Array): void;
  close(): Uint8Array;
}

export interface WifiCredentials {
  ssid: string;
  password: string;
}

export interface Wifi {
  /** Set while the station is connected. */
  readonly address: string | undefined;
  /** One attempt. It drops the present connection; without credentials it does only that. */
  connect(credentials: WifiCredentials | undefined): void;
  /** Opens the set-up network, with DNS that leads every name here. Returns its host. */
  openAccessPoint(): string;
  closeAccessPoint(): void;
}

export interface UpdateSlot {
  /** The `chip_id` that an image must have. */
  readonly chipId: number;
  readonly size: number;
  /** `commit` makes the image the one to start next. `close` without it leaves the old one. */
  open(): FileWriter & { commit(): void };
}

export interface Peer {
  host: string;
  port: number;
  isSecure: boolean;
}

export interface MqttOptions extends Peer {
  clientId: string;
  username?: string;
  password?: string;
  /** Retained. */
  will: { topic: string; payload: string };
  /** Subscribed to, in a clean session, before `onReady` is first called. */
  topics: string[];
  onReady: () => void;
  /** Never for a retained message: only what is sent now may act. */
  onMessage: (topic: string, payload: Uint8Array) => void;
  /** Called once, unless the client is closed first. */
  onLost: (reason: string) => void;
}

/** One connection to a broker. It does not reconnect. */
export interface MqttClient {
  /** True if it is connected and has room for a message. */
  readonly isReady: boolean;
  /** Retained, at QoS 0. */
  publish(topic: string, payload: string): void;
  /** Drops the connection, so that the broker sends the will. */
  close(): void;
}

/** Everything that ties the application to one machine. */
export interface Platform {
  clock: Clock;
  wires: Wires;
  /** 32 random bits. */
  random: () => number;
  sha256: () => Digest;
  /** Milliseconds since 1970, once they are known. */
  unixTime: () => number | undefined;
  /** Twelve hex digits that tell this master from others, until storage has an id. */
  id: string;
  files: Files;
  wifi: Wifi;
  isButtonDown: () => boolean;
  updateSlot: UpdateSlot;
  restart: () => void;
  connect: (peer: Peer) => Stream;
  connectMqtt: (options: MqttOptions) => MqttClient;
  /** Bytes of JavaScript heap in use, if the host can tell. */
  heapBytes: () => number | undefined;
  /** The dashboard's page, gzipped. */
  dashboard: Uint8Array;
  console?: Stream;
  /** Build settings. They apply until the owner stores others. */
  defaults?: { wifi?: WifiCredentials; secret?: string; powerDbm?: Power };
}
