import { setTimeout as sleep } from "node:timers/promises";

/** For what happens in real time. The limit only keeps a failure from hanging. */
export async function eventually(what, look, limitMs = 60_000) {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await sleep(25)) {
    const result = await look();
    if (result) return result;
  }
  throw new Error(`this never happened: ${what}`);
}
