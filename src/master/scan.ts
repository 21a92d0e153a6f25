import { CHANNELS } from "./channel-plan.js";
import type { Context, Job } from "./context.js";

/** One sample misses bursts. Passes over the whole band spread each channel's samples in time. */
export const SCAN_PASSES = 20;
const SPOT_SAMPLES = 12;

export function* scan({ exchange, channels, clock }: Context): Job {
  const hits = new Uint8Array(CHANNELS);
  for (let pass = 0; pass < SCAN_PASSES; pass++)
    for (let channel = 0; channel < CHANNELS; channel++) {
      if (exchange.sampleCarrier(channel)) hits[channel]++;
      if (channel % 2) yield;
    }
  channels.busyPercent = hits.map((count) => (100 * count) / SCAN_PASSES);
  channels.scannedAt = clock.now();
}

/** How busy one channel is now, in percent. */
export function* spotCheck({ exchange }: Context, channel: number): Job<number> {
  let hits = 0;
  for (let sample = 0; sample < SPOT_SAMPLES; sample++) {
    if (exchange.sampleCarrier(channel)) hits++;
    if (sample % 2) yield;
  }
  return (100 * hits) / SPOT_SAMPLES;
}
