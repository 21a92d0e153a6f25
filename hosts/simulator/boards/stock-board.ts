import { TYPES } from "../../../src/network/values.js";
import { Frame } from "../../../src/protocol/frame.js";
import { FLUSH_RX, FLUSH_TX, W_TX_PAYLOAD } from "../radio/chip.js";
import * as R from "../radio/register-file.js";
import { BoardModel, type Program } from "./board-model.js";

const BOARDS_ADDRESS = [0xe1, 0xf0, 0xf0, 0xf0, 0xf0];
const MASTER_ADDRESS = [0xd2, 0xf0, 0xf0, 0xf0, 0xf0];
const SIZES = [1, 1, 1, 2, 2, 4, 4, 4, 8, 32];
const SLOT = 8;
const ALL_FLAGS = R.RX_DR | R.TX_DS | R.MAX_RT;
const Mode = { down: 0x0c, sending: 0x0e, listening: 0x0f };

/** What the Uno takes, in microseconds. They reproduce the captures in test/captures. */
const Us = {
  register: 22,
  payload: 178,
  powerUpGuess: 150,
  pulse: 15,
  settle: 130,
  character: 12,
  sample: 6,
};
/** The sketch reports each step at 57600 baud, and stalls while its 64-byte buffer is full. */
const CHARACTER_US = 175;
const SERIAL_BUFFER = 64;
/** The lengths of those reports. */
const Printed = {
  unsent: 10,
  timedOut: 15,
  wrongEcho: 13,
  notRead: 14,
  applied: 10,
  command: 20,
  described: 19,
  connected: 11,
  channel: 4,
  noCommand: 20,
  failed: 24,
};

/** A board that runs the original sketch, with its timing and its traps. */
export class StockBoard extends BoardModel {
  /** For tests: how long it ignores its radio after sending, beyond the chip's power-up time. */
  extraDeafUs = 0;
  /** For tests: leave the timer out of the stray memory, so that equal boards give equal replies. */
  hasConstantPadding = false;
  /** For tests: acknowledge commands and never answer. */
  isMute = false;
  /** For tests: changes a descriptor before it is sent. */
  alterDescriptor: ((descriptor: Frame, index: number) => void) | undefined;
  /** The values in 8-byte slots, then whatever follows them in RAM. */
  #memory = new Uint8Array(0);
  #serialIdleAtUs = 0;
  #channel = 0;
  #timerMs = 0;

  protected *run(): Program {
    this.#memory = new Uint8Array(this.values.length * SLOT + 32);
    this.#channel = 0;
    yield 5000;
    this.write(R.SETUP_RETR, 0xff);
    this.write(R.RF_SETUP, 0x06);
    for (const register of [R.RX_ADDR_P0, R.TX_ADDR]) this.write(register, MASTER_ADDRESS);
    this.write(R.RX_ADDR_P1, BOARDS_ADDRESS);
    for (const pipe of [0, 1]) this.write(R.RX_PW_P0 + pipe, 32);
    yield* this.#retune(10);
    for (;;) if ((yield* this.#register()) && (yield* this.#define())) yield* this.#serve();
  }

  get #millis(): number {
    return Math.floor(this.uptimeUs / 1000);
  }

  *#register(): Program<boolean> {
    const announcement = new Frame();
    announcement.writeText(0, 20, this.name);
    announcement.bytes[20] = this.values.length;
    yield* this.#retune(10);
    let isRegistered = false;
    if (yield* this.#send(announcement.bytes)) {
      const echo = yield* this.#receive();
      if (echo?.equals(announcement)) {
        yield* this.#retune(20);
        isRegistered = yield* this.#sayOk();
        if (!isRegistered) yield* this.#retune(10);
      } else {
        yield* this.#print(echo ? Printed.wrongEcho : Printed.notRead);
      }
    }
    yield* this.#print(isRegistered ? Printed.applied : Printed.unsent);
    return isRegistered;
  }

  *#define(): Program<boolean> {
    const startMs = this.#millis;
    // The sketch notices its time limit, and then still waits for one more command.
    for (let isLast = false; !isLast;) {
      isLast = this.#millis - startMs > 5000;
      const command = (yield* this.#receive())?.bytes[0];
      yield* this.#print(command === undefined ? Printed.failed : Printed.command);
      if (command === undefined) continue;
      if (command === 0xff) {
        yield* this.#print(Printed.connected);
        yield* this.#retune(this.#channel);
        yield* this.#print(Printed.channel);
        return true;
      }
      if (command === 0xf0) {
        const channel = (yield* this.#sayOk()) ? (yield* this.#receive())?.bytes[0] : undefined;
        const isSet = channel !== undefined && (yield* this.#sayOk());
        if (isSet) this.#channel = Math.min(channel, 127);
        yield* this.#print(isSet ? Printed.channel : Printed.failed);
      } else if (command < 0xf0) {
        yield* this.#send(this.#descriptor(command));
        yield* this.#print(Printed.described + (this.description.parts.at(command)?.name.length ?? 0));
      }
    }
    return false;
  }

  *#serve(): Program {
    this.#timerMs = this.#millis;
    do {
      yield* this.#sample();
      const command = (yield* this.#receive())?.bytes[0];
      yield* this.#print(command === undefined ? Printed.noCommand : 1);
      if (command === undefined) continue;
      if (command < 0xf0 && !this.isMute) yield* this.#send(this.#reading(command));
      // Only a hand-edited sketch has an actuator, and obeys these.
      const actuator = this.description.parts.find((part) => part.isActuator);
      if (actuator && (command === 0xf1 || command === 0xf2)) this.apply(actuator, command === 0xf1);
      this.#timerMs = this.#millis;
    } while (this.#millis - this.#timerMs <= 10_000);
  }

  /** A value that is wider than its slot runs over into the next one. */
  *#sample(): Program {
    const scratch = new Frame();
    for (const { index, type, raw, slowMs } of this.description.parts) {
      const value = this.values[index];
      scratch.bytes.fill(0xa5);
      if (type !== "text") scratch.writeValue(0, type, value);
      else scratch.writeText(0, 32, String(value ?? ""));
      yield Us.sample + slowMs * 1000;
      this.#memory.set(raw ?? scratch.bytes.subarray(0, SIZES[TYPES.indexOf(type)]), index * SLOT);
    }
  }

  #reading(index: number): Uint8Array {
    const part = this.description.parts.at(index);
    if (!part) return this.random.fill(new Uint8Array(32));
    const bytes = this.#memory.slice(index * SLOT, index * SLOT + 32);
    const timerAt = (this.values.length - index) * SLOT;
    const overrun = this.description.parts.at(-1)?.type === "text";
    if (timerAt < 32 && !this.hasConstantPadding && !overrun)
      new DataView(bytes.buffer).setUint32(timerAt, this.#timerMs, true);
    if (part.raw) bytes.set(part.raw);
    return bytes;
  }

  #descriptor(index: number): Uint8Array {
    const frame = new Frame();
    const part = this.description.parts.at(index);
    if (!part) return this.random.fill(frame.bytes);
    const code = TYPES.indexOf(part.type);
    frame.writeText(0, 20, part.name);
    frame.bytes.set([code, SIZES[code], Number(part.isActuator), index, Number(part.isInterrupt)], 20);
    this.alterDescriptor?.(frame, index);
    return frame.bytes;
  }

  *#sayOk(): Program<boolean> {
    const bytes = new Uint8Array(32).fill(0x08);
    bytes[0] = 1;
    return yield* this.#send(bytes);
  }

  *#send(bytes: Uint8Array): Program<boolean> {
    const { chip } = this;
    yield* this.#stopListening();
    yield 2 * Us.register;
    this.write(R.CONFIG, Mode.sending);
    yield Us.powerUpGuess + Us.payload;
    chip.command(W_TX_PAYLOAD, bytes);
    chip.setCe(true);
    yield Us.pulse;
    chip.setCe(false);
    const untilUs = this.uptimeUs + 500_000;
    while (!(chip.status & (R.TX_DS | R.MAX_RT)) && this.uptimeUs < untilUs) {
      yield { irqWithinUs: untilUs - this.uptimeUs };
      yield this.random.between(0.5, 1.5) * Us.register; // The sketch polls for the flag.
    }
    const wasAcked = (chip.status & R.TX_DS) !== 0;
    yield 3 * Us.register;
    this.write(R.STATUS, ALL_FLAGS);
    this.write(R.CONFIG, Mode.down);
    chip.command(FLUSH_TX);
    yield Us.register + this.extraDeafUs;
    yield* this.#startListening();
    return wasAcked;
  }

  /** Undefined after a second's wait, and also when another frame is queued behind the one read. */
  *#receive(): Program<Frame | undefined> {
    const { chip } = this;
    yield { irqWithinUs: 1_001_000 };
    if (!(chip.status & R.RX_DR)) {
      yield* this.#print(Printed.timedOut);
      return undefined;
    }
    yield 2 * Us.register;
    this.write(R.STATUS, R.RX_DR);
    yield Us.payload + Us.register;
    const frame = this.readPayload();
    return chip.radio.received.length === 0 ? frame : undefined;
  }

  *#retune(channel: number): Program {
    yield* this.#stopListening();
    this.write(R.RF_CH, channel);
    yield Us.register;
    yield* this.#startListening();
  }

  *#stopListening(): Program {
    this.chip.setCe(false);
    yield Us.register;
    this.chip.command(FLUSH_TX);
    this.chip.command(FLUSH_RX);
  }

  *#startListening(): Program {
    yield 2 * Us.register;
    this.write(R.CONFIG, Mode.listening);
    yield 2 * Us.register;
    this.write(R.STATUS, ALL_FLAGS);
    this.chip.command(FLUSH_RX);
    this.chip.setCe(true);
    yield Us.settle;
  }

  *#print(characters: number): Program {
    const { nowUs } = this.timeline;
    this.#serialIdleAtUs = Math.max(this.#serialIdleAtUs, nowUs) + characters * CHARACTER_US;
    const stallUs = this.#serialIdleAtUs - nowUs - SERIAL_BUFFER * CHARACTER_US;
    yield Math.max(characters * Us.character, stallUs);
  }
}
