// Builds dist/. It strips types without checking them, so it is quick enough to run before every start.
import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { readArduinoSources } from "../arduino/sources.js";
import { buildDashboard } from "../browser/build.js";

await build({
  entryPoints: ["src/**/*.ts", "drivers/**/*.ts", "hosts/simulator/**/*.ts", "hosts/cli/**/*.ts"],
  outdir: "dist",
  outbase: ".",
  format: "esm",
  target: "node20",
});
chmodSync("dist/hosts/cli/main.js", 0o755);

const arduinoSources = readArduinoSources();
writeFileSync("dist/arduino-sources.json", JSON.stringify(arduinoSources));
mkdirSync("dist/www", { recursive: true });
writeFileSync("dist/www/dashboard.html.gz", await buildDashboard(arduinoSources));
