import type { Value, ValueType } from "../network/values.js";

/** Ids and keys hold only letters, digits, _ and -, so any name gives a valid topic of its own. */
export class Topics {
  readonly masterId: string;
  readonly base: string;
  readonly discoveryPrefix: string;

  constructor(masterId: string, discoveryPrefix: string) {
    this.masterId = masterId;
    this.base = `haklab/${masterId}`;
    this.discoveryPrefix = discoveryPrefix;
  }

  /** The master's own without `boardId`. */
  status(boardId?: string): string {
    return boardId === undefined ? `${this.base}/status` : `${this.base}/${boardId}/status`;
  }

  state(boardId: string, key: string): string {
    return `${this.base}/${boardId}/${key}/state`;
  }

  command(boardId: string, key: string): string {
    return `${this.base}/${boardId}/${key}/set`;
  }

  get birth(): string {
    return `${this.discoveryPrefix}/status`;
  }

  deviceId(boardId?: string): string {
    return boardId === undefined ? `haklab-${this.masterId}` : `haklab-${this.masterId}-${boardId}`;
  }

  discovery(boardId?: string): string {
    return `${this.discoveryPrefix}/device/${this.deviceId(boardId)}/config`;
  }
}

export function statePayload(value: Value): string {
  return value === null ? "None" : typeof value === "boolean" ? (value ? "ON" : "OFF") : String(value);
}

/** What is not understood is returned as it is, for the command queue to refuse. */
export function commandValue(type: ValueType, payload: string): Value {
  const word = payload.trim().toLowerCase();
  if (type === "bool")
    return ["on", "true", "1"].includes(word) || (["off", "false", "0"].includes(word) ? false : payload);
  if (type !== "text")
    return /[^\d.e+-]/.test(word) || !word || Number.isNaN(Number(word)) ? payload : Number(word);
  try {
    // In quotes it is JSON, which is how an empty text is sent.
    return payload.startsWith('"') ? (JSON.parse(payload) as string) : payload;
  } catch {
    return payload;
  }
}
