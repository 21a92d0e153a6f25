import { Fields } from "../text/fields.js";

export const SPACEAPI_SENSOR_TYPES = Object.freeze([
  "temperature",
  "humidity",
  "barometer",
  "carbondioxide",
  "power_consumption",
  "people_now_present",
  "door_locked",
] as const);

export interface SensorChoice {
  /** A board's id, and a sensor's name on it. */
  board: string;
  sensor: string;
}

export interface SpaceApiSensor extends SensorChoice {
  type: (typeof SPACEAPI_SENSOR_TYPES)[number];
  location: string;
  invert: boolean;
}

export interface SpaceApiSettings {
  space: string;
  url: string;
  logo: string;
  email: string;
  address: string;
  lat: number | null;
  lon: number | null;
  /** The space is open while this is true, or false if inverted. */
  door: (SensorChoice & { invert: boolean }) | null;
  sensors: SpaceApiSensor[];
}

export const MAX_SPACEAPI_SENSORS = 8;
const TOP_NAMES = Object.freeze([
  "space",
  "url",
  "logo",
  "email",
  "address",
  "lat",
  "lon",
  "door",
  "sensors",
]);
const DOOR_NAMES = Object.freeze(["board", "sensor", "invert"]);
const SENSOR_NAMES = Object.freeze([...DOOR_NAMES, "type", "location"]);
export const SPACEAPI_NAMES = Object.freeze([...TOP_NAMES, ...SENSOR_NAMES]);

export function readSensorChoice(fields: Fields): SensorChoice {
  return {
    board: fields.text("board", 64) || fields.missing("board"),
    sensor: fields.text("sensor", 64) || fields.missing("sensor"),
  };
}

function readDoor(fields: Fields): SensorChoice & { invert: boolean } {
  return { ...readSensorChoice(fields), invert: fields.boolean("invert") ?? false };
}

function readSensor(value: unknown, path: string): SpaceApiSensor {
  const fields = new Fields(value, path, SENSOR_NAMES);
  return {
    ...readDoor(fields),
    type: fields.choice("type", SPACEAPI_SENSOR_TYPES) ?? fields.missing("type"),
    location: fields.text("location", 48) ?? "",
  };
}

export function readSpaceApi(value: unknown, path: string, current?: SpaceApiSettings): SpaceApiSettings {
  const fields = new Fields(value, path, TOP_NAMES);
  const text = (name: "space" | "url" | "logo" | "email" | "address"): string =>
    fields.text(name, 128) ?? current?.[name] ?? "";
  const degrees = (name: "lat" | "lon", max: number): number | null =>
    (fields.has(name) ? fields.number(name, -max, max) : current?.[name]) ?? null;
  const door = fields.any("door");
  return {
    space: text("space"),
    url: text("url"),
    logo: text("logo"),
    email: text("email"),
    address: text("address"),
    lat: degrees("lat", 90),
    lon: degrees("lon", 180),
    door:
      door !== undefined
        ? readDoor(new Fields(door, fields.pathOf("door"), DOOR_NAMES))
        : fields.has("door")
          ? null
          : (current?.door ?? null),
    sensors: fields.list("sensors", MAX_SPACEAPI_SENSORS, readSensor) ?? current?.sensors ?? [],
  };
}
