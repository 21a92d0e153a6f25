import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const MAX_BYTES = 60_000;

/** The whole dashboard as one gzipped page, which the firmware serves from flash. */
export async function buildDashboard(arduinoSources) {
  const { outputFiles } = await build({
    entryPoints: ["hosts/browser/main.tsx", "hosts/browser/style.css"],
    outdir: "unwritten",
    write: false,
    bundle: true,
    minify: true,
    charset: "utf8",
    target: "es2022",
    legalComments: "none",
    define: { ARDUINO_SOURCES: JSON.stringify(arduinoSources) },
  });
  const output = (extension) => outputFiles.find(({ path }) => path.endsWith(extension)).text;
  const page = readFileSync("hosts/browser/page.html", "utf8").replace(
    "</body>",
    () => `<style>${output(".css")}</style><script>${output(".js")}</script></body>`,
  );
  const gzipped = gzipSync(page, { level: 9 });
  if (gzipped.length > MAX_BYTES)
    throw new Error(`the dashboard is ${gzipped.length} bytes gzipped; the limit is ${MAX_BYTES}`);
  return gzipped;
}
