import type { Clock, Timer } from "../clock.js";
import { InputError } from "../text/input-error.js";
import type { Board } from "./board.js";
import type { BoardTable } from "./board-table.js";
import type { Point } from "./point.js";
import { type Limits, type Value, valueProblem } from "./values.js";

export type Outcome = "confirmed" | "sent" | "replaced" | "expired" | "offline" | "refused" | "busy";
export type OnOutcome = (outcome: Outcome, applied: Value) => void;

export interface Command {
  readonly number: number;
  readonly board: Board;
  /** Undefined for a stock board, whose commands name no actuator. */
  readonly point: Point | undefined;
  readonly value: Value;
  readonly expiresAt: number;
  readonly done: OnOutcome;
}

export const COMMAND_LIFE_MS = 3000;
const CAPACITY = 32;

/** A command that a newer one replaced has not failed. */
export function isFailure(outcome: Outcome): boolean {
  return !["confirmed", "sent", "replaced"].includes(outcome);
}

/** What a command to this actuator may hold. A stock board only knows on and off. */
export function commandLimits(point: Point): Limits {
  return point.board.firmware === "stock" ? { type: "bool" } : point.description;
}

/** Commands that wait for the air: only the newest for each actuator, and none for long. */
export class CommandQueue {
  /** Set by the network that sends them. */
  onWaiting: ((board: Board) => void) | undefined;
  readonly waiting: Command[] = [];
  readonly #clock: Clock;
  readonly #timer: Timer;
  #count = 0;

  constructor(clock: Clock, table: BoardTable) {
    this.#clock = clock;
    this.#timer = clock.timer(() => this.#expire());
    const abandon = (board: Board): void => this.#drop("offline", (c) => c.board === board && !board.online);
    table.listen({
      onlineChanged: abandon,
      boardRemoved: abandon,
      pointRemoved: (point) => this.#drop("refused", (command) => command.point?.slot === point.slot),
    });
  }

  /** Throws an InputError for a value that the actuator cannot take. */
  set(point: Point, value: unknown, done: OnOutcome): void {
    const problem = valueProblem(commandLimits(point), value);
    if (problem) throw new InputError(`the value for "${point.name}" must be ${problem}`);
    this.#add(point.board, point.board.firmware === "stock" ? undefined : point, value as Value, done);
  }

  /** On or off for a board as a whole: a stock board's only command, or another's first actuator. */
  switchBoard(board: Board, on: boolean, done: OnOutcome): void {
    if (board.firmware === "stock") return this.#add(board, undefined, on, done);
    const point = board.points.find(({ isActuator, type }) => isActuator && type !== "text");
    if (!point) return done("refused", null);
    const { type, min = 0, max = 1 } = point.description;
    this.#add(board, point, type === "bool" ? on : on ? max : min, done);
  }

  next(board: Board): Command | undefined {
    const { waiting } = this;
    for (let i = 0; i < waiting.length; i++) if (waiting[i].board === board) return waiting[i];
    return undefined;
  }

  /** Does nothing if the command has ended meanwhile. */
  finish(command: Command, outcome: Outcome, applied: Value = null): void {
    const position = this.waiting.indexOf(command);
    if (position < 0) return;
    this.waiting.splice(position, 1);
    command.done(outcome, applied);
  }

  #add(board: Board, point: Point | undefined, value: Value, done: OnOutcome): void {
    if (!board.online) return done("offline", null);
    const { waiting } = this;
    const command = {
      number: this.#count++,
      board,
      point,
      value,
      done,
      expiresAt: this.#clock.now() + COMMAND_LIFE_MS,
    };
    const older = waiting.find((other) => other.board === board && other.point?.slot === point?.slot);
    if (!older && waiting.length >= CAPACITY) return done("busy", null);
    // At the back, so that a stream of commands for one actuator cannot keep another's waiting.
    waiting.push(command);
    if (older) this.finish(older, "replaced");
    this.#expire();
    this.onWaiting?.(board);
  }

  #expire(): void {
    const now = this.#clock.now();
    this.#drop("expired", (command) => command.expiresAt <= now);
    if (this.waiting.length > 0) this.#timer.start(this.waiting[0].expiresAt - now);
  }

  #drop(outcome: Outcome, matches: (command: Command) => boolean): void {
    for (const command of this.waiting.filter(matches)) this.finish(command, outcome);
  }
}
