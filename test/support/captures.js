import fs from "node:fs";

export function readCapture(name) {
  const rows = fs
    .readFileSync(new URL(`../captures/${name}.tsv`, import.meta.url), "utf8")
    .trim()
    .split(/\r?\n/)
    .slice(1);
  return rows.map((row) => {
    const [startUs, from, channel, pid, payload] = row.split("\t");
    return {
      startUs: Number(startUs),
      from,
      channel: Number(channel),
      pid: Number(pid),
      bytes: payload === "ack" ? undefined : Buffer.from(payload, "hex"),
    };
  });
}

/** Each frame that was acknowledged: what the other side's program saw. */
export function deliveredFrames(name) {
  return readCapture(name).filter((row, i, rows) => row.bytes && rows[i + 1] && !rows[i + 1].bytes);
}
