import { openOutput, openSpi, type Pin, type Spi, type Wires } from "./io.js";
import { Command, MAX_PAYLOAD } from "./registers.js";

/** The chip's SPI commands. Buffers are made once, so that a 32-byte exchange allocates nothing. */
export class Bus {
  /** STATUS as it was when the last command began. */
  status = 0;
  readonly #spi: Spi;
  readonly #ownsSpi: boolean;
  readonly #csn: Pin;
  readonly #full = new Uint8Array(1 + MAX_PAYLOAD);
  readonly #payload = this.#full.subarray(1);
  readonly #address = this.#full.subarray(0, 6);
  readonly #two = this.#full.subarray(0, 2);
  readonly #one = this.#full.subarray(0, 1);

  // CSN is a plain output, not the SPI class's `select`: the SDK allows one SPI instance on a bus.
  constructor({ spi, csn }: Wires) {
    this.#csn = openOutput(csn, 1);
    this.#ownsSpi = "io" in spi;
    try {
      this.#spi = "io" in spi ? openSpi(spi) : spi;
    } catch (error) {
      this.#csn.close();
      throw error;
    }
  }

  close(): void {
    this.#csn.close();
    if (this.#ownsSpi) this.#spi.close?.();
  }

  /** Sends a command that has no data, and returns STATUS. */
  command(command: number): number {
    const one = this.#one;
    one[0] = command;
    return this.#transfer(one);
  }

  /** Sends a command with one data byte, and returns the byte that came back. */
  exchange(command: number, value: number): number {
    const two = this.#two;
    two[0] = command;
    two[1] = value;
    this.#transfer(two);
    return two[1];
  }

  write(register: number, value: number): void {
    this.exchange(Command.W_REGISTER | register, value);
  }

  read(register: number): number {
    return this.exchange(register, Command.NOP);
  }

  /** Sends a command with `length` data bytes: `bytes`, padded with zeros. */
  send(command: number, bytes: ArrayLike<number>, length: number): void {
    const full = this.#full;
    if (bytes.length < length) full.fill(0);
    full[0] = command;
    full.set(bytes, 1);
    this.#transfer(this.#view(length));
  }

  receive(command: number, target: Uint8Array, length: number): void {
    this.#full[0] = command;
    this.#transfer(this.#view(length));
    target.set(length === MAX_PAYLOAD ? this.#payload : this.#payload.subarray(0, length));
  }

  /** Takes 26 µs or more at any legal SPI clock. XS has no delay that short. */
  pause(): void {
    this.#full[0] = Command.NOP;
    this.#transfer(this.#full);
  }

  #view(length: number): Uint8Array {
    if (length === MAX_PAYLOAD) return this.#full;
    return length === 5 ? this.#address : this.#full.subarray(0, length + 1);
  }

  #transfer(buffer: Uint8Array): number {
    const csn = this.#csn;
    csn.write(0);
    this.#spi.transfer(buffer);
    csn.write(1);
    return (this.status = buffer[0]);
  }
}
