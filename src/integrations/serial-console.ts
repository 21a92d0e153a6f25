import type { Clock, Timer } from "../clock.js";
import type { BoardTable } from "../network/board-table.js";
import { type CommandQueue, isFailure } from "../network/commands.js";
import type { Point } from "../network/point.js";
import type { Stream } from "../platform.js";
import { LineReader } from "../text/line-reader.js";
import { printable } from "../text/names.js";
import { encodeUtf8 } from "../text/utf8.js";

const LINE_BYTES = 254;
/** Lines that wait for a reader that has stopped. Later ones are dropped. */
const MAX_NOTICES = 32;

function valueLine({ name, value, type }: Point): string {
  const isFloat = type === "float" || type === "double";
  const text =
    value === null
      ? "nan"
      : typeof value === "string"
        ? printable(value)
        : isFloat
          ? Number(value).toFixed(2)
          : Number(value);
  return `${printable(name)}\t${text}\r\n`;
}

/** The original master's console: RAS, LAS, SAS and change lines, with its blank lines and line ends. */
export class SerialConsole {
  readonly #stream: Stream;
  readonly #table: BoardTable;
  readonly #commands: CommandQueue;
  readonly #timer: Timer;
  readonly #reader = new LineReader(LINE_BYTES);
  readonly #notices: string[] = [];
  #input: Uint8Array | undefined;
  #output: Uint8Array | undefined;
  #answer: Iterator<string, void> | undefined;

  constructor(stream: Stream, clock: Clock, table: BoardTable, commands: CommandQueue) {
    this.#stream = stream;
    this.#table = table;
    this.#commands = commands;
    this.#timer = clock.timer(() => {
      if (this.#write() || this.#read()) this.#timer.start(0);
    });
    stream.onReady = () => this.#timer.start(0);
    this.#timer.start(0);
    table.listen({
      // The original starts from 0, so it reports a first value only if that is not 0.
      valueChanged: (point, isFirst) => {
        if (point.isInterrupt && !point.isActuator && (point.value || !isFirst))
          this.#notify(valueLine(point));
      },
    });
  }

  #notify(line: string): void {
    if (this.#notices.length < MAX_NOTICES) this.#notices.push(line);
    this.#timer.start(0);
  }

  /** True if it made progress. */
  #write(): boolean {
    if (!this.#output) {
      const next = this.#answer?.next();
      if (next?.done) this.#answer = undefined;
      const text = next?.value ?? this.#notices.shift();
      if (!text) return false;
      this.#output = encodeUtf8(text);
    }
    const output = this.#output;
    const count = Math.min(output.length, this.#stream.writable);
    if (count > 0) this.#stream.write(output.subarray(0, count));
    this.#output = count < output.length ? output.subarray(count) : undefined;
    return count > 0;
  }

  #read(): boolean {
    const input = this.#answer ? undefined : (this.#input ?? this.#stream.read(LINE_BYTES));
    if (!input) return false;
    const rest = this.#reader.feed(input);
    this.#input = rest.length > 0 ? rest : undefined;
    if (this.#reader.line !== undefined) this.#answer = this.#run(this.#reader.line, this.#reader.isTooLong);
    return true;
  }

  *#run(line: string, isTooLong: boolean): Generator<string, void> {
    yield `${printable(line)}\r\n`;
    const [command, boardNumber, state] = line.trim().split(/\s+/);
    const table = this.#table;
    if (isTooLong) {
      yield `Error: the line is over ${LINE_BYTES} bytes\r\n`;
    } else if (command === "RAS") {
      for (const point of table.points())
        if (!point.isActuator && point.board.online) yield `\n${valueLine(point)}`;
    } else if (command === "LAS") {
      for (const { board, name, index } of table.points())
        yield `\nRegister\t${printable(board.name)} ${table.boards.indexOf(board)} ${printable(name)} ${index}\r\n`;
    } else if (command === "SAS") {
      const board = /^\d+$/.test(boardNumber) ? table.boards.at(Number(boardNumber)) : undefined;
      if (!board || (state !== "0" && state !== "1")) {
        yield "Error: SAS takes a board number from LAS, then 0 or 1\r\n";
        return;
      }
      this.#commands.switchBoard(board, state === "1", (outcome) => {
        if (isFailure(outcome)) this.#notify(`Error: SAS ${boardNumber} failed (${outcome})\r\n`);
      });
    } else if (command) {
      yield "Error: the commands are RAS, LAS and SAS\r\n";
    }
  }
}
