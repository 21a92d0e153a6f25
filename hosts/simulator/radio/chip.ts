import type { Timeline } from "../timeline.js";
import type { Air } from "./air.js";
import * as R from "./register-file.js";
import { type ChipProfile, FIFO_DEPTH, Transceiver } from "./transceiver.js";

export type { ChipProfile };

export const R_REGISTER = 0b0000_0000;
export const W_REGISTER = 0b0010_0000;
export const ACTIVATE = 0b0101_0000;
export const R_RX_PL_WID = 0b0110_0000;
export const R_RX_PAYLOAD = 0b0110_0001;
export const W_TX_PAYLOAD = 0b1010_0000;
export const W_ACK_PAYLOAD = 0b1010_1000;
export const W_TX_PAYLOAD_NOACK = 0b1011_0000;
export const FLUSH_TX = 0b1110_0001;
export const FLUSH_RX = 0b1110_0010;
export const REUSE_TX_PL = 0b1110_0011;
export const NOP = 0b1111_1111;

export const TYPICAL_POWER_UP_US = 1500;
const POWER_ON_RESET_US = 100_000;

/** An nRF24L01+ as its pins show it: SPI, CE and IRQ (datasheet 8.3). */
export class Chip {
  readonly radio: Transceiver;
  /** Settings written while sending or receiving, which the datasheet does not allow. */
  writesWhileActive = 0;
  /** A fault: the oldest payload stays after it is read, until FLUSH_RX. */
  rxIsStuck = false;
  /** A fault: what R_RX_PL_WID reports, until FLUSH_RX. */
  wrongWidth: number | undefined;
  /** Called when the IRQ pin may have changed. */
  onIrq: ((isLow: boolean) => void) | undefined;
  /** Called after each SPI command, with the bytes in both directions. */
  onCommand: ((sent: readonly number[], returned: readonly number[]) => void) | undefined;
  readonly #timeline: Timeline;
  #awakeFromUs = -Infinity;
  #selected = false;
  #sent: number[] = [];
  #returned: number[] = [];
  #pid = 0;

  constructor(name: string, timeline: Timeline, air: Air, profile: Partial<ChipProfile> = {}) {
    this.#timeline = timeline;
    this.radio = new Transceiver(name, timeline, air, {
      isPlus: true,
      powerUpUs: TYPICAL_POWER_UP_US,
      powerUpVariation: () => 1,
      crystalPpm: 0,
      invertsNoAck: false,
      ceAbortsAck: false,
      ...profile,
    });
    this.radio.onFlag = () => this.onIrq?.(this.irqIsLow);
  }

  get isPowered(): boolean {
    return this.#awakeFromUs < Infinity;
  }

  get irqIsLow(): boolean {
    return (this.radio.flags & ~this.radio.registers.get(R.CONFIG)) !== 0;
  }

  get status(): number {
    const { flags, received, outgoing } = this.radio;
    return flags | ((received.length ? received[0].pipe : 7) << 1) | (outgoing.length >= FIFO_DEPTH ? 1 : 0);
  }

  /** A dip in the supply: every register returns to its reset value. */
  brownOut(): void {
    this.radio.reset();
    this.rxIsStuck = false;
    this.wrongWidth = undefined;
    this.#selected = false;
    this.#pid = 0;
    this.onIrq?.(false);
  }

  powerOff(): void {
    this.brownOut();
    this.#awakeFromUs = Infinity;
  }

  powerOn(resetUs = POWER_ON_RESET_US): void {
    this.#awakeFromUs = this.#timeline.nowUs + resetUs;
  }

  setCe(level: boolean, atUs = this.#timeline.nowUs): void {
    this.radio.setCe(level, atUs);
  }

  /** CSN: true while it is low. A command takes effect as it ends. */
  select(selected: boolean): void {
    if (selected === this.#selected) return;
    this.#selected = selected && this.#timeline.nowUs >= this.#awakeFromUs;
    if (selected) {
      this.#sent = [];
      this.#returned = [];
    } else if (this.#sent.length > 0) {
      this.#execute(this.#sent[0], this.#sent);
      this.onCommand?.(this.#sent, this.#returned);
    }
  }

  /** One byte each way. A chip that is not selected leaves MISO high. */
  shift(byte: number): number {
    if (!this.#selected) return 0xff;
    const sent = this.#sent;
    const returned = sent.length === 0 ? this.status : this.#output(sent[0], sent.length - 1);
    sent.push(byte);
    this.#returned.push(returned);
    return returned;
  }

  /** A whole command, for board models. Returns the data bytes that came back. */
  command(command: number, data: ArrayLike<number> = []): number[] {
    this.select(true);
    this.shift(command);
    const returned: number[] = [];
    for (let i = 0; i < data.length; i++) returned.push(this.shift(data[i]));
    this.select(false);
    return returned;
  }

  #output(command: number, offset: number): number {
    const { radio } = this;
    const oldest = radio.received.at(0)?.bytes;
    if (command === R_RX_PAYLOAD) return oldest?.at(offset) ?? 0;
    if (command === R_RX_PL_WID) return this.wrongWidth ?? oldest?.length ?? 0;
    if (command >= W_REGISTER) return 0;
    if (command === R.STATUS) return this.status;
    if (command === R.OBSERVE_TX) return (radio.lostCount << 4) | radio.retryCount;
    if (command === R.RPD) return radio.carrier ? 1 : 0;
    if (command !== R.FIFO_STATUS) return radio.registers.get(command, offset);
    const fill = (count: number): number => (count === 0 ? 1 : count >= FIFO_DEPTH ? 2 : 0);
    return (radio.reuses ? 1 << 6 : 0) | (fill(radio.outgoing.length) << 4) | fill(radio.received.length);
  }

  #execute(command: number, sent: number[]): void {
    const { radio } = this;
    if (command < W_REGISTER || command === NOP) return;
    if (command < W_REGISTER + 32) {
      this.#write(command - W_REGISTER, sent);
    } else if (command === R_RX_PAYLOAD) {
      if (!this.rxIsStuck && this.wrongWidth === undefined && sent.length > 1) radio.received.shift();
    } else if (command === W_TX_PAYLOAD) {
      this.#load(sent, false);
    } else if (command === W_TX_PAYLOAD_NOACK) {
      if (radio.registers.bit(R.FEATURE, 0)) this.#load(sent, true);
    } else if (command >= W_ACK_PAYLOAD && command <= W_ACK_PAYLOAD + 5) {
      if (radio.registers.bit(R.FEATURE, 1)) this.#load(sent, false, command - W_ACK_PAYLOAD);
    } else if (command === FLUSH_TX) {
      radio.outgoing.length = 0;
      radio.reuses = radio.txIsStuck = false;
    } else if (command === FLUSH_RX) {
      radio.received.length = 0;
      radio.abortAck();
      this.rxIsStuck = false;
      this.wrongWidth = undefined;
    } else if (command === REUSE_TX_PL) {
      radio.reuses = true;
    } else if (command === ACTIVATE && sent[1] === 0x73 && !radio.profile.isPlus) {
      radio.registers.featuresUnlocked = !radio.registers.featuresUnlocked;
    }
    radio.update();
    this.onIrq?.(this.irqIsLow);
  }

  #write(address: number, sent: number[]): void {
    const { radio } = this;
    if (sent.length < 2) return;
    if (address === R.STATUS) {
      radio.flags &= ~sent[1];
      return;
    }
    if (radio.state !== "standby" && radio.state !== "down" && radio.state !== "starting")
      this.writesWhileActive++;
    if (address === R.RF_CH) radio.lostCount = 0;
    for (let i = 1; i < sent.length; i++) radio.registers.set(address, i - 1, sent[i]);
  }

  #load(sent: number[], noAck: boolean, pipe?: number): void {
    const { radio } = this;
    if (sent.length < 2 || radio.outgoing.length >= FIFO_DEPTH) return;
    this.#pid = (this.#pid + 1) & 3;
    radio.reuses = false;
    radio.outgoing.push({ bytes: Uint8Array.from(sent.slice(1, 33)), pid: this.#pid, noAck, pipe });
  }
}
