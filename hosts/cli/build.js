// Builds dist/. It only strips types, so that it is quick enough to run before every start and test.
import { build } from "esbuild";
await build({ entryPoints: ["src/**/*.ts", "drivers/**/*.ts", "hosts/simulator/**/*.ts", "hosts/cli/**/*.ts"], outdir: "dist", outbase: ".", format: "esm", target: "node20" });
