import type { Bus } from "./bus.js";
import type { Address, Configuration, Pipe } from "./configuration.js";
import {
  Command,
  Config,
  Feature,
  holdsAddress,
  MAX_PAYLOAD,
  PIPES,
  Register,
  RfSetup,
  settingRegisters,
  Status,
} from "./registers.js";

export function retrySetting(retries: number, delayUs: number): number {
  return ((delayUs / 250 - 1) << 4) | retries;
}

/**
 * What every register should hold in one role. A sender needs pipe 0 for its acknowledgements,
 * so sending and listening have an image each.
 */
export class RegisterImage {
  readonly bytes = new Uint8Array(Register.FEATURE + 1);
  readonly pipe0: Uint8Array;
  readonly pipe1: Uint8Array;
  readonly destination: Uint8Array;

  constructor(options: Configuration, listening: boolean, isPlus: boolean) {
    const { bytes } = this;
    const address = (given: Address | undefined, filler: number): Uint8Array =>
      given ? Uint8Array.from(given) : new Uint8Array(options.addressBytes).fill(filler);
    const first: Pipe | undefined = listening ? options.pipes[0] : {};
    this.destination = address(options.destination, 0xe7);
    this.pipe0 = first?.address ? address(first.address, 0) : this.destination;
    this.pipe1 = address(options.pipes.find((pipe, number) => number > 0 && pipe)?.address, 0xc2);

    for (let number = 0; number < PIPES; number++) {
      const pipe = number === 0 ? first : options.pipes[number];
      const width = pipe?.width ?? options.width;
      if (pipe) bytes[Register.EN_RXADDR] |= 1 << number;
      if (pipe?.autoAck ?? options.autoAck) bytes[Register.EN_AA] |= 1 << number;
      if (width === "dynamic") bytes[Register.DYNPD] |= 1 << number;
      bytes[Register.RX_PW_P0 + number] = width === "dynamic" ? MAX_PAYLOAD : width;
      if (number > 1) bytes[Register.RX_ADDR_P0 + number] = pipe?.address?.[0] ?? 0xc1 + number;
    }

    bytes[Register.CONFIG] =
      (options.interruptOnReceived ? 0 : Status.RX_DR) |
      (options.interruptOnSent ? 0 : Status.TX_DS) |
      (options.interruptOnFailed ? 0 : Status.MAX_RT) |
      (options.crcBytes ? Config.EN_CRC : 0) |
      (options.crcBytes === 2 ? Config.CRCO : 0) |
      Config.PWR_UP |
      (listening ? Config.PRIM_RX : 0);
    bytes[Register.SETUP_AW] = options.addressBytes - 2;
    bytes[Register.SETUP_RETR] = retrySetting(options.retries, options.retryDelayUs);
    bytes[Register.RF_CH] = options.channel;
    // Bit 0 turns on the older chip's amplifier, but raises the power of Si24R1 clones of the plus.
    bytes[Register.RF_SETUP] =
      (options.dataRateKbps === 250 ? RfSetup.RF_DR_LOW : 0) |
      (options.dataRateKbps === 2000 ? RfSetup.RF_DR_HIGH : 0) |
      ((options.powerDbm / 6 + 3) << 1) |
      (isPlus ? 0 : RfSetup.LNA_HCURR);
    bytes[Register.FEATURE] =
      (bytes[Register.DYNPD] ? Feature.EN_DPL : 0) |
      (options.ackPayloads ? Feature.EN_ACK_PAY : 0) |
      (options.noAckSends ? Feature.EN_DYN_ACK : 0);
  }

  write(bus: Bus, register: number): void {
    if (!holdsAddress(register)) bus.write(register, this.bytes[register]);
    else bus.send(Command.W_REGISTER | register, this.#address(register), this.destination.length);
  }

  isInChip(bus: Bus, register: number): boolean {
    if (!holdsAddress(register)) {
      const ignored = register === Register.RF_SETUP ? RfSetup.LNA_HCURR : 0;
      return (bus.read(register) | ignored) === (this.bytes[register] | ignored);
    }
    const expected = this.#address(register);
    const found = new Uint8Array(expected.length);
    bus.receive(register, found, found.length);
    return found.join() === expected.join();
  }

  /** The registers to write when the chip holds `other`. */
  differences(other: RegisterImage): number[] {
    return settingRegisters().filter((register) =>
      holdsAddress(register)
        ? this.#address(register).join() !== other.#address(register).join()
        : this.bytes[register] !== other.bytes[register],
    );
  }

  /** Like `differences`, for a listening image, and still right after the destination changes. */
  roleRegisters(sending: RegisterImage): number[] {
    const registers = this.differences(sending).filter((register) => register !== Register.RX_ADDR_P0);
    return this.pipe0 === this.destination ? registers : [Register.RX_ADDR_P0, ...registers];
  }

  #address(register: number): Uint8Array {
    if (register === Register.TX_ADDR) return this.destination;
    return register === Register.RX_ADDR_P0 ? this.pipe0 : this.pipe1;
  }
}
