import net from "node:net";
import tls from "node:tls";
import type { Peer, Stream } from "../../../src/platform.js";
import { InputError } from "../../../src/text/input-error.js";
import { NodeStream } from "./node-stream.js";

const LOOPBACK = "127.0.0.1";
/** How long a closed socket may take to deliver what was written. */
const FLUSH_MS = 2000;

export function socketStream(socket: net.Socket): Stream {
  socket.setNoDelay();
  return new NodeStream(socket, socket, () => {
    if (socket.connecting) socket.destroy();
    socket.removeAllListeners("readable").resume().end();
    const timer = setTimeout(() => socket.destroy(), FLUSH_MS).unref();
    socket.on("close", () => clearTimeout(timer));
  });
}

export function connect({ host, port, isSecure }: Peer): Stream {
  return socketStream(
    isSecure
      ? tls.connect({ host, port, servername: net.isIP(host) ? undefined : host })
      : net.connect({ host, port }),
  );
}

/** Listens on loopback only. Resolves to the server and its "host:port". */
export function listen(
  port: number,
  accept: (stream: Stream, peer: string) => void,
): Promise<[net.Server, string]> {
  const server = net.createServer({ allowHalfOpen: true }, (socket) =>
    accept(socketStream(socket), socket.remoteAddress ?? ""),
  );
  return new Promise((resolve, reject) => {
    server.on("error", (error: NodeJS.ErrnoException) => {
      const problem =
        error.code === "EADDRINUSE" ? "is in use" : `cannot be opened (${error.code ?? error.message})`;
      reject(new InputError(`port ${port} ${problem}; choose another with --port`));
    });
    server.listen(port, LOOPBACK, () =>
      resolve([server, `${LOOPBACK}:${(server.address() as net.AddressInfo).port}`]),
    );
  });
}
