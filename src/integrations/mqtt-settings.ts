import { Fields } from "../text/fields.js";
import { parseUrl, type Url } from "../text/url.js";

export interface MqttSettings {
  /** Empty turns MQTT off. */
  url: string;
  username: string;
  password: string;
  /** Empty turns Home Assistant discovery off. */
  discoveryPrefix: string;
}

export const MQTT_NAMES = Object.freeze(["url", "username", "password", "hasPassword", "discoveryPrefix"]);

export function brokerOf(url: string): Url | undefined {
  const parsed = parseUrl(url, [["mqtt", 1883]]);
  return parsed?.path === "/" ? parsed : undefined;
}

export function readMqtt(value: unknown, path: string, current?: MqttSettings): MqttSettings {
  const fields = new Fields(value, path, MQTT_NAMES);
  const url = fields.text("url", 128)?.trim() ?? current?.url ?? "";
  if (url && !brokerOf(url))
    fields.fail("url", "must look like mqtt://HOST:PORT; the user name and password have their own fields");
  const discoveryPrefix = fields.text("discoveryPrefix", 48) ?? current?.discoveryPrefix ?? "homeassistant";
  if (!/^([\w-]+(\/[\w-]+)*)?$/.test(discoveryPrefix))
    fields.fail("discoveryPrefix", "must be letters, digits, _, - and /");
  return {
    url,
    username: fields.text("username", 64) ?? current?.username ?? "",
    // A password never follows a change of broker, or a change of URL would reveal it.
    password: fields.text("password", 128) ?? (url === current?.url ? current.password : ""),
    discoveryPrefix,
  };
}
