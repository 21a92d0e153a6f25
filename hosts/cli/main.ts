#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../src/text/input-error.js";
import { printable } from "../../src/text/names.js";
import { VERSION } from "../../src/version.js";
import { DEFAULT_SPI_COST_US } from "../simulator/radio/wiring.js";
import { backup, restore, scan, update } from "./control/maintenance.js";
import { boards, read, set, watch } from "./control/readings.js";
import { CommandError, Exit } from "./exit.js";
import { generate } from "./generate.js";
import { sim } from "./sim.js";

function wholeNumber(max: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) > max)
      throw new InvalidArgumentError(`It must be a whole number from 0 to ${max}.`);
    return Number(text);
  };
}

const program = new Command("haklab")
  .description("Haklab Status: simulate a master, make a board's sketch, or control a master.")
  .version(VERSION)
  .exitOverride()
  .configureOutput({
    outputError: (text, write) =>
      write(
        `haklab: ${text
          .replace(/^error: /, "")
          .trim()
          .replaceAll("\n", " ")}\n`,
      ),
  })
  .addHelpText(
    "after",
    `
Environment:
  HAKLAB_URL     the master's address, in place of --url
  HAKLAB_TOKEN   the admin secret

Exit codes: 0 done, 1 failed, 2 wrong input, 3 master not reached, 4 secret missing or wrong.`,
  );

program
  .command("sim")
  .description("run the master with simulated boards; with none named, a demo hackerspace")
  .option("--network <file>", "boards to model, as JSON")
  .option(
    "--hex <file>",
    "add an emulated Uno that runs this file (repeatable)",
    (file: string, files: string[] | undefined) => [...(files ?? []), file],
  )
  .option("--port <n>", "port on 127.0.0.1; 0 picks a free one", wholeNumber(65535), 8080)
  .option("--data <dir>", "keep boards and settings in this folder")
  .option("--seed <n>", "seed for everything random in the simulation", wholeNumber(2 ** 32 - 1), 1)
  .option("--token <text>", "the admin secret; otherwise one is made and printed")
  .option("--mqtt <url>", "publish to this broker: mqtt://HOST:PORT")
  .option("--console", "put the serial console on standard input and output")
  .addOption(new Option("--setup", "start as a new master does, at the set-up page").conflicts("token"))
  .option("--trace", "print each frame on the air")
  .option("--trace-spi", "print the master's SPI commands as well")
  .option("--serial", "print what the emulated Unos print")
  .option(
    "--spi-cost <us>",
    "microseconds that an SPI transaction costs, apart from its bits",
    wholeNumber(1000),
    DEFAULT_SPI_COST_US,
  )
  .option("--loss <percent>", "share of frames that the air loses", wholeNumber(100), 0)
  .option("--no-irq", "leave the master's IRQ wire out")
  .action(sim);

program
  .command("generate")
  .description("write an Arduino sketch from a board description")
  .argument("<board.json>")
  .option("--out <dir>", "where the sketch's folder goes", ".")
  .action(generate);

function control(nameAndArguments: string, description: string): Command {
  return program
    .command(nameAndArguments)
    .description(description)
    .addOption(new Option("--url <url>", "the master's address").env("HAKLAB_URL"))
    .option("--json", "print JSON, for scripts");
}

control("boards", "list the boards").action(boards);
control("read [board] [sensor]", "show readings")
  .option("--fresh", "have the board take them now")
  .action(read);
control("set <board> <actuator> <value>", "set an actuator: on, off, a number or text").action(set);
control("watch", "print changes as they happen").action(watch);
control("scan", "scan the channels and show how busy they are")
  .option("--last", "show the last scan only")
  .action(scan);
control("backup [file]", "save boards and settings, without secrets")
  .option("--force", "replace the file")
  .action(backup);
control("restore <file>", "check a backup and apply it").action(restore);
control("update <image>", "upload new firmware (xs_esp32.bin)").action(update);

// A reader such as `head` has seen enough.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : Exit.failed),
);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode && Exit.badInput;
  } else if (error instanceof InputError || error instanceof CommandError) {
    console.error(`haklab: ${printable(error.message)}`);
    process.exitCode = error instanceof CommandError ? error.exitCode : Exit.badInput;
  } else {
    throw error;
  }
}
