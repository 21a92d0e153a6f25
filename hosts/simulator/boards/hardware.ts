import type { Air } from "../radio/air.js";
import { Chip, type ChipProfile, TYPICAL_POWER_UP_US } from "../radio/chip.js";
import type { Random } from "../random.js";
import type { Timeline } from "../timeline.js";

// No two boards are quite alike. If they were, two that start together would collide for ever.

export interface Surroundings {
  timeline: Timeline;
  air: Air;
  random: Random;
}

/** A board's radio. Its power-up time is up to 10% under the profile's, and up to 10% under that at each start. */
export function radioModule(
  name: string,
  { timeline, air, random }: Surroundings,
  profile: Partial<ChipProfile> = {},
): Chip {
  const powerUpUs = (profile.powerUpUs ?? TYPICAL_POWER_UP_US) * random.between(0.9, 1);
  const own = random.fork();
  const powerUpVariation = (): number => own.between(0.9, 1);
  return new Chip(name, timeline, air, {
    crystalPpm: random.between(-60, 60),
    powerUpVariation,
    ...profile,
    powerUpUs,
  });
}

/** An ATmega328P stays in reset for 65 ms, timed by an RC oscillator that is good to about 10%. */
export function startUpUs(random: Random): number {
  return 65_000 * random.between(0.9, 1.1);
}
