import { Access } from "./appliance/access.js";
import type { Device } from "./appliance/device.js";
import { defaultSettings, type Settings } from "./appliance/settings.js";
import { stateLines } from "./appliance/state-format.js";
import { Storage } from "./appliance/storage.js";
import { WifiSetup } from "./appliance/wifi-setup.js";
import type { Clock } from "./clock.js";
import { createHandler } from "./http/api.js";
import { EventStreams } from "./http/event-streams.js";
import type { Route } from "./http/router.js";
import { HttpServer } from "./http/server.js";
import { MqttBridge } from "./integrations/mqtt-bridge.js";
import { SerialConsole } from "./integrations/serial-console.js";
import { Webhooks } from "./integrations/webhooks.js";
import { Master } from "./master/master.js";
import { DEFAULT_MASTER_SETTINGS, type MasterSettings } from "./master/settings.js";
import { BoardTable } from "./network/board-table.js";
import { CommandQueue } from "./network/commands.js";
import { EventLog } from "./network/event-log.js";
import { History } from "./network/history.js";
import type { Platform } from "./platform.js";
import { messageOf } from "./text/input-error.js";

/** The whole master. Each host makes one, and hands its sockets to `server.accept`. */
export class Application {
  readonly platform: Platform;
  readonly clock: Clock;
  readonly startedAt: number;
  readonly log: EventLog;
  readonly table = new BoardTable();
  readonly storage: Storage;
  readonly device: Device;
  readonly commands: CommandQueue;
  readonly history: History;
  readonly master: Master;
  readonly access: Access;
  readonly setup: WifiSetup;
  readonly events: EventStreams;
  readonly mqtt: MqttBridge;
  readonly webhooks: Webhooks;
  readonly server: HttpServer;
  settings: Settings;
  isUploading = false;

  constructor(platform: Platform, extraRoutes: readonly Route[] = []) {
    const { clock, wires, random } = platform;
    const { table } = this;
    this.platform = platform;
    this.clock = clock;
    this.startedAt = clock.now();
    const log = (this.log = new EventLog(clock));

    const storage = (this.storage = new Storage(platform, log, () =>
      stateLines(this.settings, table, this.device),
    ));
    const stored = storage.load(table, defaultSettings());
    this.settings = stored?.settings ?? defaultSettings();
    this.device = stored?.device ?? { id: platform.id };
    const saveSoon = (): void => storage.saveSoon();
    table.listen({ boardChanged: saveSoon, boardRemoved: saveSoon });

    const commands = (this.commands = new CommandQueue(clock, table));
    this.history = new History(clock, table, this.settings.historySeconds * 1000);
    this.master = new Master({
      wires,
      clock,
      random,
      table,
      commands,
      log,
      settings: this.#masterSettings(),
    });
    this.access = new Access(platform, this.device);
    this.setup = new WifiSetup(platform, this.device, this.access, log, () => storage.save());
    this.events = new EventStreams(clock, table, log);
    this.mqtt = new MqttBridge(platform, table, commands, log);
    this.webhooks = new Webhooks(platform, table, log);
    if (platform.console) new SerialConsole(platform.console, clock, table, commands);
    this.server = new HttpServer(clock, createHandler(this, extraRoutes), (error) =>
      log.warn(`A request failed: ${messageOf(error)}`),
    );
    this.#configureIntegrations();
  }

  configure(settings: Settings): void {
    if (settings.readingNeedsSecret && !this.settings.readingNeedsSecret) this.events.dropAll();
    this.settings = settings;
    this.master.configure(this.#masterSettings());
    this.history.configure(settings.historySeconds * 1000);
    this.#configureIntegrations();
    this.storage.saveSoon();
  }

  /** For a host that stops in good order. */
  close(): void {
    this.storage.flush();
    this.server.close();
    this.mqtt.close();
  }

  #masterSettings(): MasterSettings {
    const { pollMs, interruptPollMs, minChannel, maxChannel, joining } = this.settings;
    const powerDbm =
      this.settings.powerDbm ?? this.platform.defaults?.powerDbm ?? DEFAULT_MASTER_SETTINGS.powerDbm;
    return { pollMs, interruptPollMs, minChannel, maxChannel, joining, powerDbm };
  }

  #configureIntegrations(): void {
    this.mqtt.configure(this.settings.mqtt, this.device.id);
    this.webhooks.configure(this.settings.webhooks);
  }
}
