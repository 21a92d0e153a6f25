import DnsServer from "dns/server";
import Net from "net";
import WiFi from "wifi";
import type { Wifi, WifiCredentials } from "../../src/platform.js";
import { Announcer } from "./announcer.js";

const STATION = 1;

/** On the SDK's older `wifi` module, as only that one has an access point. */
export class Esp32Wifi implements Wifi {
  address: string | undefined;
  readonly #announcer = new Announcer();
  #dns: DnsServer | undefined;

  constructor() {
    WiFi.mode = STATION;
    new WiFi(undefined, (message: string) => {
      if (message === "disconnect") this.#setAddress(undefined);
      if (message === "gotIP") this.#setAddress(Net.get("IP", "station"));
    });
  }

  connect(credentials: WifiCredentials | undefined): void {
    this.#setAddress(undefined);
    try {
      if (credentials) WiFi.connect(credentials);
      else WiFi.disconnect();
    } catch {
      // It throws while the driver is busy. The attempt has failed, and another will follow.
    }
  }

  openAccessPoint(): string {
    this.#announcer.stop();
    WiFi.accessPoint({ ssid: "Haklab-Setup", station: true } as never);
    const address = Net.get("IP", "ap");
    this.#dns = new DnsServer(() => address);
    return address;
  }

  closeAccessPoint(): void {
    this.#dns?.close();
    this.#dns = undefined;
    WiFi.mode = STATION;
    this.#setAddress(this.address);
  }

  #setAddress(address: string | undefined): void {
    this.address = address;
    // With the access point up too, the SDK's mDNS finds no address of its own, and throws from a timer.
    if (address === undefined || this.#dns) this.#announcer.stop();
    else this.#announcer.start();
  }
}
