import "@endo/init/legacy.js";
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { fileURLToPath } from "node:url";
import { xsnap } from "@agoric/xsnap";
import { build } from "esbuild";
import { Layout, Op } from "../bridge-firmware.js";
import { bridgeTo } from "../bridge-world.js";

/** Starts firmware.js with `world`'s radio. `call` runs one of its functions, and gives the result and XS's meter. */
export async function startFirmware(world) {
  const entryPoints = [fileURLToPath(new URL("firmware.js", import.meta.url))];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    write: false,
    format: "iife",
    target: "es2022",
  });
  const answer = bridgeTo(world);
  const calls = { transfer: 0, pin: 0, wait: 0 };
  let result;
  const worker = await xsnap({
    os: os.type(),
    spawn,
    fs: { ...fs, ...fs.promises },
    meteringLimit: 0,
    stderr: "inherit",
    async handleCommand(message) {
      if (message.length === Layout.size && message[0] <= Op.sleep) {
        calls[message[0] === Op.transfer ? "transfer" : message[0] >= Op.spin ? "wait" : "pin"]++;
        return answer(message) ?? message;
      }
      result = JSON.parse(Buffer.from(message).toString());
      return new Uint8Array(0);
    },
  });
  await worker.evaluate(outputFiles[0].text);
  return {
    calls,
    async call(name, argument) {
      const { meterUsage } = await worker.evaluate(
        `issueCommand(new TextEncoder().encode(JSON.stringify(firmware.${name}(${JSON.stringify(argument) ?? ""}) ?? null)).buffer)`,
      );
      return { result, work: meterUsage.compute };
    },
    close: () => worker.close(),
  };
}
