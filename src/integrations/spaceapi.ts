import type { Application } from "../application.js";
import type { Point } from "../network/point.js";
import { type SensorChoice, SPACEAPI_SENSOR_TYPES, type SpaceApiSensor } from "./spaceapi-settings.js";

/** The units that the schema allows. The first is assumed for a sensor that has none. */
const UNITS = Object.freeze({
  temperature: "°C °F K",
  humidity: "%",
  barometer: "hPa",
  carbondioxide: "ppm",
  power_consumption: "W VA",
});

/** An offline board's last value is not the present state. */
function livePoint({ table }: Application, choice: SensorChoice): Point | undefined {
  const point = table.find(choice.board)?.point(choice.sensor);
  return point?.board.online && point.value !== null && point.type !== "text" ? point : undefined;
}

function sensorEntry(app: Application, sensor: SpaceApiSensor): object[] {
  const point = livePoint(app, sensor);
  if (!point) return [];
  const { type, invert } = sensor;
  const common = { location: sensor.location || point.board.name, name: point.settings.label ?? point.name };
  const value = Number(point.value);
  if (type === "door_locked") return [{ value: (value !== 0) !== invert, ...common }];
  if (type === "people_now_present") return value >= 0 ? [{ value: Math.round(value), ...common }] : [];
  const allowed = UNITS[type].split(" ");
  const unit = point.unit ?? allowed[0];
  return allowed.includes(unit) ? [{ value, unit, ...common }] : [];
}

/** When the door last changed, if the history saw it and the time is known. */
function lastChange(app: Application, door: Point): number | undefined {
  const pairs = app.history.samples(door);
  const unixTime = app.platform.unixTime();
  if (
    door.type !== "bool" ||
    unixTime === undefined ||
    pairs.length < 4 ||
    Number.isNaN(pairs[pairs.length - 3])
  )
    return undefined;
  return Math.floor((unixTime - pairs[pairs.length - 2]) / 1000);
}

/** SpaceAPI v15. What is not known is left out. */
export function spaceApi(app: Application): object {
  const { space, url, logo, email, address, lat, lon, door, sensors } = app.settings.spaceapi;
  const doorPoint = door && livePoint(app, door);
  const position = lat !== null && lon !== null ? { lat, lon } : undefined;
  const groups = SPACEAPI_SENSOR_TYPES.map(
    (type) =>
      [type, sensors.flatMap((sensor) => (sensor.type === type ? sensorEntry(app, sensor) : []))] as const,
  ).filter(([, entries]) => entries.length > 0);
  return {
    api_compatibility: ["15"],
    space: space || "Haklab Status",
    logo,
    url,
    location: address || position ? { address: address || undefined, ...position } : undefined,
    contact: { email: email || undefined },
    state: doorPoint
      ? { open: Boolean(doorPoint.value) !== door.invert, lastchange: lastChange(app, doorPoint) }
      : undefined,
    sensors: groups.length > 0 ? Object.fromEntries(groups) : undefined,
  };
}
