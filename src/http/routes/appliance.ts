import { readSecret } from "../../appliance/access.js";
import { MAX_BACKUP_BYTES, Restore } from "../../appliance/restore.js";
import { FirmwareUpdate } from "../../appliance/firmware-update.js";
import { changedSettings, SETTING_NAMES, withoutSecrets } from "../../appliance/settings.js";
import { stateLines } from "../../appliance/state-format.js";
import { readCredentials } from "../../appliance/wifi-setup.js";
import { failure, HttpError, json, JSON_TYPE, type Response } from "../messages.js";
import { type Call, fieldsBody, jsonBody, type Result, route } from "../router.js";

/** Time for the answer to leave. */
const RESTART_DELAY_MS = 1000;

/** A change is reported as made only when it would survive a power cut. */
export function replyOnceSaved({ app, reply }: Call, response: Response): undefined {
  app.storage.save((problem) =>
    reply(problem ? failure(500, `the change applies until the next restart, but ${problem}`) : response),
  );
  return undefined;
}

function finishSetup(call: Call): Result {
  const { setup } = call.app;
  const check = (): void => {
    if (setup.state !== "open")
      throw new HttpError(
        setup.state === "trying" ? 409 : 403,
        setup.state === "trying"
          ? "the master is trying a network already"
          : "set-up is finished; hold the BOOT button for 5 s to start it again",
      );
  };
  check();
  // A form on another site cannot send this type.
  if (!call.request.headers.get("content-type")?.startsWith("application/json"))
    throw new HttpError(415, "send this as application/json");
  return fieldsBody(call, ["ssid", "password", "secret"], (fields) => {
    check();
    setup.tryNetwork(readCredentials(fields), readSecret(fields));
    return json({ state: setup.state }, 202);
  });
}

/** One upload at a time: they share a staging file or the spare partition. */
function upload(
  { app }: Call,
  maxBytes: number,
  start: () => Restore | FirmwareUpdate,
  finish: () => void,
): Result {
  if (app.isUploading) throw new HttpError(409, "another upload is under way");
  const target = start();
  app.isUploading = true;
  const abort = (): void => {
    app.isUploading = false;
    target.close();
  };
  return {
    maxBytes,
    isUpload: true,
    write: (bytes) => target.write(bytes),
    abort,
    end: () => {
      try {
        target.finish();
      } finally {
        abort();
      }
      finish();
    },
  };
}

export const APPLIANCE_ROUTES = Object.freeze([
  route("GET /api/settings", "admin", ({ app }) => json(withoutSecrets(app.settings))),
  route("PATCH /api/settings", "admin", (call) =>
    jsonBody(call, SETTING_NAMES, (body) => {
      call.app.configure(changedSettings(call.app.settings, body));
      return replyOnceSaved(call, json(withoutSecrets(call.app.settings)));
    }),
  ),
  route("PUT /api/joining", "admin", (call) =>
    fieldsBody(call, ["open"], (fields) => {
      const open = fields.boolean("open") ?? fields.missing("open");
      call.app.configure({ ...call.app.settings, joining: open });
      return replyOnceSaved(call, json({ open }));
    }),
  ),
  route("PUT /api/secret", "admin", (call) =>
    fieldsBody(call, ["secret"], (fields) => {
      call.app.access.setSecret(readSecret(fields));
      call.app.events.dropAll();
      return replyOnceSaved(call, { status: 204 });
    }),
  ),
  route("PUT /api/wifi", "admin", (call) =>
    fieldsBody(call, ["ssid", "password"], (fields) => {
      call.app.setup.tryNetwork(readCredentials(fields));
      return json({ state: "trying" }, 202);
    }),
  ),
  route("GET /api/setup", "public", ({ app }) => {
    const { state, error, portalHost } = app.setup;
    const isOnPortal = portalHost !== undefined || state === "done";
    return json({
      state,
      error: (isOnPortal && error) || null,
      address: (state === "done" && app.platform.wifi.address) || null,
    });
  }),
  route("POST /api/setup", "public", finishSetup),
  route("GET /api/backup", "admin", ({ app }) => ({
    status: 200,
    type: JSON_TYPE,
    headers: ['Content-Disposition: attachment; filename="haklab-backup.json"'],
    body: stateLines(withoutSecrets(app.settings), app.table),
  })),
  route("POST /api/restore", "admin", (call) =>
    upload(
      call,
      MAX_BACKUP_BYTES,
      () => new Restore(call.app),
      () => replyOnceSaved(call, json({ boards: call.app.table.boards.length })),
    ),
  ),
  route("POST /api/firmware", "admin", (call) => {
    const { platform, storage, clock, log } = call.app;
    return upload(
      call,
      platform.updateSlot.size,
      () => new FirmwareUpdate(platform),
      () => {
        log.info("New firmware is installed. Restarting.");
        call.reply(json({ restarting: true }));
        storage.save(() => clock.timer(platform.restart).start(RESTART_DELAY_MS));
      },
    );
  }),
]);
