import type { World } from "../../simulator/world.js";

const TICK_MS = 2;
/** The longest that one tick may keep sockets waiting. */
const BUDGET_MS = 15;
/** A world that cannot keep up, as with many emulated Unos, runs slow instead of catching up later. */
const MAX_LAG_MS = 200;

/** Runs the world at wall-clock pace. Returns a function that stops it. */
export function runInRealTime(world: World): () => void {
  let offset = performance.now() - world.nowMs;
  const timer = setInterval(() => {
    const startedAt = performance.now();
    offset = Math.max(offset, startedAt - world.nowMs - MAX_LAG_MS);
    while (world.nowMs < startedAt - offset && performance.now() - startedAt < BUDGET_MS) world.run(1);
  }, TICK_MS);
  return () => clearInterval(timer);
}
