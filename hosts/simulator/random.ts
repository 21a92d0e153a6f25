/** A small seeded generator (a Weyl sequence through a 32-bit mixer). */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed | 0, 0x2c1b3c6d);
  }

  uint32(): number {
    let x = (this.#state = (this.#state + 0x9e3779b9) | 0);
    x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return (x ^ (x >>> 16)) >>> 0;
  }

  between(min: number, max: number): number {
    return min + (this.uint32() / 2 ** 32) * (max - min);
  }

  below(limit: number): number {
    return Math.floor(this.between(0, limit));
  }

  chance(percent: number): boolean {
    return percent > 0 && this.between(0, 100) < percent;
  }

  fill(bytes: Uint8Array): Uint8Array {
    for (let i = 0; i < bytes.length; i++) bytes[i] = this.uint32();
    return bytes;
  }

  /** A separate stream, so that one device's draws do not shift another's. */
  fork(): Random {
    return new Random(this.uint32());
  }
}
