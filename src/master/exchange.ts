import type NRF24 from "../../drivers/nrf24/nrf24.js";
import type { Clock } from "../clock.js";
import { answers, writeAddress } from "../protocol/extended.js";
import { Frame } from "../protocol/frame.js";
import { TO_BOARDS } from "../protocol/stock.js";

/** The address that all stock boards share. Any other number is an extended board's. */
export const STOCK_ADDRESS = 0;
export const RETRY_DELAY_US = 250;
/** Hardware retries: 0.7 ms each. */
export const Retries = Object.freeze({ few: 3, many: 15 });
/** Long enough to meet one of a stock board's retries, which start every 4.46 ms. */
export const RETRY_WINDOW_MS = 5;

/** What `step` returns, apart from a number of milliseconds to sleep. */
export const DONE = -1;
export const AGAIN = 0;

/** Settling, a frame, settling and an acknowledgement. */
const ONE_ATTEMPT_MS = 0.67;
const ACK_MS = 0.21;
/** A prompt reply ends about 0.9 ms after the acknowledgement: sooner than a timer can wake us. */
const PROMPT_REPLY_MS = 1.2;
const STOCK_PIPE = 1;
const SPIN_MS = 0.2;
const RPD_VALID_MS = 0.17;
const IRQ_LOSSES_TO_DISTRUST = 3;

/** One use of the radio at a time: send a frame, listen for one, or both. It never waits long. */
export class Exchange {
  readonly request = new Frame();
  readonly reply = new Frame();
  isBusy = false;
  /** Results. */
  wasAcked = false;
  wasHeard = false;
  /** After an acknowledged request that got no reply. */
  sawCarrier = false;
  failedAttempts = 0;
  /** When the acknowledgement came, or listening began. */
  listenedFrom = 0;
  fifoFlushes = 0;
  lostInterrupts = 0;
  readonly #radio: NRF24;
  readonly #clock: Clock;
  readonly #addressBytes = new Uint8Array(5);
  #serial = 0;
  #address = NaN;
  #retries = NaN;
  #isSending = false;
  #sentAt = 0;
  #listenMs = 0;
  #unackedListenMs = 0;
  #wantsReply = false;
  #isOverhearing = false;
  #spinUntil = 0;
  #deadline = 0;
  /** The IRQ wire is trusted once it has worked, and until it fails a few times running. */
  #irqLosses: number = IRQ_LOSSES_TO_DISTRUST;
  #irqIsOwed = false;
  #irqCame = false;

  constructor(radio: NRF24, clock: Clock, firstSerial: number) {
    this.#radio = radio;
    this.#clock = clock;
    this.#serial = firstSerial & 0xffff;
  }

  /** A number for the next request, so that no two in a row are alike. */
  nextSerial(): number {
    return (this.#serial = (this.#serial + 1) & 0xffff);
  }

  /** After a radio fault, nothing that was set can be relied on. */
  forget(): void {
    this.isBusy = this.#isOverhearing = false;
    this.#address = this.#retries = NaN;
  }

  interrupted(): void {
    this.#irqCame = true;
    this.#irqIsOwed = false;
    this.#irqLosses = 0;
  }

  /** Call as a timer's turn begins. An interrupt from an earlier turn would have been delivered by now. */
  checkInterrupt(): void {
    if (!this.#irqIsOwed) return;
    this.#irqIsOwed = false;
    this.lostInterrupts++;
    this.#irqLosses++;
  }

  /** Sends `request`, then listens. Unacknowledged is not undelivered, so that case has its own time. */
  send(channel: number, address: number, retries: number, listenMs = 0, unackedListenMs = 0): void {
    this.#prepare(channel, address, retries);
    this.#listenMs = listenMs;
    this.#unackedListenMs = unackedListenMs;
    this.#transmit();
  }

  /** Sends copies of `request` with one packet id, whoever acknowledges. Each receiver keeps one. */
  broadcast(channel: number, copies: number): void {
    this.#prepare(channel, STOCK_ADDRESS, copies - 1);
    this.#radio.ignoreAcks();
    this.#address = NaN;
    this.#listenMs = this.#unackedListenMs = 0;
    this.#transmit();
  }

  /** Listens for a frame to the stock master address. */
  listen(channel: number, ms: number): void {
    this.#begin();
    this.#wantsReply = false;
    this.#tune(channel);
    this.#radio.listen();
    this.listenedFrom = this.#clock.now();
    this.#spinUntil = 0;
    this.#deadline = this.listenedFrom + ms;
  }

  /** Listens for a frame that equals `request`, and acknowledges nothing, so that no sender can tell. */
  overhear(channel: number, ms: number): void {
    this.#radio.pauseAcks(STOCK_PIPE);
    this.#isOverhearing = true;
    this.listen(channel, ms);
  }

  /** Ends a listen at the next step. */
  cutShort(): void {
    this.#deadline = 0;
  }

  sampleCarrier(channel: number): boolean {
    const radio = this.#radio;
    this.#tune(channel);
    radio.listen();
    this.#clock.spin(RPD_VALID_MS);
    radio.standby();
    return radio.carrierDetected;
  }

  step(): number {
    const wait = this.#isSending ? this.#stepSending() : this.#stepListening();
    if (wait !== DONE) return wait;
    this.isBusy = false;
    if (this.#isOverhearing) {
      this.#isOverhearing = false;
      this.#radio.resumeAcks();
      this.#radio.flushReceived();
    }
    return DONE;
  }

  #begin(): void {
    this.isBusy = true;
    this.#isSending = this.wasAcked = this.wasHeard = this.sawCarrier = this.#irqCame = false;
    this.failedAttempts = 0;
  }

  #tune(channel: number): void {
    const radio = this.#radio;
    radio.setChannel(channel);
    if (!radio.sawPayload) return;
    // A leftover frame would pass for the next board's reply.
    this.fifoFlushes++;
    radio.flushReceived();
  }

  #prepare(channel: number, address: number, retries: number): void {
    const radio = this.#radio;
    this.#begin();
    // The role first: it powers up a chip that was reset, which must then get its channel.
    radio.stopListening();
    this.#tune(channel);
    this.#wantsReply = address !== STOCK_ADDRESS;
    if (address !== this.#address) {
      if (this.#wantsReply) writeAddress(this.#addressBytes, 0, address);
      radio.setDestination(this.#wantsReply ? this.#addressBytes : TO_BOARDS);
      this.#address = address;
    }
    if (retries !== this.#retries) radio.setRetries((this.#retries = retries), RETRY_DELAY_US);
  }

  #transmit(): void {
    this.#radio.send(this.request.bytes);
    this.#isSending = true;
    this.#sentAt = this.#clock.now();
  }

  #stepSending(): number {
    const radio = this.#radio;
    const clock = this.#clock;
    const early = this.#sentAt + ONE_ATTEMPT_MS - clock.now();
    if (early > 0) clock.spin(early);
    const state = radio.sendState();
    if (state === "sending") return early > -2 * ONE_ATTEMPT_MS ? AGAIN : 1;

    const acked = (this.wasAcked = state === "sent");
    const listenMs = acked ? this.#listenMs : this.#unackedListenMs;
    // All stock boards share one address, so a payload left queued would reach the next one.
    if (!acked) radio.flushSends();
    if (listenMs) radio.listen();
    if (!acked) radio.verify();
    const now = (this.listenedFrom = clock.now());
    this.failedAttempts = !acked
      ? this.#retries + 1
      : now - this.#sentAt > 2 * ONE_ATTEMPT_MS
        ? radio.retriesUsed
        : 0;
    if (!listenMs) return DONE;
    this.#isSending = false;
    this.#deadline = now + listenMs;
    this.#spinUntil = acked ? now + PROMPT_REPLY_MS : 0;
    return this.#irqLosses < IRQ_LOSSES_TO_DISTRUST && !radio.sawPayload ? listenMs : AGAIN;
  }

  #stepListening(): number {
    const radio = this.#radio;
    const clock = this.#clock;
    if (radio.available && this.#take()) return DONE;
    const now = clock.now();
    if (now >= this.#deadline) {
      // A frame that the radio acknowledged at the last moment must not be lost.
      radio.standby();
      if (radio.available) this.#take();
      else if (this.wasAcked) this.sawCarrier = radio.carrierDetected;
      return DONE;
    }
    if (this.#irqLosses < IRQ_LOSSES_TO_DISTRUST) return radio.sawPayload ? AGAIN : this.#deadline - now;
    if (now >= this.#spinUntil) return 1;
    clock.spin(SPIN_MS);
    return AGAIN;
  }

  #take(): boolean {
    const radio = this.#radio;
    const clock = this.#clock;
    const ackEndsAt = clock.now() + ACK_MS;
    if (!radio.read(this.reply.bytes)) return false;
    if (this.#irqLosses < IRQ_LOSSES_TO_DISTRUST) this.#irqIsOwed = !this.#irqCame;
    const ackLeft = ackEndsAt - clock.now();
    if (ackLeft > 0) clock.spin(ackLeft);
    this.wasHeard = this.#wantsReply
      ? radio.pipe === 0 && answers(this.reply, this.request)
      : radio.pipe === STOCK_PIPE && (!this.#isOverhearing || this.reply.equals(this.request));
    return this.wasHeard;
  }
}
