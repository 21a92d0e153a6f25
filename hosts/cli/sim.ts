import { createHash, randomBytes } from "node:crypto";
import os from "node:os";
import path from "node:path";
import { isUsableSecret } from "../../src/appliance/access.js";
import { changedSettings } from "../../src/appliance/settings.js";
import type { Application } from "../../src/application.js";
import { readNetwork } from "../../src/generator/description.js";
import { brokerOf } from "../../src/integrations/mqtt-settings.js";
import { InputError } from "../../src/text/input-error.js";
import { printable } from "../../src/text/names.js";
import { readIntelHex } from "../simulator/boards/intel-hex.js";
import { Uno } from "../simulator/boards/uno.js";
import { addDemo } from "../simulator/demo.js";
import { Simulation } from "../simulator/simulation.js";
import { describeSpi, FrameDecoder, traceTime } from "../simulator/trace.js";
import { readJson, readText, withFile } from "./files.js";
import { DiskFiles } from "./node/disk-files.js";
import { NodeStream } from "./node/node-stream.js";
import { runInRealTime } from "./node/pace.js";
import { nodeServices } from "./node/services.js";
import { listen } from "./node/sockets.js";

export interface SimOptions {
  network?: string;
  hex?: string[];
  port: number;
  data?: string;
  seed: number;
  token?: string;
  mqtt?: string;
  console?: boolean;
  setup?: boolean;
  trace?: boolean;
  traceSpi?: boolean;
  serial?: boolean;
  spiCost: number;
  loss: number;
  irq: boolean;
}

/** The flag may carry a user name and password, which the settings keep apart. */
function mqttSettings(flag: string): object {
  const url = URL.canParse(flag) ? new URL(flag) : undefined;
  const bare = url && `${url.protocol}//${url.host}${url.pathname}`;
  if (!url || !bare || !brokerOf(bare)) throw new InputError("--mqtt must look like mqtt://HOST:PORT");
  return url.username
    ? { url: bare, username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) }
    : { url: bare };
}

function watchAir(simulation: Simulation, options: SimOptions, print: (line: string) => void): void {
  const time = (): string => traceTime(simulation.timeline.nowUs);
  const decoder = new FrameDecoder(() => simulation.app.table.boards);
  if (options.trace || options.traceSpi) simulation.air.observers.add((frame) => print(decoder.line(frame)));
  if (options.traceSpi)
    simulation.masterChip.onCommand = (sent, returned) =>
      print(`${time()}  SPI     master        ${describeSpi(sent, returned)}`);
  if (!options.serial) return;
  for (const uno of simulation.unos)
    uno.onLine = (line) => {
      if (line)
        print(
          `${time()}  serial  ${printable(uno.name).padEnd(12)}  ${printable(line.replaceAll("\t", " "))}`,
        );
    };
}

/** Returns what to tell the user about the admin secret. */
function settleSecret(app: Application, { token, setup }: SimOptions): string {
  if (token === undefined && app.access.hasSecret) return "The admin secret is the stored one.";
  if (setup && app.setup.state === "open") return "Set-up is open: any Wi-Fi name will do.";
  const secret = token ?? randomBytes(12).toString("base64url");
  app.access.setSecret(secret);
  app.storage.save();
  return token === undefined ? `Admin secret: ${secret}` : "The admin secret is the one from --token.";
}

export async function sim(options: SimOptions): Promise<void> {
  const { network, hex = [], data, token } = options;
  if (token !== undefined && !isUsableSecret(token))
    throw new InputError("--token must be 1 to 128 ASCII characters, with no space at either end");
  const mqtt = options.mqtt === undefined ? undefined : mqttSettings(options.mqtt);
  const descriptions =
    network === undefined ? undefined : withFile(network, () => readNetwork(readJson(network)));
  const programs = hex.map((file) => withFile(file, () => readIntelHex(readText(file))));
  const files = data === undefined ? undefined : withFile(data, () => new DiskFiles(data));

  // No client is accepted before this function's next pause, and by then the simulation exists.
  const [server, host] = await listen(options.port, (stream, peer) =>
    simulation.app.server.accept(stream, peer),
  );
  const simulation: Simulation = new Simulation(
    {
      ...nodeServices(),
      files,
      id: createHash("sha256").update(`${os.hostname()} ${host}`).digest("hex").slice(0, 12),
      console: options.console ? new NodeStream(process.stdin, process.stdout, () => undefined) : undefined,
    },
    {
      host,
      seed: options.seed,
      spiCostUs: options.spiCost,
      hasIrqWire: options.irq,
      needsSetup: options.setup,
    },
  );
  simulation.air.lossPercent = options.loss;
  if (!descriptions && hex.length === 0) addDemo(simulation);
  for (const description of descriptions ?? []) simulation.addBoard(description);
  programs.forEach((flash, i) =>
    simulation.unos.push(new Uno(path.basename(hex[i]).replace(/(\.ino)?\.hex$/i, ""), flash, simulation)),
  );
  for (const uno of simulation.unos) uno.powerOn();
  watchAir(simulation, options, options.console ? console.error : console.log);
  simulation.onStart.push(({ log }) => {
    const show = ({ text }: { text: string }): void => console.error(printable(text));
    log.entries.forEach(show);
    log.listeners.push(show);
  });

  try {
    const app = withFile(data ?? "", () => simulation.startMaster());
    if (mqtt) app.configure(changedSettings(app.settings, { mqtt }));
    console.log(`Haklab Status is at http://${host}\n${settleSecret(app, options)}`);
  } catch (error) {
    server.close();
    throw error;
  }
  runInRealTime(simulation);
  for (const signal of ["SIGINT", "SIGTERM"])
    process.on(signal, () => {
      simulation.app.close();
      process.exit(0);
    });
}
