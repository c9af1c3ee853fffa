import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { buildSync } from "esbuild";
import { RUNTIMES } from "../../scripts/lib/tools.mjs";

const stage = process.env.EIGHTBYTE_STAGE;
assert.ok(stage, "run these checks with npm run test:dist");

/** A git repository outside the checkout that holds the working tree, with dist/ built from it. */
export const repository = join(stage, "repository");

/** What runs a script on each runtime, with the permissions that it needs on Linux and no more. */
export const COMMANDS = {
  bun: [RUNTIMES.bun.path, "--no-install"],
  deno: [RUNTIMES.deno.path, "run", "--no-prompt", "--allow-ffi"],
  node: [RUNTIMES.node.path, ...RUNTIMES.node.run],
};

/** A new folder, which holds the given texts by their paths. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(stage, "folder-"));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => join(entry.parentPath, entry.name));
}

/** A script of the repository's, made to import eightbyte from `specifier`. */
export function scriptImporting(specifier, path) {
  return readFileSync(join(repository, path), "utf8").replace(/"[./]*\/mod\.ts"/, JSON.stringify(specifier));
}

/** The files of main.ts: the libc example, a callback and an async call. */
export function programImporting(specifier) {
  return {
    "libc.ts": scriptImporting(specifier, "examples/libc.ts"),
    "callback-and-async.ts": scriptImporting(specifier, "tests/dist/callback-and-async.ts"),
    "main.ts": 'import "./libc.ts";\nimport "./callback-and-async.ts";\n',
  };
}

/** That program as one file. */
export function bundleProgram(entry = "mod.ts", options = {}) {
  const outfile = join(folderWith(), options.format === "cjs" ? "main.cjs" : "main.mjs");
  const entryPoints = [join(folderWith(programImporting(join(repository, entry))), "main.ts")];
  buildSync({ entryPoints, outfile, bundle: true, format: "esm", target: "es2022", ...options });
  return outfile;
}

const OUTPUT = "div(7, 2) = 3 remainder 1\npi is about 3.14\nfopen failed with errno 2\nsorted 1 2 3\nlength 9\n";

export function assertProgramRan({ status, stdout, stderr }) {
  assert.deepEqual({ status, stdout }, { status: 0, stdout: OUTPUT }, `${status}\n${stdout}\n${stderr}`);
}

/** layers.ts, and a program that imports `bun:ffi`. `specifierOf` gives where a layer is. */
export function programsOnLayers(specifierOf) {
  const text = readFileSync(join(repository, "tests/dist/layers.ts"), "utf8");
  return {
    "layers.ts": text.replace(/"[./]*src\/compat\/(\w+)\.ts"/g, (_, name) => JSON.stringify(specifierOf(name))),
    "for-bun.mjs": `import { dlopen } from "bun:ffi";
      console.log(dlopen("libc.so.6", { abs: { args: ["i32"], returns: "i32" } }).symbols.abs(-2.5) + "");`,
  };
}

export const LAYERS_OUTPUT = "en 4 123 2\nren 3 8 1\n";

export function assertFailed({ status, stderr }, pattern) {
  assert.match(stderr, pattern);
  assert.equal(status, 1);
}

/** Keeps the runtimes' own caches out of the folders that the checks watch. */
const ENVIRONMENT = {
  BUN_INSTALL_CACHE_DIR: folderWith(),
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0",
  DENO_DIR: folderWith(),
  DENO_NO_UPDATE_CHECK: "1",
  NO_PROXY: "127.0.0.1",
  XDG_CACHE_HOME: folderWith(),
};

export async function run([command, ...args], { cwd = stage, env = {} } = {}) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...ENVIRONMENT, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    timeout: 120_000,
  });
  const text = async (stream) => (await stream.setEncoding("utf8").toArray()).join("");
  const ended = new Promise((resolve, reject) => child.on("close", resolve).on("error", reject));
  const [status, stdout, stderr] = await Promise.all([ended, text(child.stdout), text(child.stderr)]);
  return { status, stdout, stderr };
}

/** The output of a command that must succeed. */
export async function outputOf(command, options) {
  const { status, stdout, stderr } = await run(command, options);
  assert.equal(status, 0, `${command.join(" ")}\n${stdout}\n${stderr}`);
  return stdout;
}

/** A reason to skip, if a command is not installed. */
export function lacks(command) {
  return spawnSync(command, ["--version"]).error && `${command} is not installed`;
}

export const cannotMount = spawnSync("unshare", ["--mount", "true"]).status !== 0 && "mounting needs root";

/** A prefix for a command that gives it, and no other process, an empty file system at `folder`. */
export function withMount(folder, options) {
  return ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs -o "$1" tmpfs "$0" && shift && exec "$@"', folder, options];
}
