import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { MAX_BACKUP_BYTES } from "../../../src/appliance/restore.js";
import type { SpectrumView, StatusView } from "../../../src/http/routes/status.js";
import { showAge } from "../../../src/text/age.js";
import { InputError } from "../../../src/text/input-error.js";
import { CommandError, Exit } from "../exit.js";
import { readBytes, withFile } from "../files.js";
import { Client } from "./client.js";
import { printJson, printTable, progress } from "./output.js";
import type { ControlOptions } from "./readings.js";

const MAX_IMAGE_BYTES = 8 * 1024 * 1024;
const WAIT_MS = 60_000;
const LOOK_MS = 250;

async function waitFor<T>(what: string, look: () => Promise<T | undefined>): Promise<T> {
  for (const deadline = Date.now() + WAIT_MS; Date.now() < deadline; await sleep(LOOK_MS)) {
    const result = await look();
    if (result !== undefined) return result;
  }
  throw new CommandError(Exit.failed, `${what} within ${WAIT_MS / 1000} s`);
}

export async function scan(options: ControlOptions & { last?: boolean }): Promise<void> {
  const client = new Client(options.url);
  const { radio } = await client.json<StatusView>("GET", "api/status");
  if (radio.state === "fault")
    throw new CommandError(Exit.failed, radio.fault?.message ?? "the radio has a fault");
  if (!options.last && client.hasToken) {
    console.error("Scanning...");
    await client.json("POST", "api/rescan");
  }
  const spectrum = await waitFor("the scan did not finish", async () => {
    const view = await client.json<SpectrumView>("GET", "api/spectrum");
    return view.scanning || view.ageMs === null ? undefined : view;
  });
  if (options.json) return printJson(spectrum);
  const rows = spectrum.busyPercent.flatMap((busy, channel) => {
    const names = spectrum.boards.filter((board) => board.channel === channel).map(({ name }) => name);
    return busy > 0 || names.length > 0
      ? [[channel, 2400 + channel, `${busy}%`, "#".repeat(Math.ceil(busy / 5)), names.join(", ")]]
      : [];
  });
  printTable(["CHANNEL", "MHZ", "BUSY", "", "BOARDS"], rows);
  console.log(
    `The other channels were quiet. Scanned: ${showAge(spectrum.ageMs)}.${client.hasToken ? "" : " Set HAKLAB_TOKEN to scan afresh."}`,
  );
}

export async function backup(
  file: string | undefined,
  options: ControlOptions & { force?: boolean },
): Promise<void> {
  const client = new Client(options.url);
  if (file !== undefined && !options.force && fs.existsSync(file))
    throw new InputError(`${file} exists; add --force to replace it`);
  const bytes = await client.bytes("GET", "api/backup");
  if (file === undefined) {
    process.stdout.write(bytes);
    return;
  }
  withFile(file, () => fs.writeFileSync(file, bytes));
  if (options.json) printJson({ file, bytes: bytes.length });
  else console.log(`Saved ${file}. It holds no secrets.`);
}

export async function restore(file: string, options: ControlOptions): Promise<void> {
  const client = new Client(options.url);
  const bytes = withFile(file, () => readBytes(file, MAX_BACKUP_BYTES));
  const result = await client.json<{ boards: number }>("POST", "api/restore", { bytes });
  if (options.json) printJson(result);
  else console.log(`Restored the settings and ${result.boards} board(s).`);
}

export async function update(file: string, options: ControlOptions): Promise<void> {
  const client = new Client(options.url);
  const bytes = withFile(file, () => readBytes(file, MAX_IMAGE_BYTES));
  // A wrong secret is better found before the upload than after it.
  await client.json("GET", "api/settings");
  await client.json("POST", "api/firmware", { bytes, onProgress: progress("Uploading", bytes.length) });
  console.error("The image is accepted. Waiting for the restart...");
  const acceptedAt = Date.now();
  const { version } = await waitFor("the master did not come back", async () => {
    const status = await client.json<StatusView>("GET", "api/status").catch(() => undefined);
    return status && status.uptimeMs < Date.now() - acceptedAt ? status : undefined;
  });
  if (options.json) printJson({ version });
  else console.log(`The master is back, and runs version ${version}.`);
}
