import type { Wires } from "../../drivers/nrf24/io.js";
import type { BoardDescription } from "../../src/generator/description.js";
import type { BoardModel } from "./boards/board-model.js";
import type { Surroundings } from "./boards/hardware.js";
import { ExtendedBoard } from "./boards/extended-board.js";
import { StockBoard } from "./boards/stock-board.js";
import { EventLoop } from "./event-loop.js";
import { Air } from "./radio/air.js";
import { Chip, type ChipProfile } from "./radio/chip.js";
import { Wiring } from "./radio/wiring.js";
import { Random } from "./random.js";
import { Timeline } from "./timeline.js";

export interface WorldOptions {
  seed?: number;
  /** What each of the master's SPI transactions costs, apart from its bits. */
  spiCostUs?: number;
  hasIrqWire?: boolean;
  /** The clock's first reading. */
  startMs?: number;
  masterChip?: Partial<ChipProfile>;
}

/** What the master's firmware is given when its processor starts. */
export interface Processor {
  clock: EventLoop;
  wiring: Wiring;
  wires: Wires;
  random: () => number;
}

/** A master's radio and its boards on shared air, in seeded virtual time. */
export class World implements Surroundings {
  readonly timeline: Timeline;
  readonly random: Random;
  readonly air: Air;
  readonly masterChip: Chip;
  readonly boards: BoardModel[] = [];
  readonly #options: WorldOptions;
  #processor: Processor | undefined;

  constructor(options: WorldOptions = {}) {
    this.#options = options;
    this.timeline = new Timeline((options.startMs ?? 0) * 1000);
    this.random = new Random(options.seed ?? 1);
    this.air = new Air(this.timeline, this.random.fork());
    this.masterChip = new Chip("master", this.timeline, this.air, options.masterChip);
  }

  get nowMs(): number {
    return this.timeline.nowUs / 1000;
  }

  /** Starts the master's processor afresh. Its radio keeps whatever state it had. */
  startProcessor(): Processor {
    this.stopProcessor();
    const clock = new EventLoop(this.timeline);
    const wiring = new Wiring(this.timeline, (task) => clock.post(task), this.#options.spiCostUs);
    const { irq, ...wires } = wiring.attach(this.masterChip);
    const random = this.random.fork();
    this.#processor = {
      clock,
      wiring,
      wires: this.#options.hasIrqWire === false ? wires : { ...wires, irq },
      random: () => random.uint32(),
    };
    return this.#processor;
  }

  stopProcessor(): void {
    this.#processor?.clock.halt();
    this.#processor?.wiring.release();
    this.#processor = undefined;
  }

  /** Adds a modelled board, and powers it. */
  addBoard(description: BoardDescription, profile?: Partial<ChipProfile>): BoardModel {
    const board = new (description.firmware === "stock" ? StockBoard : ExtendedBoard)(
      description,
      this,
      profile,
    );
    this.boards.push(board);
    board.powerOn();
    return board;
  }

  run(ms: number): void {
    this.timeline.advance(ms * 1000);
  }

  /** Runs until `isDone`, which is asked once a millisecond. False if `limitMs` passes first. */
  runUntil(isDone: () => boolean, limitMs: number): boolean {
    const endMs = this.nowMs + limitMs;
    while (!isDone()) {
      if (this.nowMs >= endMs) return false;
      this.run(1);
    }
    return true;
  }
}
