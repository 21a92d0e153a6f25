import { KINDS, MAX_TEXT_BYTES, TYPES } from "../network/values.js";
import { Frame, VALUE_BYTES } from "../protocol/frame.js";
import { firstFree } from "../text/names.js";
import { commentText, CPP_TYPES, plainWord, stringLiteral, valueLiteral } from "./cpp.js";
import type { BoardDescription, Part } from "./description.js";
import { pinName } from "./pins.js";
import { recipeOf } from "./recipes.js";

/** The files of hosts/arduino, by their path in it. */
export type ArduinoSources = Readonly<Record<string, string>>;

export interface Sketch {
  /** The folder's name and the file's, which the Arduino IDE wants to be equal. */
  name: string;
  text: string;
  libraries: string[];
}

const RUNTIME = ["radio.h", "values.h", "identity.h", "link.h", "extended.h", "stock.h", "tick.h"];
const DEFAULT_EVERY_MS = 100;

/** One pass, so that braces in a filled-in name are left alone. An empty slot takes its line with it. */
function fill(template: string, slots: Record<string, string>): string {
  return template.replace(/^\{\{(\w+)\}\}\n|\{\{(\w+)\}\}/gm, (_, line?: string, inline?: string) =>
    line ? slots[line] && `${slots[line]}\n` : slots[inline ?? ""],
  );
}

/** The lines under a `// section` heading in the part's recipe. */
function recipeSection(sources: ArduinoSources, part: Part, section: string): string {
  if (!part.recipe) return "";
  const pin = (number = 0): string => pinName(number).replace("D", "");
  const found = sources[`recipes/${part.recipe}.cpp`]
    .split(/^\/\/ /m)
    .find((text) => text.startsWith(`${section}\n`));
  return fill(found?.slice(section.length + 1).trimEnd() ?? "", {
    pin: pin(part.pin),
    echoPin: pin(part.echoPin),
    HIGH: part.isInverted ? "LOW" : "HIGH",
    LOW: part.isInverted ? "HIGH" : "LOW",
  });
}

/** Where each leg of a recipe's part goes, by the names on the board. */
export function wiresOf(part: Part): [leg: string, to: string][] {
  if (!part.recipe) return [];
  return recipeOf(part.recipe).legs.map(([leg, to]) => [
    leg,
    to === "pin" || to === "echoPin" ? pinName(part[to] ?? 0) : to,
  ]);
}

function wiringComment(part: Part): string {
  if (!part.recipe) return "";
  const { part: device, resistor, note, library } = recipeOf(part.recipe);
  return [
    "",
    ` ${commentText(part.name)}: ${device}. ${note}`,
    ...wiresOf(part).map(([leg, to]) => `     ${leg.padEnd(5)} o---------o ${to}`),
    ...(resistor ? [`     ${pinName(part.pin ?? 0).padEnd(5)} o--[${resistor[0]}]--o ${resistor[1]}`] : []),
    ...(library ? [`     Install "${library}", and what it asks for, with Tools > Manage Libraries.`] : []),
  ]
    .map((line) => `//${line}`)
    .join("\n");
}

function ownerFunction(sources: ArduinoSources, part: Part, name: string): string {
  const [declaration] = CPP_TYPES[part.type];
  const notes = [
    part.unit && `in ${commentText(part.unit).slice(1, -1)}`,
    part.min !== undefined && `from ${part.min} to ${part.max ?? 0}`,
    part.type === "text" && `up to ${MAX_TEXT_BYTES} bytes`,
  ];
  const placeholder = part.isActuator
    ? "  // Your code goes here.\n  return value;"
    : `  // Your code goes here.\n  return ${valueLiteral(part.type, part.value)};`;
  return [
    `// ${[commentText(part.name), ...notes].filter(Boolean).join(", ")}`,
    `${declaration}${name}(${part.isActuator ? `${declaration}value` : ""}) {`,
    recipeSection(sources, part, "body") || placeholder,
    "}",
  ].join("\n");
}

function assignment(part: Part, expression: string): string {
  const code =
    part.type === "text"
      ? `value.setText(${expression})`
      : `value.${CPP_TYPES[part.type][1]} = ${expression}`;
  return `    case ${part.index}: ${code}; break;`;
}

function sizeOf(part: Part): number {
  return VALUE_BYTES[TYPES.indexOf(part.type)];
}

function itemRow(part: Part, offset: number): string {
  const range = new Frame();
  if (part.min !== undefined && part.max !== undefined) {
    range.writeValue(0, part.type, part.min);
    range.writeValue(4, part.type, part.max);
    range.bytes[8] = 1;
  }
  const everyMs = (part.recipe && recipeOf(part.recipe).everyMs) ?? (part.isInterrupt ? 0 : DEFAULT_EVERY_MS);
  const fields = [
    part.type.toUpperCase(),
    part.isActuator,
    part.isInterrupt,
    KINDS.indexOf(part.kind ?? ""),
    stringLiteral(part.name),
    stringLiteral(part.unit ?? ""),
    `{${range.bytes.subarray(0, 9).join(", ")}}`,
    sizeOf(part),
    offset,
    everyMs,
  ];
  return `  {${fields.join(", ")}},`;
}

export function generateSketch({ name, parts }: BoardDescription, sources: ArduinoSources): Sketch {
  const functionNames: string[] = [];
  for (const part of parts) {
    const wanted = `${part.isActuator ? "write" : "read"}_${plainWord(part.name, String(part.index))}`;
    functionNames.push(
      firstFree(wanted, (taken) => functionNames.includes(taken.replace("-", "_"))).replace("-", "_"),
    );
  }
  const distinct = (texts: (string | undefined)[]): string[] => [
    ...new Set(texts.filter((text): text is string => !!text)),
  ];
  const section = (title: string): string =>
    distinct(parts.map((part) => recipeSection(sources, part, title))).join("\n");
  const bytesOf = (some: Part[]): number => some.reduce((sum, part) => sum + sizeOf(part), 0);
  const actuators = parts.filter((part) => part.isActuator);
  const call = (part: Part): string =>
    `${functionNames[part.index]}(${part.isActuator ? `value.${CPP_TYPES[part.type][1]}` : ""})`;

  const text = fill(sources["sketch.cpp"], {
    name: commentText(name),
    wiring: distinct(parts.map(wiringComment)).join("\n"),
    includes: section("includes"),
    globals: section("globals") && `${section("globals")}\n`,
    setup: section("setup"),
    functions: parts.map((part) => ownerFunction(sources, part, functionNames[part.index])).join("\n\n"),
    item: sources["item.h"].trimEnd(),
    nameLiteral: stringLiteral(name),
    items: parts.map((part) => itemRow(part, bytesOf(parts.slice(0, part.index)))).join("\n"),
    valueBytes: String(bytesOf(parts)),
    largestValue: String(Math.max(1, ...actuators.map(sizeOf))),
    calls: parts.map((part) => assignment(part, call(part))).join("\n"),
    powerOn: actuators.map((part) => assignment(part, valueLiteral(part.type, part.value))).join("\n"),
    runtime: RUNTIME.map((file) => sources[file].trimEnd()).join("\n\n"),
  });
  const folder = plainWord(name, "Board");
  return {
    // Windows keeps these names for devices.
    name: /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(folder) ? `${folder}_board` : folder,
    text,
    libraries: distinct(parts.map((part) => part.recipe && recipeOf(part.recipe).library)),
  };
}
