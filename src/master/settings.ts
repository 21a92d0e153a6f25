import type { Power } from "../../drivers/nrf24/configuration.js";

export interface MasterSettings {
  interruptPollMs: number;
  pollMs: number;
  minChannel: number;
  maxChannel: number;
  /** While false, only boards that the master knows may join. */
  joining: boolean;
  powerDbm: Power;
}

export const DEFAULT_MASTER_SETTINGS: Readonly<MasterSettings> = Object.freeze({
  pollMs: 5000,
  interruptPollMs: 50,
  minChannel: 2,
  maxChannel: 80,
  joining: true,
  powerDbm: 0,
});
