import UDP from "embedded:io/socket/udp";
import DNSSD from "embedded:network/dnssd";
import SNTP from "sntp";
import Time from "time";
import { XsTimer } from "../xs/timer.js";
import { textSetting } from "./settings.js";

const NTP_RETRY_MS = 60_000;
const NTP_REFRESH_MS = 6 * 3600_000;

/** A packet that the SDK's DNS parser throws on must not restart the chip. */
class GuardedUDP extends UDP {
  constructor(options: { onReadable: (this: unknown, count: number) => void }) {
    const onReadable = function (this: unknown, count: number): void {
      try {
        options.onReadable.call(this, count);
      } catch {
        // The packet is dropped.
      }
    };
    super({ ...options, onReadable });
  }
}

/** While the station is connected: claims NAME.local, and keeps the time by NTP. */
export class Announcer {
  #dnssd: DNSSD | undefined;
  readonly #ntpTimer = new XsTimer(() => this.#askTime());

  start(): void {
    this.stop();
    this.#dnssd = new DNSSD({ socket: { io: GuardedUDP } } as never);
    this.#claim(1);
    this.#ntpTimer.start(0);
  }

  stop(): void {
    this.#dnssd?.close();
    this.#dnssd = undefined;
    this.#ntpTimer.stop();
  }

  /** A second master on the network becomes haklab-2.local. */
  #claim(number: number): void {
    const host = textSetting("hostname") + (number > 1 ? `-${number}` : "");
    this.#dnssd?.claim({ host, onReady: () => undefined, onError: () => this.#claim(number + 1) });
  }

  #askTime(): void {
    this.#ntpTimer.start(NTP_RETRY_MS);
    // It closes itself when it has the time or gives up.
    new SNTP({ host: textSetting("ntp") }, (message: number, seconds?: number) => {
      if (message !== SNTP.time || seconds === undefined) return;
      Time.set(seconds);
      this.#ntpTimer.start(NTP_REFRESH_MS);
    });
  }
}
