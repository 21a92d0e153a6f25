// Written from the datasheet apart from the driver's map, so that one typo cannot pass in both.

/** Name, address, reset value and writable bits. */
const MAP: readonly (readonly [string, number, number, number])[] = [
  ["CONFIG", 0, 0b0000_1000, 0b0111_1111],
  ["EN_AA", 1, 0b0011_1111, 0b0011_1111],
  ["EN_RXADDR", 2, 0b0000_0011, 0b0011_1111],
  ["SETUP_AW", 3, 0b0000_0011, 0b0000_0011],
  ["SETUP_RETR", 4, 0b0000_0011, 0b1111_1111],
  ["RF_CH", 5, 2, 0b0111_1111],
  ["RF_SETUP", 6, 0b0000_1110, 0b1011_1111],
  ["STATUS", 7, 0, 0],
  ["OBSERVE_TX", 8, 0, 0],
  ["RPD", 9, 0, 0],
  ["RX_ADDR_P0", 10, 0xe7, 0xff],
  ["RX_ADDR_P1", 11, 0xc2, 0xff],
  ["RX_ADDR_P2", 12, 0xc3, 0xff],
  ["RX_ADDR_P3", 13, 0xc4, 0xff],
  ["RX_ADDR_P4", 14, 0xc5, 0xff],
  ["RX_ADDR_P5", 15, 0xc6, 0xff],
  ["TX_ADDR", 16, 0xe7, 0xff],
  ["RX_PW_P0", 17, 0, 0b0011_1111],
  ["RX_PW_P1", 18, 0, 0b0011_1111],
  ["RX_PW_P2", 19, 0, 0b0011_1111],
  ["RX_PW_P3", 20, 0, 0b0011_1111],
  ["RX_PW_P4", 21, 0, 0b0011_1111],
  ["RX_PW_P5", 22, 0, 0b0011_1111],
  ["FIFO_STATUS", 23, 0, 0],
  ["DYNPD", 28, 0, 0b0011_1111],
  ["FEATURE", 29, 0, 0b0000_0111],
];

export const CONFIG = 0;
export const EN_AA = 1;
export const EN_RXADDR = 2;
export const SETUP_AW = 3;
export const SETUP_RETR = 4;
export const RF_CH = 5;
export const RF_SETUP = 6;
export const STATUS = 7;
export const OBSERVE_TX = 8;
export const RPD = 9;
export const RX_ADDR_P0 = 10;
export const RX_ADDR_P1 = 11;
export const TX_ADDR = 16;
export const RX_PW_P0 = 17;
export const FIFO_STATUS = 23;
export const DYNPD = 28;
export const FEATURE = 29;

export const RX_DR = 1 << 6;
export const TX_DS = 1 << 5;
export const MAX_RT = 1 << 4;

export function registerName(address: number): string {
  return MAP.find((entry) => entry[1] === address)?.[0] ?? `register ${address}`;
}

export function hex(bytes: ArrayLike<number>): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** The chip's settings, and what they mean. */
export class RegisterFile {
  /** The older chip hides FEATURE and DYNPD until ACTIVATE is sent. */
  featuresUnlocked = true;
  readonly #isPlus: boolean;
  /** Five bytes for each register, though only the addresses use more than one. */
  readonly #bytes = new Uint8Array(32 * 5);
  readonly #writable = new Uint8Array(32);
  readonly #addresses = new Map<number, string>();

  constructor(isPlus: boolean) {
    this.#isPlus = isPlus;
    for (const [, address, , writable] of MAP) this.#writable[address] = writable;
    if (!isPlus) this.#writable[RF_SETUP] = 0b0001_1111;
    this.reset();
  }

  reset(): void {
    for (const [, address, value] of MAP) this.#bytes.fill(value, address * 5, address * 5 + 5);
    this.featuresUnlocked = this.#isPlus;
    this.#addresses.clear();
  }

  get(address: number, offset = 0): number {
    if (offset > 0 && !this.#isWide(address, offset)) return 0;
    return address >= DYNPD && !this.featuresUnlocked ? 0 : this.#bytes[address * 5 + offset];
  }

  set(address: number, offset: number, value: number): void {
    if (offset > 0 && !this.#isWide(address, offset)) return;
    if (address >= DYNPD && !this.featuresUnlocked) return;
    this.#bytes[address * 5 + offset] = value & this.#writable[address];
    if (address === SETUP_AW || (address >= RX_ADDR_P0 && address <= TX_ADDR)) this.#addresses.clear();
  }

  bit(address: number, number: number): boolean {
    return ((this.get(address) >> number) & 1) === 1;
  }

  get isPoweredUp(): boolean {
    return this.bit(CONFIG, 1);
  }

  get isReceiver(): boolean {
    return this.bit(CONFIG, 0);
  }

  /** Auto-acknowledge on any pipe forces the CRC on. */
  get crcBytes(): number {
    if (!this.bit(CONFIG, 3) && this.get(EN_AA) === 0) return 0;
    return this.bit(CONFIG, 2) ? 2 : 1;
  }

  get rateKbps(): number {
    return this.bit(RF_SETUP, 5) ? 250 : this.bit(RF_SETUP, 3) ? 2000 : 1000;
  }

  get powerDbm(): number {
    return 6 * ((this.get(RF_SETUP) >> 1) & 3) - 18;
  }

  get retryDelayUs(): number {
    return 250 * ((this.get(SETUP_RETR) >> 4) + 1);
  }

  isDynamic(pipe: number): boolean {
    return this.bit(FEATURE, 2) && this.bit(DYNPD, pipe);
  }

  /** The address in TX_ADDR or a pipe's register. Pipes 2 to 5 borrow their upper bytes from pipe 1. */
  address(register: number): string {
    let text = this.#addresses.get(register);
    if (text === undefined) {
      const upper = this.#isWide(register, 1) ? register : RX_ADDR_P1;
      const bytes = [this.get(register)];
      for (let offset = 1; offset < this.get(SETUP_AW) + 2; offset++) bytes.unshift(this.get(upper, offset));
      this.#addresses.set(register, (text = hex(bytes)));
    }
    return text;
  }

  #isWide(address: number, offset: number): boolean {
    return offset < 5 && (address === RX_ADDR_P0 || address === RX_ADDR_P1 || address === TX_ADDR);
  }
}
