import * as avr from "avr8js";
import type { Chip, ChipProfile } from "../radio/chip.js";
import type { Random } from "../random.js";
import { cancel, type Scheduled, type Timeline } from "../timeline.js";
import { radioModule, startUpUs, type Surroundings } from "./hardware.js";

const HZ = 16_000_000;
const CYCLES_PER_US = HZ / 1e6;
/** The processor runs this far ahead of the rest of the world, and then waits for it. */
const SLICE_US = 12;
const CE_PIN = 9;
const CSN_PIN = 10;
const PINS = 20;
const A0 = 14;
const SRAM_BYTES = 2048;

interface Machine {
  cpu: avr.CPU;
  ports: avr.AVRIOPort[];
  serial: avr.AVRUSART;
  startedAtUs: number;
}

/** Ports D, B and C hold Arduino pins 0-7, 8-13 and 14-19. */
function locate(pin: number): [port: number, bit: number] {
  return pin < 8 ? [0, pin] : pin < A0 ? [1, pin - 8] : [2, pin - A0];
}

/** An Arduino Uno that runs real machine code, with a radio on CE = D9 and CSN = D10. */
export class Uno {
  readonly name: string;
  readonly chip: Chip;
  readonly eeprom = new avr.EEPROMMemoryBackend(1024);
  /** Called with each line that the sketch prints. */
  onLine: ((line: string) => void) | undefined;
  /** Called when the sketch changes a pin. */
  onPins: (() => void) | undefined;
  readonly #flash: Uint16Array;
  readonly #timeline: Timeline;
  readonly #random: Random;
  /** Volts that something outside puts on a pin. */
  readonly #driven = new Map<number, number>();
  readonly #typed: number[] = [];
  /** No two resonators agree. */
  readonly #cyclesPerUs: number;
  #machine: Machine | undefined;
  #next: Scheduled | undefined;

  constructor(name: string, flash: Uint16Array, surroundings: Surroundings, profile?: Partial<ChipProfile>) {
    this.name = name;
    this.#flash = flash;
    this.#timeline = surroundings.timeline;
    this.#random = surroundings.random.fork();
    this.#cyclesPerUs = CYCLES_PER_US * this.#random.between(0.999, 1.001);
    this.chip = radioModule(name, surroundings, profile);
  }

  get isPowered(): boolean {
    return this.#machine !== undefined;
  }

  powerOn(): void {
    if (this.#machine) return;
    this.chip.powerOn(0);
    const delayUs = startUpUs(this.#random);
    this.#machine = this.#build(this.#timeline.nowUs + delayUs);
    this.#refreshInputs();
    this.#next = this.#timeline.after(delayUs, this.#runSlice);
  }

  powerOff(): void {
    this.#machine = undefined;
    cancel(this.#next);
    this.chip.setCe(false);
    this.chip.powerOff();
  }

  /** Puts a level or a voltage on a pin. Undefined lets go of it. */
  drive(pin: number, level: boolean | number | undefined): void {
    if (level === undefined) this.#driven.delete(pin);
    else this.#driven.set(pin, typeof level === "number" ? level : level ? 5 : 0);
    this.#refreshInputs();
  }

  /** True if the sketch drives the pin high. */
  isHigh(pin: number): boolean {
    const [port, bit] = locate(pin);
    return this.#machine?.ports[port].pinState(bit) === avr.PinState.High;
  }

  /** Sends text to the sketch's serial port. */
  type(text: string): void {
    for (let i = 0; i < text.length; i++) this.#typed.push(text.charCodeAt(i));
  }

  #build(startedAtUs: number): Machine {
    const { chip } = this;
    const cpu = new avr.CPU(this.#flash, SRAM_BYTES);
    const ports = [avr.portDConfig, avr.portBConfig, avr.portCConfig].map(
      (config) => new avr.AVRIOPort(cpu, config),
    );
    for (const config of [avr.timer0Config, avr.timer1Config, avr.timer2Config])
      new avr.AVRTimer(cpu, config);
    new avr.AVREEPROM(cpu, this.eeprom);
    new avr.AVRWatchdog(cpu, avr.watchdogConfig, new avr.AVRClock(cpu, HZ, avr.clockConfig));

    let pullUps = "";
    for (const port of ports)
      port.addListener(() => {
        chip.select(ports[1].pinState(locate(CSN_PIN)[1]) === avr.PinState.Low);
        chip.setCe(this.isHigh(CE_PIN), startedAtUs + cpu.cycles / this.#cyclesPerUs);
        const now = ports
          .map(({ portConfig }) => cpu.data[portConfig.PORT] & ~cpu.data[portConfig.DDR])
          .join();
        if (now !== pullUps) {
          pullUps = now;
          this.#refreshInputs();
        }
        this.onPins?.();
      });

    const spi = new avr.AVRSPI(cpu, avr.spiConfig, HZ);
    spi.onByte = (byte) => {
      const returned = chip.shift(byte);
      cpu.addClockEvent(() => spi.completeTransfer(returned), spi.transferCycles);
    };

    const adc = new avr.AVRADC(cpu, avr.adcConfig);
    const convert = adc.onADCRead;
    adc.onADCRead = (input) => {
      // A pin that is not connected picks up noise, which is where sketches get their randomness.
      for (let channel = 0; channel < 8; channel++)
        adc.channelValues[channel] = this.#driven.get(A0 + channel) ?? this.#random.between(1.2, 1.6);
      convert(input);
    };

    const serial = new avr.AVRUSART(cpu, avr.usart0Config, HZ);
    serial.onLineTransmit = (line) => this.onLine?.(line.replace(/\r/g, ""));
    return { cpu, ports, serial, startedAtUs };
  }

  #refreshInputs(): void {
    const ports = this.#machine?.ports;
    if (!ports) return;
    for (let pin = 0; pin < PINS; pin++) {
      const [port, bit] = locate(pin);
      const volts = this.#driven.get(pin);
      ports[port].setPin(
        bit,
        volts === undefined ? ports[port].pinState(bit) === avr.PinState.InputPullUp : volts > 2.5,
      );
    }
  }

  readonly #runSlice = (): void => {
    const { cpu, serial, startedAtUs } = this.#machine as Machine;
    const { avrInstruction } = avr;
    const endCycle = (this.#timeline.nowUs + SLICE_US - startedAtUs) * this.#cyclesPerUs;
    if (this.#typed.length > 0 && serial.rxEnable && !serial.rxBusy)
      serial.writeByte(this.#typed.shift() as number);
    this.#next = this.#timeline.after(SLICE_US, this.#runSlice);
    while (cpu.cycles < endCycle) {
      avrInstruction(cpu);
      cpu.tick();
    }
  };
}
