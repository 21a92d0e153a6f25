import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const FOLDERS = [...process.env.PATH.split(path.delimiter), "/usr/sbin"];

export function findTool(name) {
  return FOLDERS.map((folder) => path.join(folder, name)).find((file) => fs.existsSync(file));
}

/** `test`, or one that skips by name when a Debian package is missing. CI allows no such skip. */
export function needing(test, tool, debianPackage = tool) {
  if (findTool(tool)) return test;
  if (process.env.HAKLAB_NO_SKIPS) throw new Error(`${tool} is missing; install ${debianPackage}`);
  return (title) => test.skip(`${title} (needs the package ${debianPackage})`, () => {});
}

const scratchFolders = [];
process.on("exit", () =>
  scratchFolders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })),
);

export function scratchFolder() {
  scratchFolders.push(fs.mkdtempSync(path.join(os.tmpdir(), "haklab-")));
  return scratchFolders.at(-1);
}
