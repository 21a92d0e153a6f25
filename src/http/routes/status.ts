import type { Application } from "../../application.js";
import type { MqttStatus } from "../../integrations/mqtt-bridge.js";
import type { MasterState } from "../../master/master.js";
import { SCAN_PASSES } from "../../master/scan.js";
import { MAX_BOARDS } from "../../network/board-table.js";
import { jsonList } from "../../text/json.js";
import { VERSION } from "../../version.js";
import { json, jsonStream } from "../messages.js";
import { route } from "../router.js";
import { ageOf, logView } from "../views.js";

export interface StatusView {
  version: string;
  id: string;
  uptimeMs: number;
  time: string | null;
  heapBytes: number | null;
  radio: {
    state: MasterState;
    /** The last one, even if it is over. */
    fault: { code: string; message: string; ageMs: number | null } | null;
    resets: number;
    fifoFlushes: number;
    lostInterrupts: number;
  };
  boards: { known: number; online: number; limit: number };
  joining: {
    open: boolean;
    refusals: number;
    lastRefusal: { name: string; reason: string; ageMs: number | null } | null;
  };
  wifi: { address: string | null; error: string | null };
  storage: { problem: string | null };
  mqtt: MqttStatus;
}

export interface SpectrumView {
  scanning: boolean;
  ageMs: number | null;
  samples: number;
  minChannel: number;
  maxChannel: number;
  /** Indexed by channel. */
  busyPercent: number[];
  boards: { id: string; name: string; channel: number }[];
}

function statusView(app: Application): StatusView {
  const { master, table, platform } = app;
  const { lastFault, lastFaultAt, resets } = master.health;
  const { refusals, lastRefusal } = master.admission;
  const now = app.clock.now();
  const unixTime = platform.unixTime();
  return {
    version: VERSION,
    id: app.device.id,
    uptimeMs: Math.round(now - app.startedAt),
    time: unixTime === undefined ? null : new Date(unixTime).toISOString(),
    heapBytes: platform.heapBytes() ?? null,
    radio: {
      state: master.state,
      fault: lastFault
        ? { code: lastFault.code, message: lastFault.message, ageMs: ageOf(lastFaultAt, now) }
        : null,
      resets,
      ...master.counters,
    },
    boards: {
      known: table.boards.length,
      online: table.boards.filter((board) => board.online).length,
      limit: MAX_BOARDS,
    },
    joining: {
      open: app.settings.joining,
      refusals,
      lastRefusal: lastRefusal
        ? { name: lastRefusal.name, reason: lastRefusal.reason, ageMs: ageOf(lastRefusal.at, now) }
        : null,
    },
    wifi: { address: platform.wifi.address ?? null, error: app.setup.error ?? null },
    storage: { problem: app.storage.problem ?? null },
    mqtt: app.mqtt.status,
  };
}

function spectrumPieces({ master, table, settings, clock }: Application): Generator<string, void> {
  const { busyPercent, scannedAt } = master.channels;
  const head =
    `"scanning":${master.state === "scanning"},"ageMs":${String(ageOf(scannedAt, clock.now()))},"samples":${SCAN_PASSES},` +
    `"minChannel":${settings.minChannel},"maxChannel":${settings.maxChannel},"busyPercent":[${busyPercent.join()}],`;
  return jsonList(
    "boards",
    table.boards,
    ({ id, name, channel }) => JSON.stringify({ id, name, channel }),
    head,
  );
}

export const STATUS_ROUTES = Object.freeze([
  route("GET /", "public", ({ app }) => ({
    status: 200,
    type: "text/html; charset=utf-8",
    headers: [
      "Content-Encoding: gzip",
      "Content-Security-Policy: default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; form-action 'none'; frame-ancestors 'none'",
    ],
    body: app.platform.dashboard,
  })),
  route("GET /api/status", "read", ({ app }) => json(statusView(app))),
  route("GET /api/spectrum", "read", ({ app }) => jsonStream(spectrumPieces(app))),
  route("POST /api/rescan", "admin", ({ app }) => {
    app.master.rescan();
    return json({ scanning: true }, 202);
  }),
  route("GET /api/log", "read", ({ app }) =>
    jsonStream(
      jsonList("log", [...app.log.entries], (entry) => JSON.stringify(logView(entry, app.clock.now()))),
    ),
  ),
  route("GET /api/events", "read", ({ app }) => ({
    status: 200,
    type: "text/event-stream; charset=utf-8",
    body: app.events.subscribe(),
  })),
]);
