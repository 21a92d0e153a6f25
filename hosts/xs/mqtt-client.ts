import SdkClient from "embedded:network/mqtt/client";
import Timer from "timer";
import type { MqttClient, MqttOptions } from "../../src/platform.js";
import { encodeUtf8 } from "../../src/text/utf8.js";
import { MqttSocket } from "./mqtt-socket.js";
import { resolve } from "./sockets.js";

const KEEP_ALIVE_MS = 20_000;
/** Room for a packet's fixed header, beside its topic. */
const HEADER_BYTES = 8;

/** The SDK's client, which has no send queue and throws when the socket is full. */
export class XsMqttClient implements MqttClient {
  readonly #options: MqttOptions;
  #client: SdkClient | undefined;
  #isClosed = false;
  #isSubscribed = false;
  #room = 0;
  /** `topic` is cleared once the packet's header has gone. */
  #outgoing: { topic: string | undefined; rest: Uint8Array } | undefined;

  constructor(options: MqttOptions) {
    this.#options = options;
    resolve(options.host, (address) => {
      if (address === undefined) this.#lose("the broker's name is not known");
      else if (!this.#isClosed) this.#connect(address);
    });
  }

  get isReady(): boolean {
    return this.#isSubscribed && !this.#isClosed && !this.#outgoing;
  }

  publish(topic: string, payload: string): void {
    this.#outgoing = { topic, rest: encodeUtf8(payload) };
    this.#flush();
  }

  close(): void {
    const client = this.#client;
    this.#isClosed = true;
    this.#client = undefined;
    // Later, as the SDK's client cannot be closed from inside its own callbacks.
    if (client) Timer.set(() => client.close());
  }

  #connect(address: string): void {
    const { host, port, clientId, username, password, will } = this.#options;
    // The name is resolved already, because that client cannot be closed while it waits for one.
    class Resolved {
      resolve({ onResolved }: { onResolved: (host: string, address: string) => void }): void {
        onResolved(host, address);
      }
    }
    const client: SdkClient = new SdkClient({
      host,
      port,
      password,
      id: clientId,
      user: username,
      keepAlive: KEEP_ALIVE_MS,
      will: { topic: will.topic, message: will.payload, retain: true },
      dns: { io: Resolved },
      socket: { io: MqttSocket },
      onWritable: (room: number) => this.#writable(room),
      onReadable: (count: number, { topic }: { topic: string }) => {
        const payload = new Uint8Array(client.read(count) as ArrayBuffer);
        if (!this.#isClosed) this.#options.onMessage(topic, payload);
      },
      onError: () =>
        this.#lose(
          this.#isSubscribed
            ? "the connection was lost"
            : "the broker cannot be reached, or refused the login",
        ),
    } as never);
    if (!this.#isClosed) this.#client = client;
  }

  #writable(room: number): void {
    this.#room = room;
    if (this.#isSubscribed) this.#flush();
    else
      this.#write(new Uint8Array(0), {
        operation: SdkClient.SUBSCRIBE,
        items: this.#options.topics.map((topic) => ({ topic })),
      });
    this.#isSubscribed = true;
    if (this.isReady) this.#options.onReady();
  }

  /** A discovery message can be larger than the socket's buffer, so it goes in pieces. */
  #flush(): void {
    const outgoing = this.#outgoing;
    if (!outgoing) return;
    const { topic, rest } = outgoing;
    const room = this.#room - (topic === undefined ? 0 : topic.length + HEADER_BYTES);
    if (room <= 0) return;
    outgoing.topic = undefined;
    outgoing.rest = rest.subarray(room);
    if (outgoing.rest.length === 0) this.#outgoing = undefined;
    this.#write(
      rest.subarray(0, room),
      topic === undefined ? undefined : { topic, retain: true, byteLength: rest.length },
    );
  }

  #write(bytes: Uint8Array, options?: object): void {
    try {
      this.#room = this.#client?.write(bytes, options as never) ?? 0;
    } catch {
      this.#lose("the connection was lost");
    }
  }

  #lose(reason: string): void {
    if (this.#isClosed) return;
    this.close();
    this.#options.onLost(reason);
  }
}
