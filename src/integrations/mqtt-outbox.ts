import type { Board } from "../network/board.js";
import { type BoardTable, MAX_BOARDS } from "../network/board-table.js";
import type { Point } from "../network/point.js";
import type { Value } from "../network/values.js";
import { boardDiscovery, masterDiscovery, platformOf } from "./home-assistant.js";
import { statePayload, type Topics } from "./mqtt-topics.js";

/** Retained. An empty payload withdraws the topic. */
export type Message = [topic: string, payload: string];

/** Changes are kept in order, so that a short pulse is published. Past this, only the latest state is. */
const MAX_CHANGES = 32;
const MAX_REMOVED_CHARACTERS = 2000;

/** What the broker has yet to be told. It holds references and not messages, so it stays small. */
export class MqttOutbox {
  /** Undefined while MQTT is off. */
  topics: Topics | undefined;
  readonly #table: BoardTable;
  #changed: Point[] = [];
  #changedTo: Value[] = [];
  #toAnnounce: Board[] = [];
  #toRefresh: Board[] = [];
  /** By board id, "key:platform" for each entity to withdraw. It outlives a lost connection. */
  readonly #removed = new Map<string, string>();
  #job: Iterator<Message, void> | undefined;
  #masterIsDue = false;

  constructor(table: BoardTable, onDue: () => void) {
    this.#table = table;
    const note = (boards: Board[], board: Board): void => {
      if (!this.topics) return;
      if (!boards.includes(board)) boards.push(board);
      onDue();
    };
    table.listen({
      valueChanged: (point) => {
        if (!this.topics) return;
        if (this.#changed.length >= MAX_CHANGES) return note(this.#toRefresh, point.board);
        this.#changed.push(point);
        this.#changedTo.push(point.value);
        onDue();
      },
      onlineChanged: (board) => note(this.#toRefresh, board),
      boardChanged: (board) => note(this.#toAnnounce, board),
      pointRemoved: (point) => this.#noteRemoved(point.board, `${point.key}:${platformOf(point)} `),
      boardRemoved: (board) => {
        this.#noteRemoved(board, "");
        this.#toAnnounce = this.#toAnnounce.filter((other) => other !== board);
        this.#toRefresh = this.#toRefresh.filter((other) => other !== board);
        onDue();
      },
    });
  }

  /** Everything is due again, in its present state. */
  restart(): void {
    this.#changed = [];
    this.#changedTo = [];
    this.#toRefresh = [];
    this.#toAnnounce = [...this.#table.boards];
    this.#job = undefined;
    this.#masterIsDue = true;
  }

  next(): Message | undefined {
    const { topics } = this;
    if (!topics) return undefined;
    for (let point; (point = this.#changed.shift());) {
      const value = this.#changedTo.shift() ?? null;
      if (point.isCurrent) return [topics.state(point.board.id, point.key), statePayload(value)];
    }
    while ((this.#job ??= this.#nextJob(topics))) {
      const { done, value } = this.#job.next();
      if (!done) return value;
      this.#job = undefined;
    }
    return undefined;
  }

  #noteRemoved({ id }: Board, entity: string): void {
    const earlier = this.#removed.get(id) ?? "";
    const hasRoom =
      (this.#removed.has(id) || this.#removed.size < MAX_BOARDS) && earlier.length < MAX_REMOVED_CHARACTERS;
    if (this.topics && hasRoom) this.#removed.set(id, earlier + entity);
  }

  #nextJob(topics: Topics): Iterator<Message, void> | undefined {
    if (this.#masterIsDue) {
      this.#masterIsDue = false;
      const discovery: Message[] = topics.discoveryPrefix
        ? [[topics.discovery(), masterDiscovery(topics)]]
        : [];
      return [[topics.status(), "online"] as Message, ...discovery].values();
    }
    for (const [id, entities] of this.#removed) return this.#withdraw(topics, id, entities);
    const announced = this.#toAnnounce.shift();
    const board = announced ?? this.#toRefresh.shift();
    return board && this.#describe(topics, board, announced !== undefined);
  }

  *#withdraw(topics: Topics, id: string, entities: string): Generator<Message, void> {
    const removed = entities
      .split(" ")
      .filter(Boolean)
      .map((entity) => entity.split(":"));
    const board = this.#table.find(id);
    if (topics.discoveryPrefix)
      yield [topics.discovery(id), board ? boardDiscovery(topics, board, removed) : ""];
    for (const [key] of removed) yield [topics.state(id, key), ""];
    if (!board) yield [topics.status(id), ""];
    // Only now, so that a connection that is lost part-way starts this again.
    if (this.#removed.get(id) === entities) this.#removed.delete(id);
  }

  *#describe(topics: Topics, board: Board, withDiscovery: boolean): Generator<Message, void> {
    if (withDiscovery && topics.discoveryPrefix)
      yield [topics.discovery(board.id), boardDiscovery(topics, board)];
    for (const point of board.points)
      if (point.isCurrent) yield [topics.state(board.id, point.key), statePayload(point.value)];
    if (this.#table.boards.includes(board))
      yield [topics.status(board.id), board.online ? "online" : "offline"];
  }
}
