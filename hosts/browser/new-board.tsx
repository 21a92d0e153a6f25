import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Part, readBoard } from "../../src/generator/description.js";
import { pinName, usablePins } from "../../src/generator/pins.js";
import { type PinKind, RECIPE_NAMES, type RecipeName, recipeOf } from "../../src/generator/recipes.js";
import { type ArduinoSources, generateSketch, wiresOf } from "../../src/generator/sketch.js";
import { TYPES } from "../../src/network/values.js";
import { messageOf } from "../../src/text/input-error.js";
import { download } from "./api.js";
import { Card, Check, Choice, Field, plainOptions, sentence } from "./forms.js";
import { RadioWiring, Wiring } from "./wiring.js";

declare const ARDUINO_SOURCES: ArduinoSources;

/** One entry of a board description. */
interface Entry {
  name: string;
  recipe?: RecipeName;
  pin?: string;
  echoPin?: string;
  invert?: boolean;
  type?: string;
  unit?: string;
  interrupt?: boolean;
}

interface Row {
  key: number;
  isActuator: boolean;
  entry: Entry;
}

/** Outside the component, so that a look at another page loses nothing. */
let saved = { name: "", rows: [] as Row[] };
let nextKey = 0;

function newRow(choice: string, rows: Row[]): Row {
  const recipeName = RECIPE_NAMES.find((name) => name === choice);
  const stem = choice === "dht22-humidity" ? "humidity" : (recipeName && recipeOf(recipeName).kind) || choice;
  let name = stem;
  for (let number = 2; rows.some(({ entry }) => entry.name === name); number++) name = `${stem} ${number}`;
  if (!recipeName)
    return {
      key: nextKey++,
      isActuator: choice === "actuator",
      entry: { name, type: choice === "actuator" ? "bool" : "float" },
    };

  const { isActuator, pinKind, hasEchoPin, part } = recipeOf(recipeName);
  const isFree = (pin: string): boolean =>
    !rows.some(({ entry }) => entry.pin === pin || entry.echoPin === pin);
  const [pin = pinName(usablePins(pinKind)[0]), echoPin = pin] = usablePins(pinKind)
    .map(pinName)
    .filter(isFree);
  // The other half of a DHT22 is on the same pin.
  const half = rows.find(
    ({ entry }) =>
      entry.recipe &&
      entry.recipe !== recipeName &&
      recipeOf(entry.recipe).part === part &&
      rows.filter((row) => row.entry.pin === entry.pin).length === 1,
  );
  return {
    key: nextKey++,
    isActuator,
    entry: {
      name,
      recipe: recipeName,
      pin: half?.entry.pin ?? pin,
      echoPin: hasEchoPin ? echoPin : undefined,
    },
  };
}

function PartForm({
  row: { entry, isActuator },
  change,
  remove,
}: {
  row: Row;
  change: (change: Partial<Entry>) => void;
  remove: () => void;
}): VNode {
  const recipe = entry.recipe && recipeOf(entry.recipe);
  const pinChoice = (label: string, field: "pin" | "echoPin", kind: PinKind): VNode => (
    <Choice
      label={label}
      initial={entry[field] ?? ""}
      options={plainOptions(usablePins(kind).map(pinName))}
      onChange={(pin) => change({ [field]: pin })}
    />
  );
  return (
    <fieldset class="fields">
      <legend>{recipe?.title ?? `${isActuator ? "Actuator" : "Sensor"} with your own code`}</legend>
      <Field
        label="Name"
        value={entry.name}
        onInput={({ currentTarget }) => change({ name: currentTarget.value })}
      />
      {recipe ? (
        <>
          {pinChoice(recipe.hasEchoPin ? "Trigger pin" : "Pin", "pin", recipe.pinKind)}
          {recipe.hasEchoPin && pinChoice("Echo pin", "echoPin", "digital")}
          {recipe.canInvert && (
            <Check
              label="Invert"
              checked={entry.invert}
              onChange={({ currentTarget }) => change({ invert: currentTarget.checked })}
            />
          )}
        </>
      ) : (
        <>
          <Choice
            label="Type"
            initial={entry.type ?? ""}
            options={plainOptions(TYPES)}
            onChange={(type) => change({ type })}
          />
          <Field
            label="Unit"
            value={entry.unit ?? ""}
            onInput={({ currentTarget }) => change({ unit: currentTarget.value })}
          />
          {!isActuator && (
            <Check
              label="Report changes at once"
              checked={entry.interrupt}
              onChange={({ currentTarget }) => change({ interrupt: currentTarget.checked })}
            />
          )}
        </>
      )}
      <button class="quiet" onClick={remove}>
        Remove
      </button>
    </fieldset>
  );
}

function PartWiring({ part }: { part: Part }): VNode | null {
  if (!part.recipe) return null;
  const { part: device, resistor, note, library } = recipeOf(part.recipe);
  return (
    <figure>
      <Wiring part={device} wires={wiresOf(part)} resistor={resistor} />
      <figcaption>
        <b>{part.name}.</b> {note} {library && `Install "${library}" with Tools > Manage Libraries.`}
      </figcaption>
    </figure>
  );
}

export function NewBoard(): VNode {
  const [{ name, rows }, setBoard] = useState(saved);
  const update = (change: Partial<typeof saved>): void => setBoard((saved = { ...saved, ...change }));
  const entries = (isActuator: boolean): Entry[] =>
    rows.filter((row) => row.isActuator === isActuator).map(({ entry }) => entry);
  const description = {
    name: name || "My board",
    firmware: "generated",
    sensors: entries(false),
    actuators: entries(true),
  };
  let parts: Part[] = [];
  let problem: string | undefined;
  try {
    if (rows.length > 0) parts = readBoard(description).parts;
  } catch (error) {
    // The form knows its parts by name, not by their place in a file.
    const named = messageOf(error).replace(
      /(sensors|actuators)\[(\d+)\](\.)?/g,
      (_, list: "sensors", i: string, dot?: string) =>
        `"${description[list][Number(i)].name}"${dot ? ": its " : ""}`,
    );
    problem = sentence(named);
  }
  const saveSketch = (): void => {
    const sketch = generateSketch(readBoard(description), ARDUINO_SOURCES);
    download(`${sketch.name}.ino`, sketch.text);
  };
  const choices = [
    ...RECIPE_NAMES.map((each) => [each, recipeOf(each).title]),
    ["sensor", "Other sensor"],
    ["actuator", "Other actuator"],
  ];
  return (
    <>
      <Card title="1. Describe the board">
        <div class="fields">
          <Field
            label="Board name"
            value={name}
            placeholder="My board"
            onInput={({ currentTarget }) => update({ name: currentTarget.value })}
          />
        </div>
        {rows.map((row) => (
          <PartForm
            key={row.key}
            row={row}
            change={(change) =>
              update({
                rows: rows.map((other) =>
                  other === row ? { ...row, entry: { ...row.entry, ...change } } : other,
                ),
              })
            }
            remove={() => update({ rows: rows.filter((other) => other !== row) })}
          />
        ))}
        <p class="muted">Add a part:</p>
        <div class="actions">
          {choices.map(([choice, title]) => (
            <button key={choice} onClick={() => update({ rows: [...rows, newRow(choice, rows)] })}>
              + {title}
            </button>
          ))}
        </div>
        <p class="outcome bad" role="status">
          {problem}
        </p>
      </Card>
      <Card title="2. Wire it">
        <div class="grid">
          <figure>
            <RadioWiring />
            <figcaption>
              <b>The radio.</b> It takes 3.3 V, never 5 V. Put 10 µF across VCC and GND.
            </figcaption>
          </figure>
          {parts.map((part) => (
            <PartWiring key={part.index} part={part} />
          ))}
        </div>
      </Card>
      <Card title="3. Upload it">
        <p>
          Open the sketch in the Arduino IDE, choose Arduino Uno, and upload. The board then appears under
          Boards.
        </p>
        <div class="actions">
          <button class="primary" disabled={parts.length === 0} onClick={saveSketch}>
            Download sketch
          </button>
          <button
            disabled={parts.length === 0}
            onClick={() => download("board.json", JSON.stringify(description, null, 2))}
          >
            Download description
          </button>
        </div>
      </Card>
    </>
  );
}
