import { Application } from "../../src/application.js";
import type { Files, Platform, UpdateSlot } from "../../src/platform.js";
import type { Uno } from "./boards/uno.js";
import { controlRoutes } from "./controls.js";
import { MemoryFiles } from "./platform/memory-files.js";
import { SimulatedWifi } from "./platform/simulated-wifi.js";
import { type Processor, World, type WorldOptions } from "./world.js";

/** What the simulator needs from the machine that it runs on. */
export type HostServices = Pick<Platform, "sha256" | "dashboard" | "connect" | "connectMqtt"> &
  Partial<Pick<Platform, "files" | "console" | "unixTime" | "id" | "heapBytes">>;

export interface SimulationOptions extends WorldOptions {
  /** The host and port at which the master is reached. */
  host?: string;
  secret?: string;
  /** Start as a new ESP32 does: with no Wi-Fi credentials. */
  needsSetup?: boolean;
}

/** The size of an application partition in hosts/esp32/partitions.csv. */
const UPDATE_SLOT_BYTES = 0x1d0000;

/** The whole application in a simulated world. */
export class Simulation extends World {
  readonly files: Files;
  readonly wifi: SimulatedWifi;
  readonly unos: Uno[] = [];
  /** Told of each start of the master. */
  readonly onStart: ((app: Application) => void)[] = [];
  isButtonDown = false;
  /** The size of the last firmware image that was accepted. The simulator does not run it. */
  installedBytes = 0;
  readonly #services: HostServices;
  readonly #options: SimulationOptions;
  #running: { app: Application; processor: Processor } | undefined;

  constructor(services: HostServices, options: SimulationOptions = {}) {
    super(options);
    this.#services = services;
    this.#options = options;
    this.files = services.files ?? new MemoryFiles();
    this.wifi = new SimulatedWifi(this.timeline, options.host ?? "127.0.0.1");
  }

  get app(): Application {
    return this.#current.app;
  }

  get processor(): Processor {
    return this.#current.processor;
  }

  startMaster(): Application {
    this.cutMasterPower();
    const processor = this.startProcessor();
    const { secret, needsSetup } = this.#options;
    const platform: Platform = {
      id: "000000000000",
      unixTime: () => undefined,
      heapBytes: () => undefined,
      ...this.#services,
      clock: processor.clock,
      wires: processor.wires,
      random: processor.random,
      files: this.files,
      wifi: this.wifi,
      isButtonDown: () => this.isButtonDown,
      updateSlot: this.#updateSlot(),
      restart: () => {
        this.app.close();
        this.startMaster();
      },
      defaults: needsSetup ? undefined : { wifi: { ssid: "simulated", password: "" }, secret },
    };
    const app = new Application(platform, controlRoutes(this));
    this.#running = { app, processor };
    for (const listener of this.onStart) listener(app);
    return app;
  }

  /** Stops the master dead. With `radioToo`, its radio forgets its settings as well. */
  cutMasterPower(radioToo = false): void {
    this.stopProcessor();
    this.wifi.connect(undefined);
    this.wifi.closeAccessPoint();
    if (radioToo) this.masterChip.brownOut();
  }

  get #current(): { app: Application; processor: Processor } {
    if (!this.#running) throw new Error("the master has not been started");
    return this.#running;
  }

  #updateSlot(): UpdateSlot {
    const open: UpdateSlot["open"] = () => {
      let bytes = 0;
      return {
        write: ({ length }) => {
          bytes += length;
        },
        commit: () => {
          this.installedBytes = bytes;
        },
        close: () => undefined,
      };
    };
    return { chipId: 0, size: UPDATE_SLOT_BYTES, open };
  }
}
