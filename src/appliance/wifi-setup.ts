import type { Timer } from "../clock.js";
import type { EventLog } from "../network/event-log.js";
import type { Platform, WifiCredentials } from "../platform.js";
import type { Fields } from "../text/fields.js";
import type { Access } from "./access.js";
import type { Device } from "./device.js";

/** "done" is the short time for which the set-up network stays up to show the new address. */
export type SetupState = "open" | "trying" | "done" | "closed";

const TICK_MS = 250;
const ATTEMPT_MS = 25_000;
const FAREWELL_MS = 30_000;
const BUTTON_HOLD_MS = 5000;

export function readCredentials(fields: Fields): WifiCredentials {
  const ssid = fields.text("ssid", 32) || fields.missing("ssid");
  const password = fields.text("password", 64) ?? "";
  if (password && password.length < 8)
    fields.fail("password", "must have 8 or more characters, or be empty for an open network");
  return { ssid, password };
}

/**
 * Keeps Wi-Fi connected, for ever. The set-up network opens only while there are no credentials,
 * never because they fail, or anyone who can cut the router's power could take the master over.
 */
export class WifiSetup {
  /** Why the last new network was given up. */
  error: string | undefined;
  readonly #platform: Platform;
  readonly #device: Device;
  readonly #access: Access;
  readonly #log: EventLog;
  readonly #save: () => void;
  readonly #timer: Timer;
  #accessPoint: string | undefined;
  #closeAccessPointAt = Infinity;
  #trial: { credentials: WifiCredentials; secret?: string; deadline?: number } | undefined;
  #nextAttemptAt = -Infinity;
  #buttonUpAt: number;
  #address: string | undefined;

  constructor(platform: Platform, device: Device, access: Access, log: EventLog, save: () => void) {
    this.#platform = platform;
    this.#device = device;
    this.#access = access;
    this.#log = log;
    this.#save = save;
    this.#buttonUpAt = platform.clock.now();
    this.#timer = platform.clock.timer(() => this.#tick());
    this.#tick();
  }

  get state(): SetupState {
    if (this.#accessPoint === undefined) return "closed";
    return this.#credentials ? "done" : this.#trial ? "trying" : "open";
  }

  /** Set while the set-up network is the only way in. */
  get portalHost(): string | undefined {
    return this.#credentials ? undefined : this.#accessPoint;
  }

  /** Nothing is stored unless the network accepts us. It starts on the next tick, after the answer has left. */
  tryNetwork(credentials: WifiCredentials, secret?: string): void {
    this.error = undefined;
    this.#trial = { credentials, secret };
    this.#timer.start(TICK_MS);
  }

  get #credentials(): WifiCredentials | undefined {
    const { wifi } = this.#device;
    return wifi === undefined ? this.#platform.defaults?.wifi : (wifi ?? undefined);
  }

  #tick(): void {
    const { wifi, clock } = this.#platform;
    const now = clock.now();
    this.#timer.start(TICK_MS);
    this.#watchButton(now);
    if (this.#trial) this.#judgeTrial(now);
    else if (wifi.address !== undefined) this.#nextAttemptAt = now;
    else if (this.#credentials && now >= this.#nextAttemptAt) this.#connect(this.#credentials, now);

    if (!this.#credentials && this.#accessPoint === undefined) {
      this.#accessPoint = wifi.openAccessPoint();
      this.#log.info("The set-up network is open.");
    } else if (now >= this.#closeAccessPointAt) {
      wifi.closeAccessPoint();
      this.#accessPoint = undefined;
      this.#closeAccessPointAt = Infinity;
    }
    if (wifi.address !== this.#address) {
      this.#address = wifi.address;
      this.#log.info(
        wifi.address === undefined
          ? "Wi-Fi is lost."
          : `Wi-Fi is connected, with the address ${wifi.address}.`,
      );
    }
  }

  #connect(credentials: WifiCredentials | undefined, now: number): void {
    this.#nextAttemptAt = now + ATTEMPT_MS;
    this.#platform.wifi.connect(credentials);
  }

  #judgeTrial(now: number): void {
    const trial = this.#trial;
    if (!trial) return;
    if (trial.deadline === undefined) {
      trial.deadline = now + ATTEMPT_MS;
      this.#connect(trial.credentials, now);
    } else if (this.#platform.wifi.address !== undefined) {
      this.#trial = undefined;
      this.#device.wifi = trial.credentials;
      if (trial.secret !== undefined) this.#access.setSecret(trial.secret);
      if (this.#accessPoint !== undefined) this.#closeAccessPointAt = now + FAREWELL_MS;
      this.#save();
    } else if (now >= trial.deadline) {
      this.#trial = undefined;
      this.error = `Could not join "${trial.credentials.ssid}". Check the name and the password; the network must be on 2.4 GHz.`;
      this.#log.warn(this.error);
      this.#connect(this.#credentials, now);
    }
  }

  #watchButton(now: number): void {
    if (!this.#platform.isButtonDown()) this.#buttonUpAt = now;
    if (now - this.#buttonUpAt < BUTTON_HOLD_MS) return;
    this.#buttonUpAt = Infinity; // Once for each press.
    this.#device.wifi = null;
    this.#access.setSecret(null);
    this.#trial = this.error = undefined;
    this.#closeAccessPointAt = Infinity;
    this.#connect(undefined, now);
    this.#log.info("The button cleared the Wi-Fi credentials and the admin secret.");
    this.#save();
  }
}
