import type { Kind, ValueType } from "../network/values.js";

export type PinKind = "digital" | "analog" | "pwm";

export interface Recipe {
  title: string;
  isActuator: boolean;
  type: ValueType;
  kind: Kind;
  unit?: string;
  isInterrupt?: boolean;
  range?: [min: number, max: number];
  pinKind: PinKind;
  hasEchoPin?: boolean;
  canInvert?: boolean;
  /** How often the board reads it, if the part cannot be read more often. */
  everyMs?: number;
  /** Recipes that name the same part may share its pin. */
  part: string;
  /** As the Arduino Library Manager names it. */
  library?: string;
  /** Each of the part's legs, and where it goes: "pin", "echoPin", "5V" or "GND". */
  legs: [leg: string, to: string][];
  /** A resistor from the signal pin to a rail. */
  resistor?: [value: string, to: string];
  note: string;
}

const dht22: Omit<Recipe, "title" | "kind"> = {
  isActuator: false,
  type: "float",
  pinKind: "digital",
  everyMs: 2500,
  part: "DHT22",
  library: "DHT sensor library",
  legs: [
    ["VCC", "5V"],
    ["DATA", "pin"],
    ["GND", "GND"],
  ],
  resistor: ["10 kΩ", "5V"],
  note: "Temperature and humidity may share one pin. Three-pin modules have the resistor already.",
};

/** The C++ of each is in hosts/arduino/recipes, under the same name. */
export const RECIPES = {
  door: {
    title: "Door contact",
    isActuator: false,
    type: "bool",
    kind: "door",
    isInterrupt: true,
    pinKind: "digital",
    canInvert: true,
    part: "Reed switch",
    legs: [
      ["A", "pin"],
      ["B", "GND"],
    ],
    note: "True while the contact is open, as it is with the magnet away.",
  },
  button: {
    title: "Push button",
    isActuator: false,
    type: "bool",
    kind: "button",
    isInterrupt: true,
    pinKind: "digital",
    canInvert: true,
    part: "Button",
    legs: [
      ["A", "pin"],
      ["B", "GND"],
    ],
    note: "True while it is pressed.",
  },
  pir: {
    title: "Motion sensor (PIR)",
    isActuator: false,
    type: "bool",
    kind: "motion",
    isInterrupt: true,
    pinKind: "digital",
    canInvert: true,
    part: "HC-SR501",
    legs: [
      ["VCC", "5V"],
      ["OUT", "pin"],
      ["GND", "GND"],
    ],
    note: "True while it sees motion. It takes a minute to settle after power-on.",
  },
  analog: {
    title: "Analog input",
    isActuator: false,
    type: "u16",
    kind: "",
    pinKind: "analog",
    part: "Potentiometer",
    legs: [
      ["End", "5V"],
      ["Wiper", "pin"],
      ["End", "GND"],
    ],
    note: "0 at 0 V, and 1023 at 5 V.",
  },
  ldr: {
    title: "Light level (LDR)",
    isActuator: false,
    type: "u8",
    kind: "",
    unit: "%",
    pinKind: "analog",
    part: "LDR",
    legs: [
      ["A", "5V"],
      ["B", "pin"],
    ],
    resistor: ["10 kΩ", "GND"],
    note: "0 in the dark, and near 100 in bright light.",
  },
  ds18b20: {
    title: "DS18B20 temperature",
    isActuator: false,
    type: "float",
    kind: "temperature",
    unit: "°C",
    pinKind: "digital",
    everyMs: 2000,
    part: "DS18B20",
    library: "DallasTemperature",
    legs: [
      ["VDD", "5V"],
      ["DQ", "pin"],
      ["GND", "GND"],
    ],
    resistor: ["4.7 kΩ", "5V"],
    note: "One sensor to a pin.",
  },
  dht22: { ...dht22, title: "DHT22 temperature", kind: "temperature", unit: "°C" },
  "dht22-humidity": { ...dht22, title: "DHT22 humidity", kind: "humidity", unit: "%" },
  "hc-sr04": {
    title: "HC-SR04 distance",
    isActuator: false,
    type: "u16",
    kind: "distance",
    unit: "cm",
    pinKind: "digital",
    hasEchoPin: true,
    everyMs: 1000,
    part: "HC-SR04",
    legs: [
      ["VCC", "5V"],
      ["Trig", "pin"],
      ["Echo", "echoPin"],
      ["GND", "GND"],
    ],
    note: "No value when nothing is within 4 m.",
  },
  relay: {
    title: "Relay",
    isActuator: true,
    type: "bool",
    kind: "switch",
    pinKind: "digital",
    canInvert: true,
    part: "Relay module",
    legs: [
      ["VCC", "5V"],
      ["IN", "pin"],
      ["GND", "GND"],
    ],
    note: "Invert it for a module that switches on when its input is low.",
  },
  dimmer: {
    title: "PWM dimmer",
    isActuator: true,
    type: "u8",
    kind: "light",
    unit: "%",
    range: [0, 100],
    pinKind: "pwm",
    part: "MOSFET module",
    legs: [
      ["SIG", "pin"],
      ["GND", "GND"],
    ],
    note: "For LEDs and other DC loads on their own supply, not for mains.",
  },
} satisfies Record<string, Recipe>;

export type RecipeName = keyof typeof RECIPES;
export const RECIPE_NAMES = Object.keys(RECIPES) as RecipeName[];

export function recipeOf(name: RecipeName): Recipe {
  return RECIPES[name];
}
