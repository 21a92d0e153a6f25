import { readdirSync, readFileSync } from "node:fs";

/** The C++ in this folder, by path, for the build to put into the command and the dashboard. */
export function readArduinoSources() {
  const folder = new URL(".", import.meta.url);
  const paths = readdirSync(folder, { recursive: true }).filter((path) => /\.(h|cpp)$/.test(path));
  return Object.fromEntries(
    paths
      .map((path) => path.replaceAll("\\", "/"))
      .sort()
      .map((path) => [path, readFileSync(new URL(path, folder), "utf8").replaceAll("\r\n", "\n")]),
  );
}
