import type { Board } from "../../src/network/board.js";
import { TYPES } from "../../src/network/values.js";
import * as X from "../../src/protocol/extended.js";
import { Frame, VALUE_BYTES } from "../../src/protocol/frame.js";
import * as S from "../../src/protocol/stock.js";
import { quote } from "../../src/text/fields.js";
import { printable } from "../../src/text/names.js";
import type { Frame as AirFrame } from "./radio/air.js";
import * as C from "./radio/chip.js";
import { hex, registerName } from "./radio/register-file.js";

const TO_BOARDS = hex([...S.TO_BOARDS].reverse());
const TO_MASTER = hex([...S.TO_MASTER].reverse());

export function traceTime(us: number): string {
  return (us / 1000).toFixed(3).padStart(11);
}

function fateOf({ spoiled, receptions }: AirFrame): string {
  return (
    spoiled ??
    (receptions
      .map(({ by, result }) => `${result} ${result === "received" ? "by" : "at"} ${printable(by)}`)
      .join(", ") ||
      "unheard")
  );
}

/** Says what frames mean. A stock frame has meaning only after the one before it, so this keeps state. */
export class FrameDecoder {
  readonly #boards: () => readonly Board[];
  readonly #lastCommand = new Map<number, { pid: number; byte: number; isChannel: boolean }>();

  /** `boards` is the master's table, for names and types. */
  constructor(boards: () => readonly Board[]) {
    this.#boards = boards;
  }

  line(frame: AirFrame): string {
    const sender = printable(frame.sender).padEnd(12);
    return `${traceTime(frame.startUs)}  ch ${String(frame.channel).padStart(3)}  ${sender}  ${this.#meaning(frame).padEnd(40)}  ${fateOf(frame)}`;
  }

  #meaning({ isAck, payload, address, channel, pid }: AirFrame): string {
    if (isAck) return payload.length > 0 ? `ack with ${hex(payload)}` : "ack";
    const frame = Frame.of(payload);
    let meaning: string | undefined;
    if (payload.length < frame.bytes.length) meaning = undefined;
    else if (address !== TO_BOARDS && address !== TO_MASTER) meaning = this.#extended(frame, address);
    else if (channel === S.REGISTRATION_CHANNEL) meaning = this.#registration(frame, address === TO_BOARDS);
    else
      meaning =
        address === TO_BOARDS
          ? this.#command(frame.bytes[0], channel, pid)
          : this.#stockReply(frame, channel);
    return meaning ?? `to ${address}: ${hex(payload)}`;
  }

  #registration(frame: Frame, isFromMaster: boolean): string | undefined {
    const { bytes } = frame;
    const announcement = S.readAnnouncement(frame);
    if (isFromMaster && bytes[0] === X.Op.offer && !announcement)
      return bytes[X.Offer.flags] & X.NEW_SERIAL_FLAG
        ? "offer: pick another serial"
        : `offer channel ${bytes[X.Offer.channel]}`;
    if (!announcement) return undefined;
    return `${isFromMaster ? "echo" : "announce"} ${quote(announcement.name)}, ${announcement.count} points${X.readIdentity(frame) ? ", extended" : ""}`;
  }

  #command(byte: number, channel: number, pid: number): string {
    const last = this.#lastCommand.get(channel);
    const isRetry = last?.pid === pid && last.byte === byte;
    const isChannel = isRetry ? last.isChannel : last?.byte === S.StockCommand.assign && byte !== last.byte;
    this.#lastCommand.set(channel, { pid, byte, isChannel });
    if (isChannel) return `channel ${byte}`;
    const name = Object.entries(S.StockCommand).find(([, code]) => code === byte)?.[0];
    if (name) return name === "ignored" ? "anyone here?" : name;
    if (channel === S.DEFINITION_CHANNEL) return `describe ${byte}`;
    return `poll ${quote(this.#stockBoard(channel)?.points.find(({ index }) => index === byte)?.name ?? byte)}`;
  }

  #stockReply(frame: Frame, channel: number): string | undefined {
    if (channel === S.DEFINITION_CHANNEL) {
      const descriptor = S.readDescriptor(frame);
      return frame.bytes[0] === S.OK
        ? "ok"
        : descriptor && `descriptor ${quote(descriptor.name)}, ${descriptor.type}`;
    }
    const points = this.#stockBoard(channel)?.points;
    const point = points?.find(({ index }) => index === this.#lastCommand.get(channel)?.byte);
    return point && `value ${quote(S.readReading(frame, point.type, point.slot === points?.at(-1)?.slot))}`;
  }

  #stockBoard(channel: number): Board | undefined {
    return this.#boards().find((board) => board.firmware === "stock" && board.channel === channel);
  }

  #extended(frame: Frame, address: string): string | undefined {
    if (!address.startsWith("c6")) return undefined;
    const [op, , , index, argument] = frame.bytes;
    const board = this.#boards().find((each) => each.address === parseInt(address.slice(2), 16));
    const points = board?.points.filter((point) => point.index >= index) ?? [];
    const first = points.at(0);
    switch (op) {
      case X.Op.read:
        return `read ${
          points
            .slice(0, argument)
            .map(({ name }) => quote(name))
            .join(", ") || "nothing"
        }`;
      case X.Op.read | X.Op.reply: {
        let at: number = X.Reading.values;
        const values = points
          .filter((_, i) => i < 8 && argument >> i > 0)
          .map(({ type }, i) => {
            const value =
              type === "bool"
                ? (frame.bytes[at] & 1) === 1
                : at + VALUE_BYTES[TYPES.indexOf(type)] <= 32
                  ? frame.readValue(at, type)
                  : null;
            at += VALUE_BYTES[TYPES.indexOf(type)];
            return quote(argument & (1 << i) ? value : null);
          });
        return `values ${values.join(", ") || "none"}`;
      }
      case X.Op.describe:
        return `describe ${index}, part ${argument}`;
      case X.Op.describe | X.Op.reply:
        return argument
          ? `unit ${quote(frame.readText(X.Details.unit, X.UNIT_BYTES))}`
          : `descriptor ${quote(X.readBasics(frame)?.name)}`;
      case X.Op.set:
        return first && `set ${quote(first.name)} to ${quote(frame.readValue(X.Reading.values, first.type))}`;
      case X.Op.set | X.Op.reply:
        return Object.keys(X.SetState).at(argument);
      case X.Op.move:
      case X.Op.move | X.Op.reply:
        return `${op & X.Op.reply ? "moving" : "move"} to channel ${index}`;
      default:
        return undefined;
    }
  }
}

/** One SPI command, by the datasheet's names. */
export function describeSpi(
  [command, ...data]: readonly number[],
  [status, ...returned]: readonly number[],
): string {
  const named = [
    "R_RX_PL_WID",
    "R_RX_PAYLOAD",
    "W_TX_PAYLOAD",
    "W_TX_PAYLOAD_NOACK",
    "FLUSH_TX",
    "FLUSH_RX",
    "REUSE_TX_PL",
    "ACTIVATE",
    "NOP",
  ] as const;
  const name =
    named.find((each) => C[each] === command) ??
    (command >> 3 === C.W_ACK_PAYLOAD >> 3 ? `W_ACK_PAYLOAD ${command & 7}` : hex([command]));
  let text = `${name} ${name === "NOP" ? "" : hex(name.startsWith("R_") ? returned : data)}`;
  if (command < C.W_REGISTER) text = `R_REGISTER ${registerName(command)} is ${hex(returned)}`;
  else if (command < C.W_REGISTER + 32)
    text = `W_REGISTER ${registerName(command - C.W_REGISTER)} = ${hex(data)}`;
  return `${text.padEnd(40)}  STATUS ${hex([status])}`;
}
