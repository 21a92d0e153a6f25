import type { Wifi, WifiCredentials } from "../../../src/platform.js";
import { cancel, type Scheduled, type Timeline } from "../timeline.js";

const JOIN_US = 300_000;

/** A router that takes any name and password, apart from one that starts with "wrong". */
export class SimulatedWifi implements Wifi {
  address: string | undefined;
  /** The credentials of the last attempt. */
  credentials: WifiCredentials | undefined;
  isAccessPointOpen = false;
  readonly #timeline: Timeline;
  readonly #host: string;
  #isRouterUp = true;
  #joining: Scheduled | undefined;

  /** `host` is where the master is reached, on either network. */
  constructor(timeline: Timeline, host: string) {
    this.#timeline = timeline;
    this.#host = host;
  }

  setRouter(isUp: boolean): void {
    this.#isRouterUp = isUp;
    if (!isUp) this.connect(undefined);
  }

  connect(credentials: WifiCredentials | undefined): void {
    cancel(this.#joining);
    this.address = undefined;
    this.credentials = credentials;
    if (!credentials || !this.#isRouterUp || credentials.password.startsWith("wrong")) return;
    this.#joining = this.#timeline.after(JOIN_US, () => (this.address = this.#host));
  }

  openAccessPoint(): string {
    this.isAccessPointOpen = true;
    return this.#host;
  }

  closeAccessPoint(): void {
    this.isAccessPointOpen = false;
  }
}
