import type { PinOptions, Spi, SpiOptions, Wires } from "../../../drivers/nrf24/io.js";
import type { Timeline } from "../timeline.js";
import type { Chip } from "./chip.js";

/** An assumption until someone measures a chip: the cost of one SPI transaction, apart from its bits. */
export const DEFAULT_SPI_COST_US = 60;

interface DigitalOptions {
  pin: string;
  onReadable?: () => void;
}

/** The wires from a processor to its chips, behind the SPI and Digital classes that the ESP32 supplies. */
export class Wiring {
  /** Faults. */
  misoStuckAt: number | undefined;
  mosiIsCut = false;
  ceIsCut = false;
  irqIsCut = false;
  transactions = 0;
  readonly spi: SpiOptions;
  readonly #chips: Chip[] = [];
  readonly #post: (task: () => void) => void;
  #isLive = true;

  /** `post` runs a pin's callback on a later turn of the processor's event loop. */
  constructor(timeline: Timeline, post: (task: () => void) => void, spiCostUs = DEFAULT_SPI_COST_US) {
    this.#post = post;
    const transfer = (buffer: Uint8Array, hz: number): void => {
      // Half of the overhead comes before the bits and half after, with CSN still low.
      timeline.advance(spiCostUs / 2);
      for (let i = 0; i < buffer.length; i++) buffer[i] = this.#shift(buffer[i]);
      this.transactions++;
      timeline.advance(spiCostUs / 2 + (8e6 * buffer.length) / hz);
    };
    this.spi = {
      io: class implements Spi {
        readonly #hz: number;
        constructor({ hz }: { hz: number }) {
          this.#hz = hz;
        }
        transfer(buffer: Uint8Array): void {
          transfer(buffer, this.#hz);
        }
      },
    };
  }

  /** Puts a chip on the bus, and returns the driver's options for it. */
  attach(chip: Chip): Required<Wires> {
    this.#chips.push(chip);
    const write = (pin: string, value: number): void => {
      if (!this.#isLive) return;
      if (pin === "csn") chip.select(value === 0);
      else chip.setCe(value === 1 && !this.ceIsCut);
    };
    const watch = (onFall: (() => void) | undefined): void => {
      let wasLow = chip.irqIsLow;
      chip.onIrq = (isLow) => {
        if (onFall && isLow && !wasLow && !this.irqIsCut) this.#post(onFall);
        wasLow = isLow;
      };
    };
    const io: PinOptions["io"] = class {
      static readonly InputPullUp = 1;
      static readonly Output = 8;
      static readonly Falling = 2;
      readonly #pin: string;
      constructor({ pin, onReadable }: DigitalOptions) {
        this.#pin = pin;
        if (pin === "irq") watch(onReadable);
      }
      write(value: number): void {
        write(this.#pin, value);
      }
      close(): void {
        if (this.#pin === "irq") watch(undefined);
      }
    };
    return { spi: this.spi, csn: { io, pin: "csn" }, ce: { io, pin: "ce" }, irq: { io, pin: "irq" } };
  }

  /** The processor has stopped, perhaps in the middle of a turn. */
  release(): void {
    this.#isLive = false;
    for (const chip of this.#chips) {
      chip.select(false);
      chip.setCe(false);
    }
  }

  #shift(byte: number): number {
    let miso = 0xff;
    if (this.#isLive) for (const chip of this.#chips) miso &= chip.shift(this.mosiIsCut ? 0xff : byte);
    return this.misoStuckAt ?? miso;
  }
}
