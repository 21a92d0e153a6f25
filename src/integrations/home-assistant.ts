import type { Board } from "../network/board.js";
import { commandLimits } from "../network/commands.js";
import { fitsKind, kindOf } from "../network/kinds.js";
import type { Point } from "../network/point.js";
import { isInteger, MAX_TEXT_BYTES, rangeOf } from "../network/values.js";
import { jsonHead } from "../text/json.js";
import { VERSION } from "../version.js";
import type { Topics } from "./mqtt-topics.js";

/** Made afresh each time: on XS, JSON.stringify throws for an object that was preloaded into flash. */
function origin(): object {
  return { name: "Haklab Status", sw_version: VERSION };
}

export function platformOf(point: Point): string {
  if (!point.isActuator) return point.type === "bool" ? "binary_sensor" : "sensor";
  const { type } = commandLimits(point);
  return type === "bool" ? "switch" : type === "text" ? "text" : "number";
}

/** Home Assistant refuses a device class whose unit it does not know, so that goes without one. */
function particulars(point: Point, platform: string): object {
  const kind = kindOf(point);
  const { unit, type } = point;
  switch (platform) {
    case "binary_sensor":
      return { device_class: ["door", "window", "motion", "lock"].includes(kind) ? kind : undefined };
    case "number":
      return { ...rangeOf(point.description), step: isInteger(type) ? 1 : 0.001, unit_of_measurement: unit };
    case "text":
      return { max: MAX_TEXT_BYTES, command_template: "{{ value | to_json }}" };
    case "switch":
      return {};
    default:
      if (type === "text") return {};
      return {
        device_class: fitsKind(kind, unit) ? (kind === "co2" ? "carbon_dioxide" : kind) : undefined,
        state_class: kind === "energy" ? "total_increasing" : "measurement",
        unit_of_measurement: unit,
      };
  }
}

function component(topics: Topics, point: Point): object {
  const { board, key } = point;
  const platform = platformOf(point);
  // A stock actuator has no state to report, and without one Home Assistant assumes that commands work.
  const hasState = !(point.isActuator && board.firmware === "stock");
  return {
    platform,
    name: point.settings.label ?? point.name,
    unique_id: `${topics.masterId}/${board.id}/${key}`,
    state_topic: hasState ? topics.state(board.id, key) : undefined,
    command_topic: point.isActuator ? topics.command(board.id, key) : undefined,
    ...particulars(point, platform),
  };
}

/**
 * A board's device-discovery message. `removed` lists the key and platform of entities to withdraw.
 * It is put together as text, since XS never frees a property name.
 */
export function boardDiscovery(
  topics: Topics,
  board: Board,
  removed: readonly (readonly string[])[] = [],
): string {
  const head = jsonHead({
    device: {
      identifiers: [topics.deviceId(board.id)],
      name: board.name,
      model: `Haklab ${board.firmware} board`,
      via_device: topics.deviceId(),
    },
    origin: origin(),
    availability: [{ topic: topics.status() }, { topic: topics.status(board.id) }],
    availability_mode: "all",
  });
  const members = removed.map(([key, platform]) => `"${key}":{"platform":"${platform}"}`);
  for (const point of board.points)
    if (!removed.some(([key]) => key === point.key))
      members.push(`"${point.key}":${JSON.stringify(component(topics, point))}`);
  return `{${head}"components":{${members.join()}}}`;
}

export function masterDiscovery(topics: Topics): string {
  return JSON.stringify({
    device: {
      identifiers: [topics.deviceId()],
      name: "Haklab Status",
      model: "nRF24 gateway",
      sw_version: VERSION,
    },
    origin: origin(),
    components: {
      status: {
        platform: "binary_sensor",
        name: "Status",
        unique_id: `${topics.masterId}/status`,
        device_class: "connectivity",
        entity_category: "diagnostic",
        state_topic: topics.status(),
        payload_on: "online",
        payload_off: "offline",
      },
    },
  });
}
