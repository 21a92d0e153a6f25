export const Lane = Object.freeze({ none: -1, command: 0, urgent: 1, routine: 2 });

export interface Entry {
  dueAt: number;
  lane: number;
  before: this | undefined;
  after: this | undefined;
}

/** Routine work that is this late gets one turn in four, however busy the other lanes are. */
const OVERDUE_MS = 20;
const TURNS_BEFORE_ROUTINE = 3;

/**
 * Links in order of when they are due, in three lanes. Each is a linked list, and a link nearly
 * always goes in at one end, so the work does not grow with the number of boards.
 */
export class Agenda<T extends Entry> {
  readonly #first: (T | undefined)[] = [undefined, undefined, undefined];
  readonly #last: (T | undefined)[] = [undefined, undefined, undefined];
  #lastWasCommand = false;
  #turnsSinceRoutine = 0;

  get nextDueAt(): number {
    const first = this.#first;
    return Math.min(first[0]?.dueAt ?? Infinity, first[1]?.dueAt ?? Infinity, first[2]?.dueAt ?? Infinity);
  }

  put(entry: T, lane: number, dueAt: number): void {
    if (entry.lane !== Lane.none) this.remove(entry);
    let before = this.#last[lane];
    let after: T | undefined;
    const first = this.#first[lane];
    if (first && before && dueAt - first.dueAt < before.dueAt - dueAt) {
      for (after = first; after && after.dueAt <= dueAt;) after = after.after;
      before = after?.before;
    } else {
      for (; before && before.dueAt > dueAt; before = before.before) after = before;
    }
    entry.lane = lane;
    entry.dueAt = dueAt;
    entry.before = before;
    entry.after = after;
    if (before) before.after = entry;
    else this.#first[lane] = entry;
    if (after) after.before = entry;
    else this.#last[lane] = entry;
  }

  remove(entry: T): void {
    const { lane, before, after } = entry;
    if (lane === Lane.none) return;
    if (before) before.after = after;
    else this.#first[lane] = after;
    if (after) after.before = before;
    else this.#last[lane] = before;
    entry.lane = Lane.none;
    entry.before = entry.after = undefined;
  }

  /** Removes and returns the link to serve now. Commands go first, but never twice while a poll waits. */
  take(now: number): T | undefined {
    const first = this.#first;
    const command = first[Lane.command];
    const urgent = first[Lane.urgent];
    const routine = first[Lane.routine];
    let entry = urgent && urgent.dueAt <= now ? urgent : undefined;
    if (routine && routine.dueAt <= now)
      if (!entry || (this.#turnsSinceRoutine >= TURNS_BEFORE_ROUTINE && routine.dueAt <= now - OVERDUE_MS))
        entry = routine;
    if (command && command.dueAt <= now && !(entry && this.#lastWasCommand)) entry = command;
    if (!entry) return undefined;
    this.#lastWasCommand = entry === command;
    if (entry === routine) this.#turnsSinceRoutine = 0;
    else if (entry === urgent) this.#turnsSinceRoutine++;
    this.remove(entry);
    return entry;
  }
}
