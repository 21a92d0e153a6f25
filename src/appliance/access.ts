import type { Platform } from "../platform.js";
import type { Fields } from "../text/fields.js";
import { encodeUtf8, toHex } from "../text/utf8.js";
import type { Device, SecretHash } from "./device.js";

/** As many as the ESP32 can interpret without holding up the radio for long. */
const ROUNDS = 100;
const MIN_SECRET = 8;
const MAX_SECRET = 128;
const FREE_FAILURES = 5;
const LONGEST_LOCK_MS = 60_000;
const FORGIVEN_AFTER_MS = 15 * 60_000;
const TRACKED_PEERS = 8;

interface Suspect {
  peer: string;
  failures: number;
  lockedUntil: number;
}

/** It travels in an HTTP header, so it is plain ASCII. */
export function isUsableSecret(secret: string): boolean {
  return secret.length > 0 && secret.length <= MAX_SECRET && !/^ | $|[^ -~]/.test(secret);
}

export function readSecret(fields: Fields): string {
  const secret = fields.text("secret", MAX_SECRET) ?? fields.missing("secret");
  if (secret.length < MIN_SECRET || !isUsableSecret(secret))
    fields.fail("secret", `must be ${MIN_SECRET} or more ASCII characters, with no space at either end`);
  return secret;
}

/** Takes as long wherever they differ. */
function isEqual(a: string, b: string): boolean {
  let difference = a.length ^ b.length;
  for (let i = 0; i < a.length; i++) difference |= a.charCodeAt(i) ^ b.charCodeAt(i);
  return difference === 0;
}

/** The admin secret, and the slowing of those who guess at it. */
export class Access {
  readonly #platform: Platform;
  readonly #device: Device;
  readonly #builtIn: SecretHash | undefined;
  /** One round of the last secret that was right, so that the owner's requests are quick. */
  #shortcut = "";
  #suspects: Suspect[] = [];

  constructor(platform: Platform, device: Device) {
    this.#platform = platform;
    this.#device = device;
    const secret = platform.defaults?.secret;
    this.#builtIn = secret ? this.#newHash(secret) : undefined;
  }

  get hasSecret(): boolean {
    return this.#current !== undefined;
  }

  setSecret(secret: string | null): void {
    this.#device.secret = secret === null ? null : this.#newHash(secret);
    this.#shortcut = "";
    this.#suspects = [];
  }

  lockedForMs(peer: string): number {
    return Math.max(0, (this.#suspect(peer)?.lockedUntil ?? 0) - this.#platform.clock.now());
  }

  check(secret: string, peer: string): boolean {
    const stored = this.#current;
    if (!stored) return false;
    const shortcut = this.#hash(secret, stored.salt, 1);
    if (
      isEqual(shortcut, this.#shortcut) ||
      isEqual(this.#hash(secret, stored.salt, stored.rounds), stored.hash)
    ) {
      this.#shortcut = shortcut;
      this.#suspects = this.#suspects.filter((suspect) => suspect.peer !== peer);
      return true;
    }
    const now = this.#platform.clock.now();
    this.#suspects = this.#suspects.filter(({ lockedUntil }) => now - lockedUntil < FORGIVEN_AFTER_MS);
    let suspect = this.#suspect(peer);
    if (!suspect) this.#suspects.push((suspect = { peer, failures: 0, lockedUntil: now }));
    const excess = ++suspect.failures - FREE_FAILURES;
    suspect.lockedUntil = excess < 0 ? now : now + Math.min(1000 * 2 ** excess, LONGEST_LOCK_MS);
    return false;
  }

  get #current(): SecretHash | undefined {
    const { secret } = this.#device;
    return secret === undefined ? this.#builtIn : (secret ?? undefined);
  }

  /** When the table is full, newcomers share its last entry: changing address gains nothing. */
  #suspect(peer: string): Suspect | undefined {
    return this.#suspects.find((suspect) => suspect.peer === peer) ?? this.#suspects.at(TRACKED_PEERS - 1);
  }

  #newHash(secret: string): SecretHash {
    const salt = toHex(new Uint8Array(16).map(this.#platform.random));
    return { salt, rounds: ROUNDS, hash: this.#hash(secret, salt, ROUNDS) };
  }

  #hash(secret: string, salt: string, rounds: number): string {
    let bytes = encodeUtf8(salt + secret);
    for (let round = 0; round < rounds; round++) {
      const digest = this.#platform.sha256();
      digest.write(bytes);
      bytes = digest.close();
    }
    return toHex(bytes);
  }
}
