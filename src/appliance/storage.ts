import type { Timer } from "../clock.js";
import type { BoardTable } from "../network/board-table.js";
import type { EventLog } from "../network/event-log.js";
import type { Files, Platform } from "../platform.js";
import { InputError, messageOf } from "../text/input-error.js";
import { firstFree } from "../text/names.js";
import { encodeUtf8 } from "../text/utf8.js";
import type { Settings } from "./settings.js";
import { type CheckedState, checkState, loadBoards } from "./state-loader.js";

const COPIES = Object.freeze(["state-a.json", "state-b.json"]);
const DRAFT = "state.tmp";
/** Boards that join together are saved together. */
const GATHER_MS = 500;
const RETRY_MS = 60_000;
const BATCH_CHARACTERS = 512;

type OnSaved = (problem: string | undefined) => void;

/**
 * Keeps the state in two files. Each is written under another name and then renamed, so a power
 * cut leaves the old one or the new one, and a file that does not check out is really damaged.
 */
export class Storage {
  #loadProblem: string | undefined;
  #saveProblem: string | undefined;
  readonly #files: Files;
  readonly #log: EventLog;
  readonly #lines: () => Iterable<string>;
  readonly #timer: Timer;
  #isDirty = false;
  #job: Generator<undefined, void> | undefined;
  #waiting: OnSaved[] = [];

  constructor({ files, clock }: Platform, log: EventLog, lines: () => Iterable<string>) {
    this.#files = files;
    this.#log = log;
    this.#lines = lines;
    this.#timer = clock.timer(() => {
      if (this.#step()) this.#timer.start(1);
    });
  }

  get problem(): string | undefined {
    return this.#saveProblem ?? this.#loadProblem;
  }

  /** Fills the table from the first good copy. Undefined if there is none. */
  load(table: BoardTable, defaults: Settings): CheckedState | undefined {
    let state: CheckedState | undefined;
    let missing = 0;
    const damage: string[] = [];
    for (const name of COPIES) {
      if (!this.#files.exists(name)) {
        missing++;
        continue;
      }
      try {
        const checked = checkState(this.#files, name, defaults);
        if (!state) loadBoards(this.#files, name, table, true);
        state ??= checked;
      } catch (error) {
        const kept = firstFree(`damaged-${name}`, (taken) => this.#files.exists(taken));
        this.#files.rename(name, kept);
        damage.push(
          `${name} cannot be used (${error instanceof InputError ? error.message : "it cannot be read"}) and is kept as ${kept}`,
        );
      }
    }
    if (damage.length > 0) {
      this.#loadProblem = `${damage.join("; ")}. ${state ? "The other copy is in use." : "The master has started afresh; restore a backup."}`;
      this.#log.warn(this.#loadProblem);
    }
    if (state && (missing > 0 || damage.length > 0)) this.saveSoon();
    return state;
  }

  saveSoon(): void {
    if (!this.#isDirty && !this.#job) this.#timer.start(GATHER_MS);
    this.#isDirty = true;
  }

  /** Saves over the next few turns. `done` is called once the present state is safe, or is not. */
  save(done?: OnSaved): void {
    if (done) this.#waiting.push(done);
    this.#isDirty = true;
    this.#timer.start(0);
  }

  /** Finishes any save now, for a host that is about to stop. */
  flush(): void {
    while (this.#step());
  }

  /** True if there is more to do. */
  #step(): boolean {
    if (!this.#job && !this.#isDirty) return false;
    this.#job ??= this.#write();
    if (!this.#job.next().done) return true;
    this.#job = undefined;
    if (this.#saveProblem === undefined || this.#waiting.length > 0) return this.#isDirty;
    this.#isDirty = true;
    this.#timer.start(RETRY_MS);
    return false;
  }

  *#write(): Generator<undefined, void> {
    const waiting = this.#waiting.splice(0);
    this.#isDirty = false;
    try {
      for (const name of COPIES) yield* this.#writeCopy(name);
      this.#saveProblem = undefined;
    } catch (error) {
      this.#saveProblem = `saving failed: ${messageOf(error)}`;
      this.#log.warn(`Storage: ${this.#saveProblem}`);
    }
    for (const done of waiting) done(this.#saveProblem);
  }

  *#writeCopy(name: string): Generator<undefined, void> {
    const writer = this.#files.create(DRAFT);
    try {
      let batch = "";
      for (const line of this.#lines()) {
        batch += line;
        if (batch.length < BATCH_CHARACTERS) continue;
        writer.write(encodeUtf8(batch));
        batch = "";
        yield;
      }
      writer.write(encodeUtf8(batch));
    } finally {
      writer.close();
    }
    this.#files.rename(DRAFT, name);
    yield;
  }
}
