import type { Stream } from "../../src/platform.js";

/** What ECMA-419's TCP, TLS and Serial have in common. */
export interface Io {
  read(count: number): unknown;
  write(bytes: never): unknown;
  close(): void;
}

export interface IoCallbacks {
  onReadable: (count: number) => void;
  onWritable: (count: number) => void;
  onError: () => void;
}

/** An ECMA-419 stream as the application's Stream. Those throw where ours only reports. */
export class IoStream implements Stream {
  onReady: (() => void) | undefined;
  writable = 0;
  isBroken = false;
  #io: Io | undefined;
  #readable = 0;

  get isEnded(): boolean {
    return this.isBroken;
  }

  /** Does nothing if the stream was closed while its host's name was looked up. */
  open(create: (callbacks: IoCallbacks) => Io): void {
    if (this.isBroken) return;
    try {
      this.#io = create({
        onReadable: (count) => {
          this.#readable = count;
          this.onReady?.();
        },
        onWritable: (count) => {
          this.writable = count;
          this.onReady?.();
        },
        onError: () => this.fail(),
      });
    } catch {
      this.fail();
    }
  }

  fail(): void {
    this.close();
    this.onReady?.();
  }

  read(max: number): Uint8Array | undefined {
    const count = Math.min(max, this.#readable);
    if (count === 0) return undefined;
    this.#readable -= count;
    try {
      const buffer = this.#io?.read(count) as ArrayBuffer | undefined;
      return buffer && new Uint8Array(buffer);
    } catch {
      this.close();
      return undefined;
    }
  }

  write(bytes: Uint8Array): void {
    this.writable -= bytes.length;
    try {
      this.#io?.write(bytes as never);
    } catch {
      this.close();
    }
  }

  close(): void {
    this.isBroken = true;
    this.writable = this.#readable = 0;
    this.#io?.close();
    this.#io = undefined;
  }
}
