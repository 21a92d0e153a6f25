import { joinBytes } from "../../src/text/utf8.js";
import type { IoCallbacks } from "./io-stream.js";
import { GuardedTCP } from "./sockets.js";

const PUBLISH = 3;
const RETAIN = 0x01;
/** More than any topic of ours with a payload that the bridge would look at. */
const MAX_PACKET_BYTES = 600;
const READ_BYTES = 256;

/** The size of the packet that `bytes` starts with, and of its fixed header; undefined until that is whole. */
function measure(bytes: Uint8Array): [total: number, header: number] | undefined {
  let length = 0;
  for (let at = 1; at < bytes.length; at++) {
    if (at > 4) throw new RangeError("not MQTT");
    length |= (bytes[at] & 0x7f) << (7 * (at - 1));
    if (bytes[at] < 0x80) return [at + 1 + length, at + 1];
  }
  return undefined;
}

function isUnwanted(packet: Uint8Array, header: number): boolean {
  if (packet[0] >> 4 !== PUBLISH) return false;
  const topicEnd = header + 2 + ((packet[header] << 8) | packet[header + 1]);
  return (packet[0] & RETAIN) !== 0 || topicEnd >= packet.length;
}

/**
 * The socket under the SDK's MQTT client. It hands over whole packets, and keeps three kinds of
 * message back: retained ones, which that client does not mark; empty ones, on which its parser
 * stalls; and ones that are too large for the heap.
 */
export class MqttSocket {
  /** Set by the client: whether `read` gives a byte or a buffer. */
  format = "buffer";
  readonly #tcp: GuardedTCP;
  readonly #onPacket: (count: number) => void;
  #arrived: Uint8Array = new Uint8Array(0);
  #toSkip = 0;
  #packet: Uint8Array = this.#arrived;
  #position = 0;
  #isClosed = false;

  constructor(options: IoCallbacks) {
    this.#onPacket = options.onReadable;
    this.#tcp = new GuardedTCP({ ...options, onReadable: (count) => this.#receive(count) });
  }

  read(count: number): number | ArrayBufferLike {
    if (this.format === "number") return this.#packet[this.#position++];
    return this.#packet.slice(this.#position, (this.#position += count)).buffer;
  }

  /** Returns the room that is left. */
  write(bytes: Uint8Array): unknown {
    return this.#tcp.write(bytes);
  }

  close(): void {
    this.#isClosed = true;
    this.#tcp.close();
  }

  #receive(count: number): void {
    for (let left = count; left > 0 && !this.#isClosed; left -= READ_BYTES) {
      this.#arrived = joinBytes(
        this.#arrived,
        new Uint8Array(this.#tcp.read(Math.min(left, READ_BYTES)) as ArrayBuffer),
      );
      while (this.#takePacket());
    }
  }

  #takePacket(): boolean {
    const arrived = this.#arrived.subarray(this.#toSkip);
    this.#toSkip -= this.#arrived.length - arrived.length;
    this.#arrived = arrived;
    const [total = 0, header = 0] = measure(arrived) ?? [];
    if (total > MAX_PACKET_BYTES) {
      this.#toSkip = total;
      return true;
    }
    if (total === 0 || total > arrived.length || this.#isClosed) return false;
    this.#toSkip = total;
    this.#packet = arrived.subarray(0, total);
    this.#position = 0;
    if (!isUnwanted(this.#packet, header)) this.#onPacket(total);
    return true;
  }
}
