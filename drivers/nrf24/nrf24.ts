import { Bus } from "./bus.js";
import {
  type Address,
  checkAddress,
  checkInteger,
  checkRetries,
  type Configuration,
  defaultConfiguration,
  reconfigured,
} from "./configuration.js";
import { checkWiring, detectPlus, dumpRegisters, unlockFeatures } from "./diagnosis.js";
import { RadioFault } from "./fault.js";
import { RegisterImage, retrySetting } from "./image.js";
import { openInterrupt, openOutput, type Pin, type Wires } from "./io.js";
import {
  Command,
  Config,
  FifoStatus,
  MAX_PAYLOAD,
  Register,
  RfSetup,
  settingRegisters,
  Status,
} from "./registers.js";

export { RadioFault };
export type { Address, Configuration, Wires };

export interface RadioOptions extends Wires, Partial<Configuration> {
  /** Called when the IRQ wire falls. An edge can be missed, so also look from a timer. */
  onInterrupt?: () => void;
  /** Times a send that never ends. Milliseconds; `Date` by default. */
  clock?: { now(): number };
  /** Open the pins only; the caller will run `reset` or `resetSteps`. */
  deferReset?: boolean;
}

export type SendState = "sending" | "sent" | "failed";

/** The longest a crystal takes to start after `reset` or `powerUp`. */
export const POWER_UP_MS = 5;
/** The longest attempt apart from its retry delay: 32 bytes at 250 kbps, and settling. */
const ATTEMPT_US = 1500;
const FIFO_DEPTH = 3;

/** An nRF24L01+. No method waits: start something, then ask how it went. */
export default class NRF24 {
  /** The pipe of the payload that `read` last returned. */
  pipe = 0;
  /** Payloads that were dropped because the chip reported an impossible length. */
  badWidths = 0;
  readonly #bus: Bus;
  readonly #ce: Pin;
  readonly #irq?: Pin;
  readonly #clock: { now(): number };
  #closed = false;
  #isPlus = true;
  #options: Configuration;
  #sending!: RegisterImage;
  #listening!: RegisterImage;
  /** The image that the chip holds now. */
  #image!: RegisterImage;
  #roleRegisters: number[] = [];
  /** Payloads loaded since the TX FIFO was last seen empty. */
  #queued = 0;
  #sendDeadline = 0;

  constructor(options: RadioOptions) {
    const { spi, csn, ce, irq, onInterrupt, clock = Date, deferReset, ...configuration } = options;
    this.#options = reconfigured(defaultConfiguration(), configuration);
    this.#clock = clock;
    this.#buildImages();
    const opened: { close(): void }[] = [];
    try {
      opened.push((this.#ce = openOutput(ce, 0)));
      opened.push((this.#bus = new Bus({ spi, csn, ce })));
      if (irq && onInterrupt) opened.push((this.#irq = openInterrupt(irq, onInterrupt)));
      if (!deferReset) this.reset();
    } catch (error) {
      for (const io of opened) io.close();
      throw error;
    }
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.powerDown();
    this.#irq?.close();
    this.#ce.close();
    this.#bus.close();
  }

  get isPlus(): boolean {
    return this.#isPlus;
  }

  get configuration(): Configuration {
    return { ...this.#options, destination: Array.from(this.#sending.destination) };
  }

  /** Sets every register, empties the FIFOs and reads it all back. Throws a RadioFault. */
  reset(): void {
    const steps = this.resetSteps();
    while (!steps.next().done);
  }

  /** `reset`, a few SPI commands at a time, for a caller that must not hold the event loop. */
  *resetSteps(): Generator<undefined, void> {
    const bus = this.#bus;
    this.powerDown();
    checkWiring(bus);
    yield;
    this.#isPlus = detectPlus(bus);
    unlockFeatures(bus);
    this.#checkRate(this.#options);
    this.#buildImages();
    this.flushSends();
    this.flushReceived();
    for (const register of settingRegisters()) {
      yield;
      this.#image.write(bus, register);
      if (!this.#image.isInChip(bus, register)) throw new RadioFault("garbled");
    }
  }

  /** A cheap check that the chip is there and has not been reset. Throws a RadioFault. */
  verify(): void {
    // RX_PW_P0 resets to 0 and is never set to that. CONFIG is rewritten too often to tell.
    if (
      this.#image.isInChip(this.#bus, Register.RX_PW_P0) &&
      this.#image.isInChip(this.#bus, Register.CONFIG)
    )
      return;
    this.standby();
    checkWiring(this.#bus);
    throw new RadioFault("lost-settings");
  }

  /** Changes the options that are given, or none if one is wrong. Leaves the chip in standby. */
  configure(changes: Partial<Configuration>): void {
    const next = reconfigured(this.#options, changes);
    this.#checkRate(next);
    this.standby();
    this.stopListening();
    const held = this.#image;
    this.#options = next;
    this.#buildImages();
    for (const register of this.#image.differences(held)) this.#image.write(this.#bus, register);
  }

  /** Like `configure({ channel })`, without allocating. */
  setChannel(channel: number): void {
    checkInteger("channel", channel, 0, 125);
    this.#options.channel = channel;
    this.#setInBothRoles(Register.RF_CH, channel);
  }

  /** Like `configure({ retries, retryDelayUs })`, without allocating. */
  setRetries(retries: number, delayUs: number): void {
    checkRetries(retries, delayUs);
    this.#options.retries = retries;
    this.#options.retryDelayUs = delayUs;
    this.#setInBothRoles(Register.SETUP_RETR, retrySetting(retries, delayUs));
  }

  /** Like `configure({ destination })`, without allocating. */
  setDestination(address: Address): void {
    const image = this.#image;
    checkAddress("destination", address, image.destination.length);
    this.#sending.destination.set(address);
    this.#listening.destination.set(address);
    this.#options.destination = this.#sending.destination;
    this.#ce.write(0);
    image.write(this.#bus, Register.TX_ADDR);
    if (image.pipe0 === image.destination) image.write(this.#bus, Register.RX_ADDR_P0);
  }

  /**
   * Until the next `setDestination`, sends use all of their retries and end as "failed". Use it
   * when receivers share an address, and one's acknowledgement says nothing of the others.
   */
  ignoreAcks(): void {
    this.stopListening();
    this.#bus.write(Register.RX_ADDR_P0, this.#sending.destination[0] ^ 0xff);
  }

  /** Until `resumeAcks`, `pipe` acknowledges nothing and keeps repeats too. Leaves the chip in standby. */
  pauseAcks(pipe: number): void {
    checkInteger("pipe", pipe, 1, 5); // Sending depends on pipe 0.
    const { bytes } = this.#image;
    if (bytes[Register.DYNPD] & (1 << pipe)) throw new RangeError("a dynamic width needs acknowledgements");
    this.#ce.write(0);
    this.#bus.write(Register.EN_AA, bytes[Register.EN_AA] & ~(1 << pipe));
  }

  resumeAcks(): void {
    this.#ce.write(0);
    this.#image.write(this.#bus, Register.EN_AA);
  }

  /** Stops receiving or sending, and keeps the role. */
  standby(): void {
    this.#ce.write(0);
  }

  /** Takes the sender's role ahead of `send`, which would otherwise do it. */
  stopListening(): void {
    if (this.#image === this.#sending) return;
    this.#takeRole(this.#sending);
    if (this.#queued) this.flushSends(); // Unsent acknowledgement payloads would go out as data.
  }

  powerDown(): void {
    this.#setPower(0);
  }

  /** Allow POWER_UP_MS before sending or listening. */
  powerUp(): void {
    this.#setPower(Config.PWR_UP);
  }

  listen(): void {
    if (this.#image !== this.#listening) {
      if (this.#queued) this.flushSends(); // They would share the FIFO with acknowledgement payloads.
      this.#takeRole(this.#listening);
    }
    this.#ce.write(1);
  }

  /**
   * Queues a payload and starts sending; false if three are waiting already.
   * A payload shorter than a fixed width is padded with zeros.
   */
  send(payload: ArrayLike<number>, options?: { ack?: boolean }): boolean {
    const bus = this.#bus;
    const { width, noAckSends } = this.#options;
    const wantsAck = options?.ack !== false;
    if (!wantsAck && !noAckSends) throw new RangeError("ack: false needs the option noAckSends");
    checkInteger("the payload's length", payload.length, 1, width === "dynamic" ? MAX_PAYLOAD : width);
    this.stopListening();
    if (this.#queued >= FIFO_DEPTH && bus.command(Command.NOP) & Status.TX_FULL) return false;
    const command = wantsAck ? Command.W_TX_PAYLOAD : Command.W_TX_PAYLOAD_NOACK;
    bus.send(command, payload, width === "dynamic" ? payload.length : width);
    // A flag from an earlier send would pass for the end of this one.
    if (!this.#queued && bus.status & Status.TX_DS) this.clearSent();
    this.#queued++;
    this.#ce.write(1);
    this.#startDeadline();
    return true;
  }

  /**
   * "sent" once every queued payload has gone. After "failed" the payloads are still queued: call
   * `resend` or `flushSends`. Throws a RadioFault if the chip does neither in time.
   */
  sendState(): SendState {
    const bus = this.#bus;
    const status = bus.command(Command.NOP);
    if (status & Status.RESERVED) throw new RadioFault("miso-high");
    if (status & Status.MAX_RT) {
      this.#ce.write(0);
      return "failed";
    }
    if (!this.#queued) return "sent";
    if (
      status & Status.TX_DS &&
      (this.#queued === 1 || bus.read(Register.FIFO_STATUS) & FifoStatus.TX_EMPTY)
    ) {
      this.#ce.write(0);
      this.#queued = 0;
      return "sent";
    }
    if (this.#clock.now() < this.#sendDeadline) return "sending";
    this.#ce.write(0);
    this.verify();
    this.flushSends();
    throw new RadioFault("ce");
  }

  /**
   * After "failed", goes on with the queued payloads. After "sent", repeats the last one with the
   * same packet id, so that a receiver that already has it drops the copy.
   */
  resend(): void {
    const bus = this.#bus;
    this.stopListening();
    const repeats = this.#queued <= 1;
    this.#ce.write(0);
    if (this.#queued === 0) {
      bus.command(Command.REUSE_TX_PL);
      this.#queued = 1;
    }
    bus.write(Register.STATUS, Status.TX_DS | Status.MAX_RT);
    this.#ce.write(1);
    this.#startDeadline();
    if (!repeats) return;
    bus.pause(); // A reused payload repeats for as long as CE is high, so pulse it.
    this.#ce.write(0);
  }

  /** Drops queued payloads and acknowledgement payloads, and lets the chip send again. */
  flushSends(): void {
    this.#bus.command(Command.FLUSH_TX);
    this.#bus.write(Register.STATUS, Status.TX_DS | Status.MAX_RT);
    this.#queued = 0;
  }

  flushReceived(): void {
    this.#bus.command(Command.FLUSH_RX);
    this.#bus.write(Register.STATUS, Status.RX_DR);
  }

  /** Clears "sent", which holds the IRQ wire low and would hide the next interrupt. */
  clearSent(): void {
    this.#bus.write(Register.STATUS, Status.TX_DS);
  }

  /** True if the last SPI command found a payload waiting. It costs no transfer. */
  get sawPayload(): boolean {
    return (this.#bus.status & Status.RX_P_NO) !== Status.RX_P_NO;
  }

  /** Asks the FIFO, not RX_DR: that flag is lost when two payloads arrive close together. */
  get available(): boolean {
    const status = this.#bus.command(Command.NOP);
    if ((status & Status.RX_P_NO) !== Status.RX_P_NO) return true;
    if (status & Status.RX_DR) this.#bus.write(Register.STATUS, Status.RX_DR);
    return false;
  }

  /** Copies the oldest payload into `target` and returns its length, or 0 if there is none. */
  read(target: Uint8Array): number {
    if (!this.sawPayload && !this.available) return 0;
    const bus = this.#bus;
    const { status } = bus;
    const pipe = (status & Status.RX_P_NO) >> 1;
    if (status === 0) this.verify(); // A dead MISO wire reads as a payload on pipe 0.
    const { bytes } = this.#image;
    const isDynamic = bytes[Register.DYNPD] & (1 << pipe);
    const length = isDynamic ? bus.read(Command.R_RX_PL_WID) : bytes[Register.RX_PW_P0 + pipe];
    if (length < 1 || length > MAX_PAYLOAD) {
      this.badWidths++;
      this.flushReceived(); // Nothing else removes such a payload.
      return 0;
    }
    if (target.length < length)
      throw new RangeError(`the payload has ${length} bytes; the buffer is too small`);
    bus.receive(Command.R_RX_PAYLOAD, target, length);
    // Clearing an old "sent" here too spares the next send a command.
    bus.write(Register.STATUS, this.#queued ? Status.RX_DR : Status.RX_DR | Status.TX_DS);
    this.pipe = pipe;
    return length;
  }

  /** While listening: attaches a payload to the next acknowledgement on `pipe`; false if three wait. */
  queueAckPayload(pipe: number, payload: ArrayLike<number>): boolean {
    if (!this.#options.ackPayloads) throw new RangeError("this needs the option ackPayloads");
    if (this.#image !== this.#listening) throw new RangeError("call listen before queueAckPayload");
    checkInteger("pipe", pipe, 0, 5);
    checkInteger("the payload's length", payload.length, 1, MAX_PAYLOAD);
    const status = this.#bus.command(Command.NOP);
    if (status & Status.TX_DS) this.clearSent();
    if (status & Status.TX_FULL) return false;
    this.#bus.send(Command.W_ACK_PAYLOAD | pipe, payload, payload.length);
    this.#queued = 1;
    return true;
  }

  /** Retries that the last payload took. */
  get retriesUsed(): number {
    return this.#bus.read(Register.OBSERVE_TX) & 0x0f;
  }

  /** Payloads that failed since the channel was last set. It stops at 15. */
  get payloadsLost(): number {
    return this.#bus.read(Register.OBSERVE_TX) >> 4;
  }

  /** True if a signal above -64 dBm is on the channel. Listen for 170 µs first. */
  get carrierDetected(): boolean {
    return (this.#bus.read(Register.RPD) & 1) === 1;
  }

  /** Sends an unmodulated carrier until `stopCarrier` (datasheet appendix C). */
  startCarrier(): void {
    if (!this.#isPlus) throw new RangeError("a constant carrier needs the plus chip");
    this.standby();
    this.stopListening();
    this.flushSends(); // With payload reuse on, the carrier would ignore CE.
    this.#bus.write(
      Register.RF_SETUP,
      this.#image.bytes[Register.RF_SETUP] | RfSetup.CONT_WAVE | RfSetup.PLL_LOCK,
    );
    this.#ce.write(1);
  }

  stopCarrier(): void {
    this.#ce.write(0);
    this.#image.write(this.#bus, Register.RF_SETUP);
  }

  /** Every register as the chip holds it, one to a line, with its meaning. */
  dump(): string {
    return dumpRegisters(this.#bus);
  }

  #checkRate(options: Configuration): void {
    if (options.dataRateKbps === 250 && !this.#isPlus) throw new RangeError("250 kbps needs the plus chip");
  }

  #buildImages(): void {
    this.#sending = this.#image = new RegisterImage(this.#options, false, this.#isPlus);
    this.#listening = new RegisterImage(this.#options, true, this.#isPlus);
    this.#roleRegisters = this.#listening.roleRegisters(this.#sending);
  }

  #takeRole(image: RegisterImage): void {
    const registers = this.#roleRegisters;
    this.#ce.write(0);
    for (let i = 0; i < registers.length; i++) image.write(this.#bus, registers[i]);
    this.#image = image;
  }

  #setInBothRoles(register: number, value: number): void {
    this.#sending.bytes[register] = this.#listening.bytes[register] = value;
    this.#ce.write(0);
    this.#bus.write(register, value);
  }

  #setPower(bit: number): void {
    for (const { bytes } of [this.#sending, this.#listening])
      bytes[Register.CONFIG] = (bytes[Register.CONFIG] & ~Config.PWR_UP) | bit;
    this.#ce.write(0);
    this.#image.write(this.#bus, Register.CONFIG);
  }

  #startDeadline(): void {
    const { retries, retryDelayUs } = this.#options;
    const payloads = this.#queued < FIFO_DEPTH ? this.#queued : FIFO_DEPTH;
    this.#sendDeadline =
      this.#clock.now() + POWER_UP_MS + (payloads * (retries + 1) * (retryDelayUs + ATTEMPT_US)) / 1000;
  }
}
