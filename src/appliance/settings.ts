import { POWERS_DBM } from "../../drivers/nrf24/configuration.js";
import { type MqttSettings, MQTT_NAMES, readMqtt } from "../integrations/mqtt-settings.js";
import { readSpaceApi, SPACEAPI_NAMES, type SpaceApiSettings } from "../integrations/spaceapi-settings.js";
import { MAX_WEBHOOKS, readWebhook, type Webhook, WEBHOOK_NAMES } from "../integrations/webhook-settings.js";
import { isAllowed } from "../master/channel-plan.js";
import { DEFAULT_MASTER_SETTINGS, type MasterSettings } from "../master/settings.js";
import type { PointSettings } from "../network/point.js";
import { UNIT_BYTES } from "../protocol/extended.js";
import { Fields } from "../text/fields.js";
import { InputError } from "../text/input-error.js";
import { encodeUtf8 } from "../text/utf8.js";

export interface Settings extends Omit<MasterSettings, "powerDbm"> {
  /** Null leaves it to the build. */
  powerDbm: MasterSettings["powerDbm"] | null;
  historySeconds: number;
  readingNeedsSecret: boolean;
  mqtt: MqttSettings;
  spaceapi: SpaceApiSettings;
  webhooks: Webhook[];
}

const TOP_NAMES = Object.freeze([
  "pollMs",
  "interruptPollMs",
  "minChannel",
  "maxChannel",
  "joining",
  "powerDbm",
  "historySeconds",
  "readingNeedsSecret",
  "mqtt",
  "spaceapi",
  "webhooks",
]);
export const SETTING_NAMES = Object.freeze([
  ...TOP_NAMES,
  ...MQTT_NAMES,
  ...SPACEAPI_NAMES,
  ...WEBHOOK_NAMES,
]);
export const POINT_SETTING_NAMES = Object.freeze(["label", "unit", "pollMs"]);

const Interval = Object.freeze({ min: 10, max: 3_600_000 });
const MAX_SETTINGS_BYTES = 6000;
const LABEL_BYTES = 32;

export function defaultSettings(): Settings {
  return {
    ...DEFAULT_MASTER_SETTINGS,
    powerDbm: null,
    historySeconds: 60,
    readingNeedsSecret: false,
    mqtt: readMqtt({}, "mqtt"),
    spaceapi: readSpaceApi({}, "spaceapi"),
    webhooks: [],
  };
}

/** `current` with the fields of `changes`. Throws an InputError that names the field. */
export function changedSettings(current: Settings, changes: unknown): Settings {
  const fields = new Fields(changes, "", TOP_NAMES);
  const next: Settings = {
    pollMs: fields.integer("pollMs", Interval.min, Interval.max) ?? current.pollMs,
    interruptPollMs: fields.integer("interruptPollMs", Interval.min, Interval.max) ?? current.interruptPollMs,
    minChannel: fields.integer("minChannel", 0, 125) ?? current.minChannel,
    maxChannel: fields.integer("maxChannel", 0, 125) ?? current.maxChannel,
    joining: fields.boolean("joining") ?? current.joining,
    powerDbm: fields.has("powerDbm") ? (fields.choice("powerDbm", POWERS_DBM) ?? null) : current.powerDbm,
    historySeconds: fields.integer("historySeconds", 1, 86_400) ?? current.historySeconds,
    readingNeedsSecret: fields.boolean("readingNeedsSecret") ?? current.readingNeedsSecret,
    mqtt: readMqtt(fields.any("mqtt") ?? {}, "mqtt", current.mqtt),
    spaceapi: readSpaceApi(fields.any("spaceapi") ?? {}, "spaceapi", current.spaceapi),
    webhooks:
      fields.list("webhooks", MAX_WEBHOOKS, (item, path) => readWebhook(item, path, current.webhooks)) ??
      current.webhooks,
  };
  const { minChannel, maxChannel, webhooks } = next;
  if (![0, 1, 2, 3].some((step) => isAllowed(minChannel + step, next)))
    fields.fail(
      "minChannel",
      `${minChannel} to maxChannel ${maxChannel} holds no channel that is clear of 10 and 20`,
    );
  webhooks.forEach(({ name }, i) => {
    if (webhooks.findIndex((other) => other.name === name) < i)
      fields.fail(`webhooks[${i}].name`, "is a duplicate");
  });
  if (encodeUtf8(JSON.stringify(next)).length > MAX_SETTINGS_BYTES)
    throw new InputError(`the settings are over ${MAX_SETTINGS_BYTES} bytes in all; shorten the webhooks`);
  return next;
}

/** For answers and backups. Sent back as they are, they leave the secrets in place. */
export function withoutSecrets(settings: Settings): object {
  const { password, ...mqtt } = settings.mqtt;
  return {
    ...settings,
    mqtt: { ...mqtt, hasPassword: password !== "" },
    // A Slack or ntfy URL is itself the secret.
    webhooks: settings.webhooks.map(({ url, authorization, ...hook }) => ({
      ...hook,
      hasUrl: url !== "",
      hasAuthorization: authorization !== "",
    })),
  };
}

/** Null or an empty string goes back to the default. */
export function readPointSettings(fields: Fields, current: PointSettings): PointSettings {
  return {
    label: fields.has("label") ? fields.text("label", LABEL_BYTES) || undefined : current.label,
    unit: fields.has("unit") ? fields.text("unit", UNIT_BYTES) || undefined : current.unit,
    pollMs: fields.has("pollMs") ? fields.integer("pollMs", Interval.min, Interval.max) : current.pollMs,
  };
}
