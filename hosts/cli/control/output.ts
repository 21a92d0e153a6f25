import type { Value } from "../../../src/network/values.js";
import { printable } from "../../../src/text/names.js";

export function printTable(header: string[], rows: (string | number)[][]): void {
  const cells = [header, ...rows].map((row) => row.map((cell) => printable(String(cell))));
  const widths = header.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  for (const row of cells)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    );
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value));
}

export function showValue(value: Value, unit: string | null): string {
  return value === null ? "-" : unit ? `${value} ${unit}` : String(value);
}

/** On standard error, so that it stays out of a script's data. A terminal gets one line that updates. */
export function progress(what: string, totalBytes: number): (sentBytes: number) => void {
  const step = process.stderr.isTTY ? 1 : 25;
  let shown = -1;
  return (sentBytes) => {
    const percent = Math.floor((100 * sentBytes) / totalBytes / step) * step;
    if (percent === shown) return;
    shown = percent;
    process.stderr.write(`${what}: ${percent}%${process.stderr.isTTY && percent < 100 ? "\r" : "\n"}`);
  };
}
