import test from "ava";
import { readBoard, readNetwork } from "../../dist/src/generator/description.js";
import { RECIPE_NAMES, recipeOf } from "../../dist/src/generator/recipes.js";
import { sketchOf } from "../support/arduino.js";
import { CLIMATE, LAB } from "../support/boards.js";

const withSensors = (...sensors) => ({ name: "B", sensors });
const door = { name: "door", recipe: "door", pin: 2 };

test("what is wrong with a description is refused with the field named", (t) => {
  for (const [description, message] of [
    [[], /^the top level must be an object/],
    [{ sensors: [door] }, /^name is missing/],
    [{ name: "ü".repeat(11), sensors: [door] }, /^name takes 22 bytes of UTF-8, and the limit is 20/],
    [{ name: "B" }, /^sensors is empty/],
    [{ name: "B", sensor: [] }, /^sensor is not a known field/],
    [withSensors({ name: "x".repeat(21), type: "u8" }), /^sensors\[0\].name takes 21 bytes/],
    [withSensors({ name: "a\0b", type: "u8" }), /^sensors\[0\].name must not hold a NUL/],
    [
      { ...withSensors(door), actuators: [{ name: "door", type: "bool" }] },
      /^actuators\[0\].name is a duplicate: sensors\[0\]/,
    ],
    [withSensors(door, { name: "a", type: "int" }), /^sensors\[1\].type must be one of bool, u8.*not "int"/],
    [withSensors({ name: "a" }), /^sensors\[0\].type is missing/],
    [
      withSensors({ name: "a", type: "u8", value: 256 }),
      /^sensors\[0\].value must be a whole number from 0 to 255/,
    ],
    [withSensors({ name: "a", type: "text", value: "x".repeat(27) }), /value must be a string of at most 26/],
    [withSensors({ name: "a", type: "u8", raw: "abc" }), /raw must be 1 to 32 bytes/],
    [withSensors({ name: "a", type: "u8", pin: 3 }), /pin needs a recipe/],
    [withSensors({ ...door, type: "u8" }), /type must be bool for this recipe/],
    [withSensors({ ...door, pin: undefined }), /pin is missing/],
    [withSensors({ ...door, pin: 10 }), /pin is D10, which the radio \(CSN\) uses/],
    [withSensors({ ...door, pin: "A9" }), /pin must be one of D2/],
    [
      withSensors(door, { name: "b", recipe: "pir", pin: "d2" }),
      /^sensors\[1\].pin is D2, which "door" uses already/,
    ],
    [withSensors({ name: "r", recipe: "hc-sr04", pin: 3, echoPin: 3 }), /echoPin is D3/],
    [withSensors({ name: "l", recipe: "ldr", pin: "D4" }), /one of A0/],
    [withSensors({ ...door, recipe: "relay" }), /recipe must be one of door/],
    [{ name: "B", actuators: [{ name: "d", recipe: "dimmer", pin: 4 }] }, /one of D3, D5, D6/],
    [
      { name: "B", actuators: [{ name: "a", type: "u8", min: 9, max: 3 }] },
      /max must be a whole number from 9/,
    ],
    [withSensors(...Array(33).fill(door)), /limit is 32/],
  ])
    t.throws(() => readBoard(JSON.parse(JSON.stringify(description))), { name: "InputError", message });
});

test("a network runs a board as stock unless it has actuators or says otherwise", (t) => {
  const boards = [CLIMATE, LAB, { ...CLIMATE, firmware: "Generated" }, { ...LAB, firmware: "stock" }];
  t.deepEqual(
    readNetwork({ boards }).map(({ firmware }) => firmware),
    ["stock", "generated", "generated", "stock"],
  );
  t.throws(() => readNetwork({ boards: [CLIMATE, CLIMATE] }), {
    message: /^boards\[1\].name is a duplicate/,
  });
});

test("the owner's functions come first, one for each sensor and actuator", (t) => {
  const [owners] = sketchOf(LAB).text.split("Nothing to change below");
  t.deepEqual(owners.match(/^\w.*\) \{$/gm), [
    "void setupBoard() {",
    "float read_temp() {",
    "bool read_door() {",
    "bool write_fan(bool value) {",
    "uint8_t write_level(uint8_t value) {",
  ]);
  t.deepEqual(sketchOf(LAB).text.match(/#include .*/g), ["#include <SPI.h>"]);
});

test("each recipe gives code for its pin, and a wiring diagram", (t) => {
  for (const recipe of RECIPE_NAMES) {
    const { isActuator, pinKind, hasEchoPin, library } = recipeOf(recipe);
    const part = {
      name: "part",
      recipe,
      pin: pinKind === "analog" ? "A2" : 5,
      echoPin: hasEchoPin ? 6 : undefined,
    };
    const { text, libraries } = sketchOf({ name: "B", [isActuator ? "actuators" : "sensors"]: [part] });
    t.regex(text, /o-+o (D5|A2)\n[^]*\((5|A2)[,)][^]*Nothing to change/);
    t.notRegex(text, /Your code goes here|\{\{\w+\}\}|undefined/);
    t.deepEqual(libraries, library ? [library] : []);
  }
});

test("a DHT22's two values share a pin and one object", (t) => {
  const { text } = sketchOf(
    withSensors({ name: "t", recipe: "dht22", pin: 4 }, { name: "h", recipe: "dht22-humidity", pin: 4 }),
  );
  t.is(text.match(/^DHT /gm).length, 1);
});

test("a sketch's folder cannot leave --out", (t) => {
  t.deepEqual(
    ["../../x", "Čajna kuhinja", "温度", "con"].map((name) => sketchOf({ ...LAB, name }).name),
    ["x", "Cajna_kuhinja", "Board", "con_board"],
  );
});
