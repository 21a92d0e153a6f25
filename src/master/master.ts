import NRF24, { POWER_UP_MS, RadioFault, type Wires } from "../../drivers/nrf24/nrf24.js";
import type { Clock, Timer } from "../clock.js";
import type { BoardTable } from "../network/board-table.js";
import type { CommandQueue } from "../network/commands.js";
import type { EventLog } from "../network/event-log.js";
import type { Point } from "../network/point.js";
import { MAX_POINTS } from "../network/point-store.js";
import { readIdentity } from "../protocol/extended.js";
import { Frame } from "../protocol/frame.js";
import {
  isStockAnnouncement,
  readAnnouncement,
  REGISTRATION_CHANNEL,
  TO_BOARDS,
  TO_MASTER,
} from "../protocol/stock.js";
import { Admission } from "./admission.js";
import { ChannelPlan, isAllowed } from "./channel-plan.js";
import type { Context, Job } from "./context.js";
import { AGAIN, DONE, Exchange, RETRY_WINDOW_MS } from "./exchange.js";
import { ExtendedJoin } from "./extended-join.js";
import { Links } from "./links.js";
import { RadioHealth } from "./radio-health.js";
import { Refreshes } from "./refreshes.js";
import { scan } from "./scan.js";
import type { MasterSettings } from "./settings.js";
import { StockJoin } from "./stock-join.js";

export interface MasterOptions {
  wires: Wires;
  clock: Clock;
  /** 32 random bits. */
  random: () => number;
  table: BoardTable;
  commands: CommandQueue;
  log: EventLog;
  settings: MasterSettings;
}

export type MasterState = "starting" | "scanning" | "running" | "fault";

/** A turn starts nothing new after the first figure, and takes no step after the second. */
const TURN_START_MS = 1.5;
const TURN_END_MS = 3;
/** However busy polling is, the master listens for new boards this often; more often just after one. */
const LISTEN_EVERY_MS = 150;
const LISTEN_AGAIN_MS = 20;
const JOIN_RUSH_MS = 1000;
const POLLS_BETWEEN_JOB_STEPS = 4;
const VERIFY_EVERY_MS = 500;

/** Shares one radio between polling, joining and scanning, a few milliseconds at a time. */
export class Master {
  readonly health: RadioHealth;
  readonly admission: Admission;
  readonly #context: Context;
  readonly #radio: NRF24;
  readonly #timer: Timer;
  readonly #links: Links;
  readonly #refreshes: Refreshes;
  readonly #stockJoin: StockJoin;
  readonly #extendedJoin: ExtendedJoin;
  /** Setting the radio up excludes all else. A join or a scan takes turns with polls. */
  #setUp: Job | undefined;
  #join: Job | undefined;
  #scan: Job | undefined;
  /** The job that waits for the exchange on the air. */
  #waitingJob: Job | undefined;
  #isAwaitingBoards = false;
  #sleepUntil = 0;
  #listenAt = 0;
  #rushUntil = 0;
  #verifyAt = 0;
  #pollsInRow = 0;
  #powerDbm: number;

  constructor({ wires, clock, random, table, commands, log, settings }: MasterOptions) {
    this.#powerDbm = settings.powerDbm;
    this.#timer = clock.timer(() => {
      exchange.checkInterrupt();
      this.#turn();
    });
    this.#radio = new NRF24({
      ...wires,
      clock,
      deferReset: true,
      channel: REGISTRATION_CHANNEL,
      powerDbm: settings.powerDbm,
      destination: TO_BOARDS,
      pipes: [{}, { address: TO_MASTER }],
      interruptOnSent: false,
      interruptOnFailed: false,
      onInterrupt: () => {
        exchange.interrupted();
        if (exchange.isBusy) this.#turn();
      },
    });
    const exchange = new Exchange(this.#radio, clock, random());
    const context: Context = {
      clock,
      table,
      commands,
      log,
      exchange,
      random,
      settings,
      channels: new ChannelPlan(clock, table),
      dueAt: new Float64Array(MAX_POINTS),
      changeCounts: new Uint8Array(MAX_POINTS),
      command: undefined,
      commandIdOffset: random() & 0xff,
      unackedReplies: 0,
    };
    this.#context = context;
    const links = (this.#links = new Links(context));
    this.health = new RadioHealth(context);
    this.admission = new Admission(context, links);
    this.#refreshes = new Refreshes(context, links, () => this.#wake());
    this.#stockJoin = new StockJoin(context, this.admission, links);
    this.#extendedJoin = new ExtendedJoin(context, this.admission, links);

    commands.onWaiting = (board) => {
      links.reschedule(board);
      this.#wake();
    };
    table.listen({
      boardChanged: (board) => {
        links.applyIntervals(board);
        this.#wake();
      },
      boardRemoved: (board) => {
        links.drop(board);
        if (board.firmware === "stock") context.channels.noteOccupied(board.channel);
      },
    });
    for (const board of table.boards) links.open(board);
    this.#setUp = this.#setUpRadio();
    this.rescan();
    this.#timer.start(0);
  }

  get state(): MasterState {
    if (this.health.fault) return "fault";
    return this.#setUp ? "starting" : this.#scan ? "scanning" : "running";
  }

  get channels(): ChannelPlan {
    return this.#context.channels;
  }

  get counters(): { fifoFlushes: number; lostInterrupts: number } {
    const { fifoFlushes, lostInterrupts } = this.#context.exchange;
    return { fifoFlushes, lostInterrupts };
  }

  configure(settings: MasterSettings): void {
    const context = this.#context;
    context.settings = settings;
    for (const board of context.table.boards)
      if (board.isPlaced && !isAllowed(board.channel, settings)) this.#links.evict(board);
      else this.#links.applyIntervals(board);
    this.#verifyAt = 0; // Which also applies the power.
    this.#wake();
  }

  rescan(): void {
    this.#scan ??= scan(this.#context);
    this.#wake();
  }

  /** Calls back when the point has a value that its board took after this call, or cannot get one. */
  refresh(point: Point, done: (isFresh: boolean) => void): void {
    this.#refreshes.add(point, done);
  }

  #wake(): void {
    const { exchange } = this.#context;
    // A listen that was overdue runs its course, or it would only be started again.
    if (!this.#isAwaitingBoards || exchange.listenedFrom >= this.#listenAt) return;
    exchange.cutShort();
    this.#timer.start(0);
  }

  #turn(): void {
    const { clock, exchange } = this.#context;
    const startedAt = clock.now();
    let wait: number = AGAIN;
    try {
      for (let now = startedAt; wait <= AGAIN; now = clock.now()) {
        if (now - startedAt > (exchange.isBusy ? TURN_END_MS : TURN_START_MS)) break;
        wait = exchange.isBusy ? exchange.step() : this.#startNext(now);
        if (wait === DONE) this.#finish(clock.now());
      }
    } catch (error) {
      if (!(error instanceof RadioFault)) throw error;
      wait = this.#recoverFrom(error);
    }
    this.#timer.start(Math.max(wait, 0));
  }

  /** Returns how long to sleep, or AGAIN. */
  #startNext(now: number): number {
    const context = this.#context;
    if (now < this.#sleepUntil) return this.#sleepUntil - now;
    if (this.#setUp) return this.#resume(this.#setUp);
    if (now >= this.#verifyAt) return this.#verify(now);

    const job = this.#join ?? this.#scan;
    // New boards wait for the first scan, which decides their channels.
    const mustListen = now >= this.#listenAt && !this.#join && !Number.isNaN(context.channels.scannedAt);
    if (mustListen) return this.#awaitBoards(RETRY_WINDOW_MS);
    const link =
      job && this.#pollsInRow >= POLLS_BETWEEN_JOB_STEPS ? undefined : this.#links.agenda.take(now);
    if (link) {
      this.#pollsInRow++;
      context.command = undefined;
      (this.#links.active = link).start(context, now);
      return AGAIN;
    }
    this.#pollsInRow = 0;
    if (job) return this.#resume(job);
    const idleMs = Math.min(this.#links.agenda.nextDueAt, this.#verifyAt) - now;
    return idleMs < 1 ? 1 : this.#awaitBoards(idleMs - 0.5);
  }

  #finish(now: number): void {
    const context = this.#context;
    const links = this.#links;
    const link = links.active;
    const job = this.#waitingJob;
    if (link) {
      link.finish(context, now);
      // A listener may have forgotten the board meanwhile.
      if (links.active) link.schedule(context, links.agenda);
      links.active = undefined;
    } else if (job) {
      this.#resume(job);
    } else if (this.#isAwaitingBoards) {
      this.#isAwaitingBoards = false;
      if (context.exchange.wasHeard) this.#beginJoin(now);
      if (context.exchange.wasHeard || now - context.exchange.listenedFrom >= RETRY_WINDOW_MS)
        this.#listenAt = now + (now < this.#rushUntil ? LISTEN_AGAIN_MS : LISTEN_EVERY_MS);
    }
  }

  #resume(job: Job): number {
    const isOver = job.next().done;
    this.#waitingJob = this.#context.exchange.isBusy ? job : undefined;
    if (!isOver) return AGAIN;
    if (job === this.#setUp) this.#setUp = undefined;
    else if (job === this.#join) this.#join = undefined;
    else this.#scan = undefined;
    return AGAIN;
  }

  #awaitBoards(ms: number): number {
    this.#context.exchange.listen(REGISTRATION_CHANNEL, ms);
    this.#isAwaitingBoards = true;
    return AGAIN;
  }

  #beginJoin(now: number): void {
    const { reply } = this.#context.exchange;
    const announcement = readAnnouncement(reply);
    if (!announcement) return;
    const identity = readIdentity(reply);
    if (identity) this.#join = this.#extendedJoin.join(identity, announcement);
    else if (isStockAnnouncement(reply))
      this.#join = this.#stockJoin.join(Frame.of(reply.bytes), announcement);
    else return;
    this.#rushUntil = now + JOIN_RUSH_MS;
    // The echo goes first: another board's announcement would make this one start again.
    this.#pollsInRow = POLLS_BETWEEN_JOB_STEPS;
  }

  #verify(now: number): number {
    this.#verifyAt = now + VERIFY_EVERY_MS;
    this.#radio.verify();
    this.#applyPower();
    return AGAIN;
  }

  #applyPower(): void {
    const { powerDbm } = this.#context.settings;
    if (powerDbm !== this.#powerDbm) this.#radio.configure({ powerDbm: (this.#powerDbm = powerDbm) });
  }

  *#setUpRadio(): Job {
    this.#applyPower(); // Too much of it may be what caused the fault.
    yield* this.#radio.resetSteps();
    this.#sleepUntil = this.#context.clock.now() + POWER_UP_MS;
    yield;
    yield* this.#stockJoin.checkDefinitionChannel();
    this.health.recovered();
    this.#links.retryAll();
  }

  #recoverFrom(fault: RadioFault): number {
    const context = this.#context;
    context.exchange.forget();
    this.#links.active = this.#join = this.#waitingJob = undefined;
    this.#isAwaitingBoards = false;
    // The fault ended the generator that it passed through.
    if (this.#scan) this.#scan = scan(context);
    this.#setUp = this.#setUpRadio();
    return this.health.failed(fault);
  }
}
