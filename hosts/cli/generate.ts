import fs from "node:fs";
import path from "node:path";
import { isNetwork, readBoard } from "../../src/generator/description.js";
import { type ArduinoSources, generateSketch } from "../../src/generator/sketch.js";
import { InputError } from "../../src/text/input-error.js";
import { readJson, withFile } from "./files.js";
import { builtFile } from "./node/services.js";

export function generate(file: string, { out }: { out: string }): void {
  const board = withFile(file, () => {
    const value = readJson(file);
    if (isNetwork(value) && "boards" in (value as object))
      throw new InputError("this is a network file; give one board's description");
    return readBoard(value);
  });
  const sketch = generateSketch(
    board,
    JSON.parse(builtFile("arduino-sources.json").toString()) as ArduinoSources,
  );
  const target = path.join(out, sketch.name, `${sketch.name}.ino`);
  withFile(target, () => {
    if (!fs.existsSync(target)) {
      fs.mkdirSync(path.dirname(target), { recursive: true });
      fs.writeFileSync(target, sketch.text, { flag: "wx" });
    } else if (fs.readFileSync(target, "utf8").replaceAll("\r\n", "\n") !== sketch.text) {
      throw new InputError(
        "it exists and differs, and may hold your code, so it is left as it is; move it or choose another --out",
      );
    }
  });
  console.log(target);
  for (const library of sketch.libraries)
    console.error(`It needs the library "${library}" (Arduino IDE: Tools > Manage Libraries).`);
}
