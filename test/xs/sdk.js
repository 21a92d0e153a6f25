// Builds with a Moddable SDK that is already installed. The makefile's layout is that of SDK 8.2.3.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { scratchFolder } from "../support/tools.js";
import { eventually } from "../support/wait.js";
import { Layout } from "./bridge-firmware.js";
import { bridgeTo } from "./bridge-world.js";

export const SDK = process.env.MODDABLE ?? path.join(os.homedir(), ".local/share/moddable");
const TOOLS = path.join(SDK, "build/bin/lin/release");
const OUT = path.resolve("node_modules/.cache/haklab-xs");
const JOBS = `-j${os.availableParallelism()}`;

export const hasSdk = process.platform === "linux" && fs.existsSync(path.join(TOOLS, "mcconfig"));

function run(command, ...args) {
  const env = { ...process.env, MODDABLE: SDK, PATH: `${TOOLS}:${process.env.PATH}` };
  fs.mkdirSync(OUT, { recursive: true });
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    env,
    encoding: "utf8",
    maxBuffer: 1 << 26,
  });
  const output = `${stdout}${stderr}`;
  // The SDK's tools report some errors and still exit with 0.
  if (status !== 0 || /^### error|: error\b/im.test(output))
    throw new Error(`${command} failed: ${error?.message ?? output.split("\n").slice(-30).join("\n")}`);
  return output;
}

/** mcconfig rewrites a file that every module depends on. If it is the same, this spares a minute's compiling. */
function configure(folder, ...args) {
  const base = path.join(folder, "modules/tsconfig-base.json");
  const before = fs.existsSync(base) && {
    text: fs.readFileSync(base, "utf8"),
    time: fs.statSync(base).mtime,
  };
  run("mcconfig", ...args);
  if (before && before.text === fs.readFileSync(base, "utf8")) fs.utimesSync(base, before.time, before.time);
}

/** Compiles and links the ESP32 manifest as far as is possible without ESP-IDF. Returns its build folder. */
export function linkEsp32(platform) {
  const folder = path.join(OUT, "tmp", platform, "release/haklab-status");
  configure(folder, "-o", OUT, "-p", platform, "manifest.json");
  const makefile = fs.readFileSync(path.join(folder, "makefile"), "utf8");
  const variables = makefile.slice(0, makefile.indexOf("MANAGED_COMPONENT_DIRS"));
  const rules = makefile.match(/^\$\((MODULES_DIR\)\S+\.xsb|TMP_DIR\)\S+\.(js|xsi)) ?:.*\n(\t.*\n)+/gm);
  const link =
    "link: $(MODULES)\n\txsl -b $(MODULES_DIR) -o $(TMP_DIR) $(PRELOADS) $(STRIPS) $(CREATION) $(MODULES)\n";
  fs.writeFileSync(path.join(folder, "link.mk"), [variables, link, ...rules].join("\n"));
  const output = run("make", JOBS, "-s", "-f", path.join(folder, "link.mk"), "link");
  return { folder, makefile, output };
}

/** The build skips type checks to save minutes, so this does them once, against the SDK's typings. */
export function typeCheck(folder) {
  const config = path.join(folder, "tsconfig-check.json");
  const files = ["hosts/esp32/main.ts", "hosts/xs/files.ts", "hosts/xs/types/untyped.d.ts"].map((file) =>
    path.resolve(file),
  );
  const compilerOptions = {
    noCheck: false,
    noResolve: false,
    noEmit: true,
    strict: true,
    skipLibCheck: true,
    rootDir: "/",
  };
  const system = path.join(SDK, "typings/embedded_io/system.d.ts");
  const tls = path.join(SDK, "typings/embedded_io/socket/tls.d.ts");
  fs.writeFileSync(
    config,
    JSON.stringify({
      extends: "./modules/tsconfig-base.json",
      compilerOptions,
      files: [...files, system, tls],
    }),
  );
  run("node", "node_modules/typescript/bin/tsc", "-p", config);
}

const GLIB_32 = "/usr/lib/i386-linux-gnu/pkgconfig";
/** A 32-bit build has the ESP32's heap layout. It runs under QEMU, as not every kernel takes it. */
export const canBuild32Bit = [`${GLIB_32}/gio-2.0.pc`, "/usr/lib32/libc.so", "/usr/bin/qemu-i386"].every(
  fs.existsSync,
);

/** Returns what `launchLinux` needs. */
export function buildLinux(bits = 64) {
  const out = path.join(OUT, `linux${bits}`);
  const folder = path.join(out, "tmp/lin/mc/instrument/haklab-linux");
  const compiler = bits === 32 ? ["gcc", "-m32", "-msse2", "-mfpmath=sse"] : ["gcc"];
  const pkgConfig = bits === 32 ? ["env", `PKG_CONFIG_PATH=${GLIB_32}`, "pkg-config"] : ["pkg-config"];
  fs.mkdirSync(out, { recursive: true });
  configure(folder, "-o", out, "-i", "-p", "lin", "-t", "build", "test/xs/linux/manifest.json");
  run(
    "make",
    JOBS,
    "-s",
    "-f",
    path.join(folder, "makefile"),
    `CC=${compiler.join(" ")}`,
    `PKGCONFIG=${pkgConfig.join(" ")}`,
    "build",
  );
  const glib = run(...pkgConfig, "--cflags", "--libs", "glib-2.0")
    .trim()
    .split(/\s+/);
  const runner = path.join(out, "runner");
  run(
    ...compiler,
    "-DmxLinux=1",
    "-rdynamic",
    `-I${SDK}/build/simulators/modules`,
    "test/xs/linux/runner/runner.c",
    ...glib,
    "-ldl",
    "-o",
    runner,
  );
  const command = [
    ...(bits === 32 ? ["/usr/bin/qemu-i386"] : []),
    runner,
    path.join(out, "bin/lin/mc/instrument/haklab-linux/mc.so"),
  ];
  return { command, slotBytes: bits / 2 };
}

/** Runs the Linux build with `world`'s radio. `pauseMs` after each 4 ms of virtual time sets its pace. */
export async function launchLinux(
  { command, slotBytes },
  world,
  { token = "", certificate, folder = scratchFolder(), pauseMs = 3 } = {},
) {
  const child = spawn(command[0], command.slice(1), {
    cwd: folder,
    env: {
      HAKLAB_TOKEN: token,
      HAKLAB_PAUSE_MS: pauseMs,
      HAKLAB_SLOT_BYTES: slotBytes,
      ...(certificate && { HAKLAB_CERTIFICATE: certificate.toString("hex") }),
    },
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  let output = "";
  let isStopping = false;
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => (output = (output + text).slice(-4000)));
  child.on("exit", () => {
    if (!isStopping) throw new Error(`the XS build stopped:\n${output}`);
  });
  const kill = () => child.kill();
  process.on("exit", kill);

  const answer = bridgeTo(world);
  const pipe = child.stdio[3].on("error", () => {});
  let pending = Buffer.alloc(0);
  pipe.on("data", (bytes) => {
    for (
      pending = Buffer.concat([pending, bytes]);
      pending.length >= Layout.size;
      pending = pending.subarray(Layout.size)
    ) {
      const reply = answer(pending.subarray(0, Layout.size));
      if (reply) pipe.write(reply);
    }
  });
  const port = await eventually("the XS build listens", () => /port (\d+)/.exec(output)?.[1]);
  const url = `http://127.0.0.1:${port}`;
  return {
    url,
    port: Number(port),
    folder,
    call: (method, route, body) =>
      fetch(url + route, {
        method,
        headers: { authorization: `Bearer ${token}` },
        body: body?.constructor === Object ? JSON.stringify(body) : body,
      }),
    async stop() {
      isStopping = true;
      process.off("exit", kill);
      child.kill();
      await once(child, "exit");
      world.masterChip.select(false);
    },
  };
}
