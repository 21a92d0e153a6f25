import { Fields } from "../text/fields.js";
import { parseUrl, type Url } from "../text/url.js";
import { readSensorChoice, type SensorChoice } from "./spaceapi-settings.js";
import { fillTemplate, type Format, FORMATS, PLACEHOLDERS, unknownPlaceholder } from "./webhook-template.js";

export interface Webhook extends SensorChoice {
  name: string;
  holdSeconds: number;
  method: string;
  /** Empty after a restore on another master, as backups hold no secrets. Nothing is sent then. */
  url: string;
  authorization: string;
  format: Format;
  body: string;
  /** What `{{state}}` says for an on/off sensor. */
  onText: string;
  offText: string;
}

export const MAX_WEBHOOKS = 4;
export const WEBHOOK_NAMES = Object.freeze([
  "name",
  "board",
  "sensor",
  "holdSeconds",
  "method",
  "url",
  "hasUrl",
  "authorization",
  "hasAuthorization",
  "format",
  "body",
  "onText",
  "offText",
]);
const DEFAULT_BODIES = Object.freeze({
  json: '{"board":"{{board}}","sensor":"{{sensor}}","value":{{value}}}',
  form: "board={{board}}&sensor={{sensor}}&value={{value}}",
  text: "{{board}} {{sensor}}: {{state}}",
});

/** A placeholder cannot stand in the host, so no value can redirect a request. */
export function webhookUrl(url: string): Url | undefined {
  return parseUrl(url, [
    ["http", 80],
    ["https", 443],
  ]);
}

function checkTemplates(fields: Fields, hook: Webhook): void {
  for (const field of ["url", "body"] as const) {
    const unknown = unknownPlaceholder(hook[field]);
    if (unknown) fields.fail(field, `holds ${unknown}; the placeholders are ${PLACEHOLDERS.join(", ")}`);
  }
  if (hook.format !== "json") return;
  try {
    JSON.parse(
      fillTemplate(hook.body, "json", { board: "", sensor: "", value: "", state: "", unit: "", time: "" }),
    );
  } catch {
    fields.fail("body", "is not valid JSON");
  }
}

/** Secrets that are left out are kept from the webhook of the same name in `current`. */
export function readWebhook(value: unknown, path: string, current: readonly Webhook[]): Webhook {
  const fields = new Fields(value, path, WEBHOOK_NAMES);
  const name = fields.text("name", 32) || fields.missing("name");
  const before = current.find((hook) => hook.name === name);
  const url =
    fields.text("url", 256)?.trim() ?? before?.url ?? (fields.has("hasUrl") ? "" : fields.missing("url"));
  if (url && !webhookUrl(url))
    fields.fail("url", "must look like https://HOST/PATH, in ASCII and without spaces");
  // A token never follows a change of URL, which would reveal it.
  const authorization =
    fields.text("authorization", 256)?.trim() ?? (url === before?.url ? before.authorization : "");
  if (/[^ -~]/.test(authorization)) fields.fail("authorization", "must be one line of ASCII");
  const format = fields.choice("format", FORMATS) ?? "json";
  const hook = {
    name,
    ...readSensorChoice(fields),
    holdSeconds: fields.number("holdSeconds", 0, 86_400) ?? 600,
    method: (fields.choice("method", ["post", "put", "get"]) ?? "post").toUpperCase(),
    url,
    authorization,
    format,
    body: fields.text("body", 512) || DEFAULT_BODIES[format],
    onText: fields.text("onText", 64) ?? "open",
    offText: fields.text("offText", 64) ?? "closed",
  };
  checkTemplates(fields, hook);
  return hook;
}
