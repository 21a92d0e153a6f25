// The parts of ECMA-419's SPI and Digital that the driver uses.

export interface Spi {
  transfer(buffer: Uint8Array): void;
  close?(): void;
}

export interface Pin {
  write(value: 0 | 1): void;
  close(): void;
}

export interface SpiOptions {
  /** `embedded:io/spi`. It is given the other options, with `hz` 4 MHz unless set. */
  io: new (options: never) => Spi;
  [option: string]: unknown;
}

export interface PinOptions {
  /** `embedded:io/digital`. */
  io: (new (options: never) => Pin) & { Output: number; InputPullUp: number; Falling: number };
  pin: number | string;
}

export interface Wires {
  /** Options to open a bus, or an open bus to share. The driver closes only what it opened. */
  spi: SpiOptions | Spi;
  csn: PinOptions;
  ce: PinOptions;
  irq?: PinOptions;
}

export function openSpi(options: SpiOptions): Spi {
  return new options.io({ hz: 4_000_000, ...options, mode: 0 } as never);
}

export function openOutput({ io, pin }: PinOptions, initialValue: 0 | 1): Pin {
  const output = new io({ pin, mode: io.Output, initialValue } as never);
  output.write(initialValue);
  return output;
}

export function openInterrupt({ io, pin }: PinOptions, onReadable: () => void): Pin {
  return new io({ pin, mode: io.InputPullUp, edge: io.Falling, onReadable } as never);
}
