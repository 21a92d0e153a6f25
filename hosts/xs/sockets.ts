import Listener from "embedded:io/socket/listener";
import TCP from "embedded:io/socket/tcp";
import TLSSocket from "embedded:io/socket/tcp/tls";
import Net from "net";
import Timer from "timer";
import type { Peer, Stream } from "../../src/platform.js";
import { type IoCallbacks, IoStream } from "./io-stream.js";
import "./strict-certificates.js";

/**
 * TCP for the SDK's TLS and MQTT code, which throws on a bad certificate or bad data. Uncaught,
 * that would restart the chip; here it ends the connection.
 */
export class GuardedTCP extends TCP {
  constructor(options: IoCallbacks) {
    const guarded = (callback: (count: number) => void) => (count: number) => {
      try {
        callback(count);
      } catch {
        options.onError();
      }
    };
    super({
      ...options,
      onReadable: guarded(options.onReadable),
      onWritable: guarded(options.onWritable),
    } as never);
  }
}

/** Calls back on a later turn. It asks the network's own DNS server, where the SDK's resolver is set to 1.1.1.1. */
export function resolve(host: string, done: (address: string | undefined) => void): void {
  if (/^\d+\.\d+\.\d+\.\d+$/.test(host)) Timer.set(() => done(host));
  else Net.resolve(host, (_name: string, address?: string) => done(address));
}

/** `secure` is for the TLS session: a test adds its own certificate there. */
export function connect({ host, port, isSecure }: Peer, secure: object = {}): Stream {
  const stream = new IoStream();
  resolve(host, (address) => {
    if (address === undefined) return stream.fail();
    stream.open((callbacks) => {
      const options = { ...callbacks, address, port };
      // A session cache would keep a server's certificates in the heap between requests.
      return isSecure
        ? new TLSSocket({
            ...options,
            host,
            TCP: { io: GuardedTCP },
            secure: { cache: false, ...secure },
          } as never)
        : new TCP(options);
    });
  });
  return stream;
}

/** Returns the port. */
export function listen(port: number, accept: (stream: Stream, peer: string) => void): number {
  const listener = new Listener({
    port,
    onReadable(count: number) {
      for (let i = 0; i < count; i++) {
        const from = listener.read();
        if (!from) return;
        const peer = from.remoteAddress ?? "";
        const stream = new IoStream();
        stream.open((callbacks) => new TCP({ ...callbacks, from }));
        if (stream.isBroken) from.close();
        else accept(stream, peer);
      }
    },
  });
  return listener.port;
}
