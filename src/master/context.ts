import type { Clock } from "../clock.js";
import type { BoardTable } from "../network/board-table.js";
import type { Command, CommandQueue } from "../network/commands.js";
import type { EventLog } from "../network/event-log.js";
import type { ChannelPlan } from "./channel-plan.js";
import type { Exchange } from "./exchange.js";
import type { MasterSettings } from "./settings.js";

/** What the master's parts share. It is handed to each call, as 64 links cannot each afford a copy. */
export interface Context {
  readonly clock: Clock;
  readonly table: BoardTable;
  readonly commands: CommandQueue;
  readonly log: EventLog;
  readonly exchange: Exchange;
  readonly channels: ChannelPlan;
  readonly random: () => number;
  settings: MasterSettings;
  /** By point slot: when to read it next. */
  readonly dueAt: Float64Array;
  /** By point slot: an extended board's count of changes, plus one; 0 if not known. */
  readonly changeCounts: Uint8Array;
  /** The command that is on the air. */
  command: Command | undefined;
  /** Random, so that a command after a restart is not taken for a repeat of one before it. */
  readonly commandIdOffset: number;
  /** Replies in a row whose request was not acknowledged. */
  unackedReplies: number;
}

/**
 * Long work, written as a generator. It yields after starting an exchange, and is resumed with the
 * result. A yield with no exchange under way lets polls in.
 */
export type Job<Result = void> = Generator<undefined, Result>;
