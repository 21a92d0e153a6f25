import { cancel, type Scheduled, type Timeline } from "../timeline.js";
import type { Air, Frame, Packet, Reception, Station } from "./air.js";
import { crcOf } from "./crc.js";
import * as R from "./register-file.js";

export interface ChipProfile {
  /** False for the older nRF24L01. */
  isPlus: boolean;
  /** From power-down to standby: 150 to 4500 by module. */
  powerUpUs: number;
  /** Scales each power-up: a crystal starts from noise, and never takes the same time twice. */
  powerUpVariation: () => number;
  /** How far its crystal is off. The datasheet allows 60. */
  crystalPpm: number;
  /** Some clones read and write the NO_ACK bit the other way round when payloads are dynamic. */
  invertsNoAck: boolean;
  /** Dropping CE cuts off an acknowledgement that is still to be sent. */
  ceAbortsAck: boolean;
}

export interface Outgoing {
  readonly bytes: Uint8Array;
  readonly pid: number;
  readonly noAck: boolean;
  /** Set for an acknowledgement payload. */
  readonly pipe?: number;
  wasSent?: boolean;
}

type State = "down" | "starting" | "standby" | "rx" | "acknowledging" | "tx" | "awaiting ack" | "carrier";

export const FIFO_DEPTH = 3;
const SETTLE_US = 130;
const RPD_VALID_US = 40;
const ACK_WINDOW_US = 250;
const MIN_CE_PULSE_US = 10;

/** The chip's radio side: its modes, FIFOs and Enhanced ShockBurst (datasheet 6.1 and 7.6). */
export class Transceiver implements Station {
  readonly name: string;
  readonly profile: ChipProfile;
  readonly registers: R.RegisterFile;
  readonly received: { pipe: number; bytes: Uint8Array }[] = [];
  readonly outgoing: Outgoing[] = [];
  state: State = "down";
  flags = 0;
  reuses = false;
  /** A fault: nothing leaves the TX FIFO until it is flushed. */
  txIsStuck = false;
  retryCount = 0;
  lostCount = 0;
  /** Called when a flag is raised. */
  onFlag: (() => void) | undefined;
  /** Called as a frame starts, which is when a weak supply gives way. */
  onTransmit: (() => void) | undefined;
  readonly #timeline: Timeline;
  readonly #air: Air;
  #ce = false;
  #ceRoseUs = 0;
  /** A CE pulse is remembered until power-up ends; the original library relies on that. */
  #pulsed = false;
  #next: Scheduled | undefined;
  #onAir: Frame | undefined;
  #channel = 0;
  #receivingSinceUs = 0;
  #lastSent: Outgoing | undefined;
  #lastReceived: Packet | undefined;
  #latchedCarrier = false;

  constructor(name: string, timeline: Timeline, air: Air, profile: ChipProfile) {
    this.name = name;
    this.profile = profile;
    this.registers = new R.RegisterFile(profile.isPlus);
    this.#timeline = timeline;
    this.#air = air;
    air.stations.push(this);
  }

  reset(): void {
    this.#enter("down");
    this.registers.reset();
    this.received.length = this.outgoing.length = 0;
    this.flags = this.retryCount = this.lostCount = 0;
    this.reuses = this.txIsStuck = this.#pulsed = this.#latchedCarrier = false;
    this.#lastSent = this.#lastReceived = undefined;
  }

  /** `atUs` is the caller's own time, which may run a little ahead of the timeline. */
  setCe(level: boolean, atUs: number): void {
    if (level === this.#ce) return;
    this.#ce = level;
    if (level) this.#ceRoseUs = atUs;
    else if (this.state === "starting")
      this.#pulsed = this.#hasWork() && atUs - this.#ceRoseUs >= MIN_CE_PULSE_US;
    else if (this.state === "tx" && !this.#onAir && atUs - this.#ceRoseUs < MIN_CE_PULSE_US)
      this.#enter("standby");
    else if (this.profile.ceAbortsAck) this.abortAck();
    this.update();
  }

  abortAck(): void {
    if (this.state === "acknowledging") this.#enter("standby");
  }

  /** Moves to the mode that the pins, registers and FIFOs now call for. */
  update(): void {
    const { registers } = this;
    if (!registers.isPoweredUp) {
      this.#pulsed = false;
      this.#enter("down");
    } else if (this.state === "down") {
      this.#enter("starting", this.profile.powerUpUs * this.profile.powerUpVariation(), () => this.#rest());
    } else if (this.state === "rx" || this.state === "carrier") {
      const stays = this.state === "rx" ? registers.isReceiver : registers.bit(R.RF_SETUP, 7);
      if (this.#ce && stays && this.#channel === registers.get(R.RF_CH)) return;
      this.#latchedCarrier = this.carrier;
      this.#rest();
    } else if (this.state === "standby") {
      this.#leaveStandby();
    }
  }

  get carrier(): boolean {
    if (this.state !== "rx" || this.#timeline.nowUs < this.#receivingSinceUs + RPD_VALID_US)
      return this.#latchedCarrier;
    return this.#latchedCarrier || this.#air.hasCarrier(this.#channel);
  }

  hears(frame: Frame): boolean {
    const { registers } = this;
    if (frame.channel !== this.#channel || this.state !== (frame.isAck ? "awaiting ack" : "rx")) return false;
    // Half a microsecond of slack, for rounding in times that are meant to be equal.
    if (frame.startUs + 0.5 < this.#receivingSinceUs) return false;
    if (frame.rateKbps !== registers.rateKbps || frame.crcBytes !== registers.crcBytes) return false;
    const pipe = this.#pipeOf(frame);
    if (frame.isAck)
      return (
        pipe === 0 &&
        frame.startUs <= this.#receivingSinceUs - SETTLE_US + ACK_WINDOW_US &&
        (frame.payload.length === 0 || (registers.isDynamic(0) && registers.bit(R.FEATURE, 1)))
      );
    if (pipe < 0) return false;
    return registers.isDynamic(pipe)
      ? frame.isDynamic
      : frame.payload.length === registers.get(R.RX_PW_P0 + pipe);
  }

  receive(frame: Frame): Reception {
    this.#latchedCarrier = true;
    if (frame.isAck) {
      const hasPayload = frame.payload.length > 0 && this.received.length < FIFO_DEPTH;
      if (hasPayload) this.received.push({ pipe: 0, bytes: frame.payload });
      this.#finishSend(hasPayload ? R.TX_DS | R.RX_DR : R.TX_DS);
      return "received";
    }
    if (this.received.length >= FIFO_DEPTH) return "FIFO full";
    const pipe = this.#pipeOf(frame);
    const autoAck = this.registers.bit(R.EN_AA, pipe);
    const last = this.#lastReceived;
    const isDuplicate = autoAck && last?.pid === frame.pid && crcOf(last) === crcOf(frame);
    let flags = 0;
    if (!isDuplicate) {
      if (autoAck) this.#lastReceived = frame;
      this.received.push({ pipe, bytes: frame.payload });
      // A new packet proves that the last acknowledgement payload arrived.
      const delivered = this.outgoing.findIndex((entry) => entry.pipe === pipe && entry.wasSent);
      if (delivered >= 0) this.outgoing.splice(delivered, 1);
      flags = delivered >= 0 ? R.RX_DR | R.TX_DS : R.RX_DR;
    }
    if (autoAck && frame.noAck === this.#inverts(pipe)) this.#acknowledge(frame, pipe);
    this.#raise(flags);
    return isDuplicate ? "duplicate" : "received";
  }

  #inverts(pipe: number): boolean {
    return this.profile.invertsNoAck && this.registers.isDynamic(pipe);
  }

  #pipeOf(frame: Frame): number {
    for (let pipe = 0; pipe < 6; pipe++)
      if (
        this.registers.bit(R.EN_RXADDR, pipe) &&
        this.registers.address(R.RX_ADDR_P0 + pipe) === frame.address
      )
        return pipe;
    return -1;
  }

  #hasWork(): boolean {
    if (this.registers.isReceiver || this.flags & R.MAX_RT || this.txIsStuck) return false;
    return this.outgoing.length > 0 || (this.reuses && this.#lastSent !== undefined);
  }

  #leaveStandby(): void {
    const pulsed = this.#pulsed;
    this.#pulsed = false;
    if (!this.#ce && !pulsed) return;
    this.#channel = this.registers.get(R.RF_CH);
    if (this.registers.isReceiver) {
      if (!this.#ce) return;
      this.#latchedCarrier = false;
      this.#receivingSinceUs = this.#timeline.nowUs + SETTLE_US;
      this.#enter("rx");
    } else if (this.registers.bit(R.RF_SETUP, 7)) {
      this.#enter("carrier");
      this.#air.carriers.set(this, this.#channel);
    } else if (this.#hasWork()) {
      this.#lastSent = this.outgoing.at(0) ?? this.#lastSent;
      this.retryCount = 0;
      this.#attempt();
    }
  }

  #attempt(): void {
    const { registers } = this;
    const { bytes, pid, noAck } = this.#lastSent as Outgoing;
    const packet: Packet = {
      channel: this.#channel,
      rateKbps: registers.rateKbps,
      address: registers.address(R.TX_ADDR),
      crcBytes: registers.crcBytes,
      pid,
      noAck: noAck !== this.#inverts(0),
      isDynamic: registers.isDynamic(0),
      isAck: false,
      payload: bytes,
    };
    this.#send("tx", packet, () => {
      if (noAck || !registers.bit(R.EN_AA, 0)) this.#finishSend(R.TX_DS);
      else this.#awaitAck();
    });
  }

  #awaitAck(): void {
    this.#receivingSinceUs = this.#timeline.nowUs + SETTLE_US;
    this.#enter("awaiting ack", this.registers.retryDelayUs * (1 + this.profile.crystalPpm / 1e6), () => {
      if (this.retryCount < (this.registers.get(R.SETUP_RETR) & 15)) {
        this.retryCount++;
        this.#attempt();
      } else {
        this.lostCount = Math.min(this.lostCount + 1, 15);
        this.#finishSend(R.MAX_RT);
      }
    });
  }

  #finishSend(flags: number): void {
    if (flags & R.TX_DS && this.outgoing[0] === this.#lastSent) this.outgoing.shift();
    this.flags |= flags;
    this.#rest();
    this.#raise(flags);
  }

  #acknowledge(frame: Frame, pipe: number): void {
    const entry = this.registers.bit(R.FEATURE, 1)
      ? this.outgoing.find((queued) => queued.pipe === pipe)
      : undefined;
    if (entry) entry.wasSent = true;
    const packet = { ...frame, isAck: true, payload: entry?.bytes ?? new Uint8Array(0) };
    this.#send("acknowledging", packet, () => {
      this.#rest();
      this.#latchedCarrier = true;
    });
  }

  #send(state: State, packet: Packet, then: () => void): void {
    this.#enter(state, SETTLE_US, () => {
      const frame = (this.#onAir = this.#air.transmit(this.name, packet));
      this.#next = this.#timeline.after(frame.endUs - frame.startUs, () => {
        this.#onAir = undefined;
        then();
      });
      this.onTransmit?.();
    });
  }

  #raise(flags: number): void {
    this.flags |= flags;
    if (flags) this.onFlag?.();
  }

  #rest(): void {
    this.#enter("standby");
    this.update();
  }

  #enter(state: State, forUs = 0, then?: () => void): void {
    if (this.#onAir) this.#onAir.spoiled ??= "cut short";
    this.#onAir = undefined;
    if (this.state === "carrier") this.#air.carriers.delete(this);
    cancel(this.#next);
    this.state = state;
    this.#next = then && this.#timeline.after(forUs, then);
  }
}
