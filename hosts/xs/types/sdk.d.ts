// The few parts of Moddable SDK 8.2.3 that we call, for the linter and the type checker on a machine
// without the SDK. `npm run check:xs` checks the same calls against the SDK's own typings.

declare module "timer" {
  interface Timer {
    readonly brand: "timer";
  }
  const Timer: {
    set(callback: () => void, ms?: number, repeatMs?: number): Timer;
    schedule(timer: Timer, ms?: number, repeatMs?: number): void;
    clear(timer: Timer | undefined): void;
  };
  export default Timer;
}

declare module "time" {
  const Time: { set(seconds: number): void };
  export default Time;
}

declare module "mc/config" {
  const config: Record<string, unknown>;
  export default config;
}

declare module "Resource" {
  const Resource: new (path: string) => object;
  export default Resource;
}

declare function native(name: string): () => unknown;

declare module "crypt" {
  export class Digest {
    constructor(type: "SHA256");
    write(bytes: ArrayBuffer): void;
    close(): ArrayBuffer;
  }
}

declare module "net" {
  const Net: {
    get(what: "IP", network: "station" | "ap"): string;
    resolve(host: string, callback: (name: string, address?: string) => void): void;
  };
  export default Net;
}

declare module "wifi" {
  export default class WiFi {
    constructor(options: undefined, callback: (message: string) => void);
    static mode: number;
    static connect(options: { ssid: string; password: string }): void;
    static disconnect(): void;
    static accessPoint(options: { ssid: string }): void;
    close(): void;
  }
}

declare module "sntp" {
  export default class SNTP {
    constructor(options: { host: string }, callback: (message: number, value?: number) => void);
    static readonly time: number;
    close(): void;
  }
}

declare module "dns/server" {
  export default class Server {
    constructor(callback: () => string);
    close(): void;
  }
}

declare module "embedded:network/dnssd" {
  export default class DNSSD {
    constructor(options: object);
    claim(options: { host: string; onReady(): void; onError(): void }): unknown;
    close(): void;
  }
}

declare module "embedded:io/socket/udp" {
  export default class UDP {
    constructor(options: object);
    close(): void;
  }
}

declare module "embedded:io/socket/tcp" {
  export default class TCP {
    constructor(options: object);
    readonly remoteAddress: string | undefined;
    read(count: number): ArrayBuffer | undefined;
    write(bytes: Uint8Array): unknown;
    close(): void;
  }
}

declare module "embedded:io/socket/tcp/tls" {
  export { default } from "embedded:io/socket/tcp";
}

declare module "embedded:io/socket/listener" {
  import type TCP from "embedded:io/socket/tcp";
  export default class Listener {
    constructor(options: { port: number; onReadable(this: Listener, count: number): void });
    readonly port: number;
    read(): TCP | undefined;
  }
}

declare module "embedded:network/mqtt/client" {
  export default class MQTTClient {
    constructor(options: object);
    static readonly SUBSCRIBE: number;
    read(count: number): ArrayBuffer | undefined;
    write(data: Uint8Array, options?: object): number;
    close(): void;
  }
}

declare module "embedded:io/spi" {
  export default class SPI {
    constructor(options: object);
    transfer(buffer: Uint8Array): void;
  }
}

declare module "embedded:io/digital" {
  export default class Digital {
    constructor(options: { pin: number; mode: number });
    static readonly Output: number;
    static readonly InputPullUp: number;
    static readonly Falling: number;
    read(): 0 | 1;
    write(value: 0 | 1): void;
    close(): void;
  }
}

declare module "embedded:io/serial" {
  export { default } from "embedded:io/socket/tcp";
}

declare module "embedded:storage/files" {
  interface File {
    read(target: Uint8Array, position: number): number;
    write(bytes: Uint8Array, position: number): void;
    close(): void;
  }
  export interface Directory {
    openFile(options: { path: string; mode: "r" | "w" }): File;
    status(path: string): { isFile(): boolean };
    move(from: string, to: string): void;
    delete(path: string): boolean;
  }
}

declare module "embedded:storage/flash" {
  export interface Flash {
    status(): { size: number };
    close(): void;
  }
  const flash: { open(options: { path: string }): Flash };
  export default flash;
}

declare module "embedded:update" {
  import type { Flash } from "embedded:storage/flash";
  const update: {
    open(options: { partition: Flash }): { write(bytes: Uint8Array): void; complete(): void; close(): void };
  };
  export default update;
}

declare const System: { restart(): void };

declare module "modules" {
  const Modules: { importNow(name: string): unknown };
  export default Modules;
}
