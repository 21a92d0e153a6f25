import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { readIntelHex } from "../../dist/hosts/simulator/boards/intel-hex.js";
import { Uno } from "../../dist/hosts/simulator/boards/uno.js";
import { readBoard } from "../../dist/src/generator/description.js";
import { generateSketch } from "../../dist/src/generator/sketch.js";
import { readArduinoSources } from "../../hosts/arduino/sources.js";
import { scratchFolder } from "./tools.js";

const BUILDER_FLAGS =
  "-hardware /usr/share/arduino/hardware -hardware /usr/share/arduino-builder -tools /usr/bin -fqbn arduino:avr:uno -prefs compiler.cpp.extra_flags=-DDECIMAL_DIG=17 -warnings all";

export function sketchOf(description) {
  return generateSketch(readBoard(description), readArduinoSources());
}

/** Generates and compiles a sketch. `bodies` holds the owner's code, by function name. */
export async function compile(description, bodies = {}) {
  const { name, text } = sketchOf(description);
  let edited = text;
  for (const [functionName, body] of Object.entries(bodies))
    edited = edited.replace(
      new RegExp(`(${functionName}\\(.*\\{\\n)[^}]*`),
      (_, opening) => `${opening}${body}\n`,
    );
  const [source, build] = [scratchFolder(), scratchFolder()];
  fs.writeFileSync(path.join(source, `${name}.ino`), edited);
  const { stdout, stderr } = await promisify(execFile)("arduino-builder", [
    ...BUILDER_FLAGS.split(" "),
    "-build-path",
    build,
    path.join(source, `${name}.ino`),
  ]);
  const hexFile = path.join(build, `${name}.ino.hex`);
  return {
    hexFile,
    flash: readIntelHex(fs.readFileSync(hexFile, "utf8")),
    flashBytes: Number(/Sketch uses (\d+)/.exec(stdout)[1]),
    ramBytes: Number(/Global variables use (\d+)/.exec(stdout)[1]),
    // The Arduino core has a few of its own.
    warnings: stderr
      .split("\n")
      .filter(
        (line) =>
          line.includes("warning") && !line.startsWith("/usr/share/arduino/hardware/arduino/avr/cores"),
      ),
  };
}

export function addUno(sim, { flash }) {
  const uno = new Uno(`Uno ${sim.unos.length}`, flash, sim);
  sim.unos.push(uno);
  uno.powerOn();
  return uno;
}
