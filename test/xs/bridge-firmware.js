// Runs on XS. The firmware's radio, clock and timers lead to a simulator in another process
// (bridge-world.js), so that XS's heap and meter show the firmware alone.

export const Op = Object.freeze({ transfer: 0, csn: 1, ce: 2, spin: 3, sleep: 4 });
/** An op, a length and a number; then the SPI bytes. Replies have the same layout. */
export const Layout = Object.freeze({ op: 0, length: 1, number: 8, bytes: 16, size: 49 });

/** `exchange(message, wantsReply)` sends the message and puts the reply in its place. */
export function bridgedPlatform(exchange) {
  const message = new Uint8Array(Layout.size);
  const view = new DataView(message.buffer);
  const timers = [];
  let nowMs = 0;
  let onInterrupt;
  let seed = 1;

  const call = (op, number) => {
    message[Layout.op] = op;
    view.setFloat64(Layout.number, number);
    exchange(message, true);
    nowMs = view.getFloat64(Layout.number);
  };

  class Spi {
    transfer(buffer) {
      message[Layout.length] = buffer.length;
      message.set(buffer, Layout.bytes);
      call(Op.transfer, 0);
      buffer.set(message.subarray(Layout.bytes, Layout.bytes + buffer.length));
    }
  }

  class Digital {
    constructor({ pin, onReadable }) {
      this.op = pin;
      if (onReadable) onInterrupt = onReadable;
    }
    write(value) {
      message[Layout.op] = this.op;
      message[Layout.length] = value;
      exchange(message, false);
    }
  }

  class Timer {
    constructor(callback) {
      this.callback = callback;
      this.dueMs = Infinity;
    }
    start(ms) {
      if (this.dueMs === Infinity) timers.push(this);
      this.dueMs = Math.floor(nowMs) + Math.ceil(ms);
    }
    stop() {
      if (this.dueMs < Infinity) timers.splice(timers.indexOf(this), 1);
      this.dueMs = Infinity;
    }
  }

  /** The event loop, for `ms` of virtual time. */
  const run = (ms) => {
    for (const endMs = nowMs + ms; nowMs < endMs;) {
      let next = timers[0];
      for (let i = 1; i < timers.length; i++) if (timers[i].dueMs < next.dueMs) next = timers[i];
      call(Op.sleep, Math.min(next.dueMs, endMs));
      if (message[Layout.length]) {
        onInterrupt();
      } else if (next.dueMs <= nowMs) {
        next.stop();
        next.callback();
      }
    }
  };

  const platform = {
    clock: { now: () => nowMs, timer: (callback) => new Timer(callback), spin: (ms) => call(Op.spin, ms) },
    wires: {
      spi: { io: Spi },
      csn: { io: Digital, pin: Op.csn },
      ce: { io: Digital, pin: Op.ce },
      irq: { io: Digital, pin: -1 },
    },
    random: () => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 3,
    id: "00000000c0de",
    wifi: { address: "127.0.0.1", connect() {} },
    isButtonDown: () => false,
    defaults: { wifi: { ssid: "bridged", password: "" } },
  };
  return { platform, run };
}
