import { MAX_POINTS_PER_BOARD } from "../network/board-table.js";
import type { PointDescription } from "../network/point.js";
import {
  isNumeric,
  KINDS,
  type Limits,
  rangeOf,
  TYPES,
  type Value,
  valueProblem,
} from "../network/values.js";
import { UNIT_BYTES } from "../protocol/extended.js";
import { FRAME_BYTES, NAME_BYTES } from "../protocol/frame.js";
import { Fields, quote } from "../text/fields.js";
import { InputError } from "../text/input-error.js";
import { pinName, readPin } from "./pins.js";
import { type Recipe, RECIPE_NAMES, type RecipeName, recipeOf } from "./recipes.js";

export interface Part extends PointDescription {
  /** What a sensor reports until it has code; an actuator's value at power-on. */
  value: Value;
  recipe?: RecipeName;
  pin?: number;
  echoPin?: number;
  isInverted: boolean;
  /** For the simulator: a reply's exact bytes, and how long a reading takes. */
  raw?: Uint8Array;
  slowMs: number;
}

export interface BoardDescription {
  name: string;
  firmware: "stock" | "generated";
  /** Sensors, then actuators. */
  parts: Part[];
}

const MAX_NETWORK_BOARDS = 128;
const COMMON_FIELDS = ["name", "type", "unit", "kind", "value", "recipe", "pin", "invert"];
const SENSOR_FIELDS = [...COMMON_FIELDS, "interrupt", "echoPin", "raw", "slowMs"];
const ACTUATOR_FIELDS = [...COMMON_FIELDS, "min", "max"];

function readName(fields: Fields): string {
  const name = fields.text("name", NAME_BYTES) ?? fields.missing("name");
  return name.trim() ? name : fields.fail("name", "is empty");
}

function readRaw(fields: Fields): Uint8Array | undefined {
  const digits = fields.text("raw", 4 * FRAME_BYTES)?.replace(/\s/g, "");
  if (digits === undefined) return undefined;
  if (!/^([0-9a-f]{2}){1,32}$/i.test(digits))
    fields.fail("raw", `must be 1 to 32 bytes in hex, not ${quote(digits)}`);
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

function readValue(fields: Fields, name: string, limits: Limits, textBytes?: number): Value | undefined {
  let value = fields.any(name);
  if (value === undefined) return undefined;
  if (limits.type === "bool" && (value === 0 || value === 1)) value = value === 1;
  const problem = valueProblem(limits, value, textBytes);
  return problem ? fields.fail(name, `must be ${problem}, not ${quote(value)}`) : (value as Value);
}

function readLimits(fields: Fields, recipe: Recipe | undefined): Limits {
  const type =
    fields.choice("type", TYPES) ??
    recipe?.type ??
    fields.fail("type", `is missing; use one of ${TYPES.join(", ")}, or a recipe`);
  if (recipe && type !== recipe.type)
    fields.fail("type", `must be ${recipe.type} for this recipe, or left out`);
  const widest = { type, min: recipe?.range?.[0], max: recipe?.range?.[1] };
  const given = ["min", "max"].find((name) => fields.any(name) !== undefined);
  if (!given) return widest;
  if (!isNumeric(type)) fields.fail(given, `does not apply to the type ${type}`);
  const min = (readValue(fields, "min", widest) ?? rangeOf(widest).min) as number;
  const max = (readValue(fields, "max", { ...widest, min }) ?? rangeOf(widest).max) as number;
  return { type, min, max };
}

function readPart(
  value: unknown,
  path: string,
  index: number,
  isActuator: boolean,
  textBytes?: number,
): Part {
  const fields = new Fields(value, path, isActuator ? ACTUATOR_FIELDS : SENSOR_FIELDS);
  const name = readName(fields);
  const recipeName = fields.choice(
    "recipe",
    RECIPE_NAMES.filter((each) => recipeOf(each).isActuator === isActuator),
  );
  const recipe = recipeName && recipeOf(recipeName);
  for (const [field, applies] of [
    ["pin", recipe],
    ["echoPin", recipe?.hasEchoPin],
    ["invert", recipe?.canInvert],
  ] as const)
    if (!applies && fields.any(field) !== undefined)
      fields.fail(field, recipe ? "does not apply to this recipe" : "needs a recipe");
  const limits = readLimits(fields, recipe);
  const { type, min = 0, max = 0 } = limits;
  const zero = type === "bool" ? false : type === "text" ? "" : min > 0 ? min : Math.min(max, 0);
  return {
    ...limits,
    index,
    name,
    isActuator,
    isInterrupt: fields.boolean("interrupt") ?? recipe?.isInterrupt ?? false,
    kind: fields.choice("kind", KINDS) ?? recipe?.kind ?? "",
    unit: (fields.text("unit", UNIT_BYTES) ?? recipe?.unit) || undefined,
    // A sensor whose value is given as null is a failed one.
    value:
      readValue(fields, "value", limits, textBytes) ?? (fields.has("value") && !isActuator ? null : zero),
    recipe: recipeName,
    pin: recipe && readPin(fields, "pin", recipe.pinKind),
    echoPin: recipe?.hasEchoPin ? readPin(fields, "echoPin", "digital") : undefined,
    isInverted: fields.boolean("invert") ?? false,
    raw: readRaw(fields),
    slowMs: fields.number("slowMs", 0, 5000) ?? 0,
  };
}

function checkClashes(parts: readonly Part[], pathOf: (part: Part) => string): void {
  for (const part of parts) {
    const earlier = parts.slice(0, part.index);
    const namesake = earlier.find((other) => other.name === part.name);
    if (namesake)
      throw new InputError(
        `${pathOf(part)}.name is a duplicate: ${pathOf(namesake)} is also ${quote(part.name)}`,
      );
    for (const field of ["pin", "echoPin"] as const) {
      const pin = part[field];
      if (pin === undefined) continue;
      const isOnePart = (other: Part): boolean =>
        !!other.recipe &&
        !!part.recipe &&
        other.recipe !== part.recipe &&
        recipeOf(other.recipe).part === recipeOf(part.recipe).part;
      const user =
        field === "echoPin" && pin === part.pin
          ? part
          : earlier.find((other) => (other.pin === pin || other.echoPin === pin) && !isOnePart(other));
      if (user)
        throw new InputError(
          `${pathOf(part)}.${field} is ${pinName(pin)}, which ${quote(user.name)} uses already`,
        );
    }
  }
}

/** Checks a board description. Throws an InputError that names the field. */
export function readBoard(value: unknown, path = "", isSimulated = false): BoardDescription {
  const fields = new Fields(value, path, ["name", "firmware", "sensors", "actuators"]);
  const name = readName(fields);
  const actuatorCount = fields.list("actuators", MAX_POINTS_PER_BOARD, () => 0)?.length ?? 0;
  const firmware =
    fields.choice("firmware", ["stock", "generated"] as const) ?? (actuatorCount ? "generated" : "stock");
  const textBytes = isSimulated && firmware === "stock" ? FRAME_BYTES : undefined;
  const sensors =
    fields.list("sensors", MAX_POINTS_PER_BOARD, (item, at, i) => readPart(item, at, i, false, textBytes)) ??
    [];
  const actuators =
    fields.list("actuators", MAX_POINTS_PER_BOARD, (item, at, i) =>
      readPart(item, at, sensors.length + i, true),
    ) ?? [];
  const parts = [...sensors, ...actuators];
  if (parts.length === 0) fields.fail("sensors", "is empty: a board needs a sensor or an actuator");
  if (parts.length > MAX_POINTS_PER_BOARD)
    fields.fail("sensors", `and actuators number ${parts.length}, and the limit is ${MAX_POINTS_PER_BOARD}`);
  checkClashes(parts, ({ isActuator, index }) =>
    fields.pathOf(isActuator ? `actuators[${index - sensors.length}]` : `sensors[${index}]`),
  );
  return { name, firmware, parts };
}

export function isNetwork(value: unknown): boolean {
  return typeof value === "object" && value !== null && !("name" in value || "sensors" in value);
}

/** Checks a network file for the simulator. One board's description will do too. */
export function readNetwork(value: unknown): BoardDescription[] {
  if (!isNetwork(value)) return [readBoard(value, "", true)];
  const fields = new Fields(value, "", ["boards"]);
  const boards =
    fields.list("boards", MAX_NETWORK_BOARDS, (item, path) => readBoard(item, path, true)) ??
    fields.missing("boards");
  boards.forEach(({ name, firmware }, i) => {
    if (
      firmware === "stock" &&
      boards.slice(0, i).some((other) => other.name === name && other.firmware === "stock")
    )
      throw new InputError(
        `boards[${i}].name is a duplicate: stock boards that start together cannot share the name ${quote(name)}`,
      );
  });
  return boards;
}
