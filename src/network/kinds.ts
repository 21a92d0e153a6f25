import type { Point } from "./point.js";
import { type Kind, KINDS } from "./values.js";

/** The units that say what is measured. Each is also one that Home Assistant accepts for it. */
const UNITS: Readonly<Partial<Record<Kind, string>>> = Object.freeze({
  temperature: "°C °F K",
  pressure: "Pa hPa kPa mbar bar psi",
  co2: "ppm",
  illuminance: "lx",
  distance: "mm cm m km in ft",
  voltage: "V mV",
  current: "A mA",
  power: "W kW",
  energy: "Wh kWh",
  humidity: "%",
  battery: "%",
});

export function fitsKind(kind: Kind, unit: string | undefined): boolean {
  return unit !== undefined && UNITS[kind]?.split(" ").includes(unit) === true;
}

/** The board's word for it. Stock boards send none, so the name and the owner's unit are the next best. */
export function kindOf(point: Point): Kind {
  if (point.kind || point.isActuator) return point.kind;
  const name = point.name.toLowerCase();
  if (point.type === "bool")
    return (["door", "window", "motion"] as const).find((kind) => name.includes(kind)) ?? "";
  const { unit } = point;
  if (unit === "%") return name.includes("hum") ? "humidity" : name.includes("bat") ? "battery" : "";
  if (unit === "ppm" && !name.includes("co2")) return "";
  return KINDS.find((kind) => fitsKind(kind, unit)) ?? "";
}
