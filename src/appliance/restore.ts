import type { Application } from "../application.js";
import { MAX_POINTS } from "../network/point-store.js";
import type { FileWriter } from "../platform.js";
import { InputError } from "../text/input-error.js";
import { BackupTidier } from "./backup-tidier.js";
import { checkState, loadBoards } from "./state-loader.js";

const STAGING = "restore.tmp";
/** Room for the largest state, indented and in UTF-16. */
export const MAX_BACKUP_BYTES = 512 * 1024;
const MAX_STAGED_BYTES = 96 * 1024;

/** Takes a backup into a staging file, and applies it only when all of it has been checked. */
export class Restore {
  readonly #app: Application;
  readonly #tidier = new BackupTidier();
  #writer: FileWriter | undefined;
  #stagedBytes = 0;

  constructor(app: Application) {
    this.#app = app;
    this.#writer = app.platform.files.create(STAGING);
  }

  write(bytes: Uint8Array): void {
    const tidy = this.#tidier.feed(bytes);
    this.#stagedBytes += tidy.length;
    if (this.#stagedBytes > MAX_STAGED_BYTES)
      throw new InputError("the file is too large to be a backup; nothing was changed");
    this.#writer?.write(tidy);
  }

  finish(): void {
    const { table, platform, log } = this.#app;
    this.#closeWriter();
    let state;
    try {
      state = checkState(platform.files, STAGING, this.#app.settings);
      let points = 0;
      for (const [id, count] of state.boards) points += Math.max(count, table.find(id)?.points.length ?? 0);
      if (points > MAX_POINTS)
        throw new InputError("its boards do not fit beside the sensors that they have gained since");
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`the backup was not applied: ${error.message}`)
        : error;
    }
    for (const board of table.boards) if (!state.boards.has(board.id)) table.remove(board);
    loadBoards(platform.files, STAGING, table, false);
    this.#app.configure(state.settings);
    log.info("A backup is restored.");
  }

  close(): void {
    this.#closeWriter();
    this.#app.platform.files.remove(STAGING);
  }

  #closeWriter(): void {
    const writer = this.#writer;
    this.#writer = undefined;
    writer?.close();
  }
}
