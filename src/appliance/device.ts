import type { WifiCredentials } from "../platform.js";

export interface SecretHash {
  salt: string;
  rounds: number;
  hash: string;
}

/** What belongs to this one master. It is stored, but is in no backup. */
export interface Device {
  id: string;
  /** Undefined leaves each to the build; null means that the button has cleared it. */
  secret?: SecretHash | null;
  wifi?: WifiCredentials | null;
}
