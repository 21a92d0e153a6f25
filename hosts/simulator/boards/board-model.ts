import type { BoardDescription, Part } from "../../../src/generator/description.js";
import type { Value } from "../../../src/network/values.js";
import { Frame } from "../../../src/protocol/frame.js";
import { type Chip, type ChipProfile, R_RX_PAYLOAD, W_REGISTER } from "../radio/chip.js";
import type { Random } from "../random.js";
import { cancel, type Scheduled, type Timeline } from "../timeline.js";
import { radioModule, startUpUs, type Surroundings } from "./hardware.js";

/** Microseconds to be busy for; or a wait for the radio's IRQ pin, with a limit. */
type Wait = number | { irqWithinUs: number };
export type Program<Result = void> = Generator<Wait, Result>;

/** A board that is modelled by its behaviour, on a chip that is modelled by its registers. */
export abstract class BoardModel {
  readonly description: BoardDescription;
  readonly chip: Chip;
  /** By index: what each sensor would read now, and what each actuator is set to. */
  readonly values: Value[];
  isPowered = false;
  /** Called when a command sets an actuator. */
  onApplied: ((part: Part, value: Value) => void) | undefined;
  protected readonly timeline: Timeline;
  protected readonly random: Random;
  #program: Program | undefined;
  #next: Scheduled | undefined;
  #awaitsIrq = false;
  #poweredAtUs = 0;

  constructor(description: BoardDescription, surroundings: Surroundings, profile?: Partial<ChipProfile>) {
    this.description = description;
    this.timeline = surroundings.timeline;
    this.random = surroundings.random.fork();
    this.values = description.parts.map((part) => part.value);
    this.chip = radioModule(description.name, surroundings, profile);
    this.chip.onIrq = (isLow) => {
      if (isLow && this.#awaitsIrq) this.#resumeAfter(0);
    };
  }

  get name(): string {
    return this.description.name;
  }

  get(name: string): Value {
    return this.values[this.#indexOf(name)];
  }

  /** Changes what a sensor senses. */
  set(name: string, value: Value): void {
    this.values[this.#indexOf(name)] = value;
  }

  powerOn(): void {
    if (this.isPowered) return;
    this.isPowered = true;
    const delayUs = startUpUs(this.random);
    this.#poweredAtUs = this.timeline.nowUs + delayUs;
    for (const part of this.description.parts) if (part.isActuator) this.values[part.index] = part.value;
    this.chip.powerOn(0);
    this.#program = this.run();
    this.#resumeAfter(delayUs);
  }

  powerOff(): void {
    this.isPowered = this.#awaitsIrq = false;
    cancel(this.#next);
    this.chip.setCe(false);
    this.chip.powerOff();
  }

  protected abstract run(): Program;

  protected get uptimeUs(): number {
    return this.timeline.nowUs - this.#poweredAtUs;
  }

  protected write(register: number, value: number | readonly number[]): void {
    this.chip.command(W_REGISTER + register, typeof value === "number" ? [value] : value);
  }

  protected readPayload(): Frame {
    return Frame.of(this.chip.command(R_RX_PAYLOAD, new Uint8Array(32)));
  }

  protected apply(part: Part, value: Value): void {
    this.values[part.index] = value;
    this.onApplied?.(part, value);
  }

  #indexOf(name: string): number {
    const index = this.description.parts.findIndex((part) => part.name === name);
    if (index < 0) throw new RangeError(`"${this.name}" has no part "${name}"`);
    return index;
  }

  #resumeAfter(us: number): void {
    this.#awaitsIrq = false;
    cancel(this.#next);
    this.#next = this.timeline.after(us, this.#resume);
  }

  readonly #resume = (): void => {
    this.#awaitsIrq = false;
    const step = this.#program?.next();
    if (!step || step.done || !this.isPowered) return;
    const wait = step.value;
    if (typeof wait === "number") return this.#resumeAfter(wait);
    this.#resumeAfter(this.chip.irqIsLow ? 0 : wait.irqWithinUs);
    this.#awaitsIrq = true;
  };
}
