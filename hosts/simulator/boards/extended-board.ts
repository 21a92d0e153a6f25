import type { Part } from "../../../src/generator/description.js";
import { isNumeric, KINDS, rangeOf, TYPES, type Value } from "../../../src/network/values.js";
import * as X from "../../../src/protocol/extended.js";
import { Frame, FRAME_BYTES, NAME_BYTES, VALUE_BYTES } from "../../../src/protocol/frame.js";
import { REGISTRATION_CHANNEL, TO_BOARDS, TO_MASTER } from "../../../src/protocol/stock.js";
import { FLUSH_RX, FLUSH_TX, W_TX_PAYLOAD } from "../radio/chip.js";
import * as R from "../radio/register-file.js";
import { BoardModel, type Program } from "./board-model.js";

// These mirror hosts/arduino, and test/arduino/scenarios.test.js holds the two together.
const TICK_US = 1024;
const CHECK_RADIO_US = 128 * TICK_US;
const FIRST_REQUEST_US = 1_000_000;
const REQUEST_US = 10_000_000;
const SAMPLE_EVERY_US = 100_000;
const APPLY_US = 300;
const Retry = { announcement: 0x00, reply: 0x13 };
const ALL_FLAGS = R.RX_DR | R.TX_DS | R.MAX_RT;

/** A board that runs a generated sketch and has our master. The original master is not modelled. */
export class ExtendedBoard extends BoardModel {
  /** Kept in EEPROM, so it outlives a power cut. */
  serial = this.random.uint32();
  readonly #changes = this.values.map(() => 0);
  #channel: number = REGISTRATION_CHANNEL;
  #address: readonly number[] | undefined;
  #nonce = 0;
  #announcements = 0;
  /** When to announce; or, with an address, when to give it up. */
  #deadlineUs = 0;
  #command: { key: string; state: number } | undefined;

  override set(name: string, value: Value): void {
    const part = this.description.parts.find((each) => each.name === name);
    if (part?.isInterrupt && value !== this.get(name)) this.#changes[part.index]++;
    super.set(name, value);
  }

  protected *run(): Program {
    const { chip } = this;
    this.#command = undefined;
    this.#changes.fill(0);
    yield 20_000 + this.#passUs;
    this.#startJoining();
    for (;;) {
      if (chip.radio.received.length === 0)
        yield { irqWithinUs: Math.min(this.#deadlineUs - this.uptimeUs, CHECK_RADIO_US) };
      yield TICK_US - (this.uptimeUs % TICK_US);
      if (chip.radio.registers.get(R.RX_PW_P0 + 1) !== FRAME_BYTES) this.#configure();
      if (chip.radio.received.length > 0) {
        const frame = this.readPayload();
        this.write(R.STATUS, R.RX_DR);
        yield 300; // Reading it, and letting the acknowledgement finish.
        if (this.#address) yield* this.#answer(frame);
        else this.#considerOffer(frame);
      } else if (this.uptimeUs >= this.#deadlineUs) {
        if (this.#address) this.#startJoining();
        else yield* this.#announce();
      }
    }
  }

  /** How long the main loop takes to read every sensor. */
  get #passUs(): number {
    return this.description.parts.reduce((sum, part) => sum + part.slowMs * 1000, 0);
  }

  #startJoining(): void {
    this.#address = undefined;
    this.#channel = REGISTRATION_CHANNEL;
    this.#nonce = this.random.below(0x10000);
    this.#announcements = 0;
    this.#backOff();
    this.#configure();
  }

  #backOff(): void {
    this.#deadlineUs = this.uptimeUs + 1000 * (8 + this.random.below(this.#announcements++ < 40 ? 64 : 256));
  }

  *#announce(): Program {
    const frame = new Frame();
    frame.writeText(0, NAME_BYTES, this.name);
    frame.bytes.set([this.values.length, X.MARKER, X.VERSION], NAME_BYTES);
    frame.view.setUint32(X.Hello.serial, this.serial, true);
    frame.view.setUint16(X.Hello.nonce, this.#nonce, true);
    yield* this.#send(frame, Retry.announcement);
    this.#backOff();
  }

  #considerOffer({ bytes, view }: Frame): void {
    const isMine =
      view.getUint32(X.Offer.serial, true) === this.serial &&
      view.getUint16(X.Offer.nonce, true) === this.#nonce;
    if (bytes[0] !== X.Op.offer || !isMine) return;
    if (bytes[X.Offer.flags] & X.NEW_SERIAL_FLAG) {
      this.serial = this.random.uint32();
      return;
    }
    this.#address = Array.from(bytes.subarray(X.Offer.address, X.Offer.address + 5));
    this.#moveTo(bytes[X.Offer.channel]);
  }

  #moveTo(channel: number): void {
    this.#channel = channel;
    this.#deadlineUs = this.uptimeUs + FIRST_REQUEST_US;
    this.#configure();
  }

  *#answer(request: Frame): Program {
    const [op, , , index, argument] = request.bytes;
    const part = this.description.parts.at(index);
    const reply = Frame.of(request.bytes.subarray(0, 4));
    reply.bytes[0] |= X.Op.reply;
    if (op === X.Op.read) this.#writeValues(reply, index, argument);
    else if (op === X.Op.describe && part) this.#writeDescription(reply, part, argument);
    else if (op === X.Op.set) this.#takeCommand(reply, request, part);
    else if (op !== X.Op.move || index > 125) return;
    this.#deadlineUs = this.uptimeUs + REQUEST_US;
    yield* this.#send(reply, Retry.reply);
    if (op === X.Op.move) this.#moveTo(index);
  }

  #writeValues(reply: Frame, first: number, count: number): void {
    const passUs = Math.max(this.#passUs, SAMPLE_EVERY_US);
    reply.bytes[X.Reading.age] = Math.floor((this.uptimeUs % passUs) / 1000 / X.AGE_UNIT_MS);
    let at: number = X.Reading.values;
    for (const { index, type, raw } of this.description.parts.slice(
      first,
      first + Math.min(count, X.MAX_VALUES_PER_READ),
    )) {
      const size = VALUE_BYTES[TYPES.indexOf(type)];
      if (at + size > FRAME_BYTES) return;
      const value = this.values[index];
      if (raw) reply.bytes.set(raw.subarray(0, size), at);
      else if (value !== null) reply.writeValue(at, type, value);
      if (type === "bool") reply.bytes[at] = (reply.bytes[at] ? 1 : 0) | (this.#changes[index] << 1);
      if (raw || value !== null) reply.bytes[X.Reading.valid] |= 1 << (index - first);
      at += size;
    }
  }

  #writeDescription(reply: Frame, part: Part, which: number): void {
    reply.bytes[X.Head.argument] = which;
    if (which === 0) {
      reply.bytes.set(
        [
          TYPES.indexOf(part.type),
          Number(part.isActuator),
          Number(part.isInterrupt),
          KINDS.indexOf(part.kind ?? ""),
        ],
        X.Basics.type,
      );
      reply.writeText(X.Basics.name, NAME_BYTES, part.name);
      return;
    }
    reply.writeText(X.Details.unit, X.UNIT_BYTES, part.unit ?? "");
    if (part.min === undefined || part.max === undefined) return;
    reply.writeValue(X.Details.min, part.type, part.min);
    reply.writeValue(X.Details.max, part.type, part.max);
    reply.bytes[X.Details.hasRange] = 1;
  }

  #takeCommand(reply: Frame, request: Frame, part: Part | undefined): void {
    if (!part?.isActuator) return;
    const key = request.bytes.subarray(X.Head.index).join();
    if (this.#command?.key !== key && this.#command?.state !== X.SetState.pending) {
      const command = { key, state: X.SetState.pending as number };
      this.#command = command;
      let value = request.readValue(X.Reading.values, part.type);
      const { min, max } = rangeOf(part);
      if (isNumeric(part.type)) value = Math.min(Math.max(Number(value), min), max);
      this.timeline.after(APPLY_US, () => {
        if (this.#command !== command || !this.isPowered) return;
        this.apply(part, value);
        command.state = X.SetState.applied;
      });
    }
    reply.bytes[X.Head.argument] = this.#command.key === key ? this.#command.state : X.SetState.pending;
    reply.writeValue(X.Reading.values, part.type, this.values[part.index]);
  }

  #configure(): void {
    const { chip } = this;
    chip.setCe(false);
    this.write(R.RF_SETUP, 0x06);
    this.write(R.RF_CH, this.#channel);
    for (const register of [R.TX_ADDR, R.RX_ADDR_P0]) this.write(register, this.#address ?? TO_MASTER);
    this.write(R.RX_ADDR_P1, this.#address ?? TO_BOARDS);
    for (const pipe of [0, 1]) this.write(R.RX_PW_P0 + pipe, FRAME_BYTES);
    chip.command(FLUSH_RX);
    this.#listen();
  }

  #listen(): void {
    this.chip.command(FLUSH_TX);
    this.write(R.STATUS, ALL_FLAGS);
    this.write(R.EN_RXADDR, 0b10);
    this.write(R.CONFIG, 0x0f);
    this.chip.setCe(true);
  }

  *#send(frame: Frame, retry: number): Program {
    const { chip } = this;
    chip.setCe(false);
    yield 150;
    this.write(R.CONFIG, 0x4e); // With RX_DR masked, so that the wait below ends only with the send.
    this.write(R.EN_RXADDR, 0b01);
    this.write(R.SETUP_RETR, retry);
    chip.command(W_TX_PAYLOAD, frame.bytes);
    // A chip that was reset would send on channel 2.
    if (chip.radio.registers.get(R.RX_PW_P0 + 1) === FRAME_BYTES) chip.setCe(true);
    yield { irqWithinUs: 50_000 };
    yield 60;
    chip.setCe(false);
    this.#listen();
  }
}
