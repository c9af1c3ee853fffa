/* Tells which runtime and route a test is on, and skips, warms up or starts scripts to suit. */
import { spawnSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { isArm } from "./cpu.ts";
import { POISON } from "./garbage.ts";

export * from "./cpu.ts";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const runtime = "Deno" in globalThis ? "deno" : "Bun" in globalThis ? "bun" : "node";
/** A Node without node:ffi. */
export const isNodeApi = runtime === "node" && !process.getBuiltinModule("node:module").isBuiltin("node:ffi");
/** For the folders of runs that may go on at once. */
export const runName = isNodeApi ? `node${Number.parseInt(process.versions.node, 10)}` : runtime;
export const isWindows = process.platform === "win32";
export const isMac = process.platform === "darwin";
/** There the compilers run outside, and a test cannot start one. */
export const isWine = process.env.EIGHTBYTE_COMPILE_REQUESTS !== undefined;
/** Neither Apple nor arm64 Windows has a float of 128 bits. */
export const hasF128 = !isMac && !(isWindows && isArm);
export const notMicrosoftCxx =
  isWindows && isArm && "MinGW returns C++ objects as Linux does, and the win-arm64 convention is Microsoft's";
export const noGuard = isWindows && isArm && "guarded calls are refused on arm64 Windows";
/** Under an emulator, the command that starts this runtime again. */
export const executable = process.env.EIGHTBYTE_EXECUTABLE ?? process.execPath;
export const isEmulated = executable !== process.execPath;
export const noResizable = isEmulated && runtime === "bun" && "under qemu, Bun aborts as it makes a resizable buffer";
export const hidesThreads =
  isEmulated && "qemu does not tell where threads started, so a library that can start one stays mapped";
export const isShimForced = process.env.EIGHTBYTE_ROUTE === "shim";

/** `test`, or a loud skip if there is a reason why it cannot run here. */
export function testUnless(reason, name, body) {
  if (!reason) return test(name, body);
  console.log(`SKIPPED ${name}: ${reason}`);
  return test.skip(name, () => {});
}

/** For a slow test whose subject is the same on both routes. `lack` is as the reason of `testUnless`. */
export function testOnce(name, body, lack) {
  if (!isShimForced) testUnless(lack, name, body);
}

/** Under Wine, bun.exe prints these for any script that has a package.json or tsconfig.json near it. */
const BUN_UNDER_WINE = /^\n?(Internal error: directory mismatch for .*|error: Cannot read file ".*": EBADFD)\n/gm;

/** The emulator and its shell are given LD_PRELOAD too. */
const UNDER_QEMU = /^ERROR: ld.so: object .* from LD_PRELOAD cannot be preloaded .*\n/gm;

export const withoutWineNoise = (output) => output.replaceAll("\r\n", "\n").replace(BUN_UNDER_WINE, "");

function portable(output) {
  if (isEmulated) return output.replace(UNDER_QEMU, "");
  return isWindows ? withoutWineNoise(output) : output;
}

/** Runs a script in a new process of this runtime. It can call `gc()` on V8 and `Bun.gc(true)` on Bun. */
export function runScript(
  path,
  { args = [], env = {}, permissions = ["--allow-all"], cwd = root, timeout = 100_000 } = {},
) {
  const flags = {
    bun: [],
    deno: ["run", "--no-prompt", "--v8-flags=--expose-gc", ...permissions],
    node: ["--expose-gc", "--disable-warning=ExperimentalWarning"],
  }[runtime];
  const script = path instanceof URL ? fileURLToPath(path) : path;
  const { status, signal, stdout, stderr } = spawnSync(executable, [...flags, script, ...args], {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
    encoding: "utf8",
    timeout,
  });
  return { status, signal, stdout: portable(stdout), stderr: portable(stderr) };
}

/** All that a script printed, and how it ended if not well, with freed memory overwritten. */
export function poisonedOutputOf(script, args) {
  const { status, signal, stdout, stderr } = runScript(script, { args, env: POISON });
  return `${stdout}${stderr}${signal ?? (status || "")}`;
}

/** Enough calls for every engine to reach its top tier. */
export const WARM_UP = 200_000;

/** Runs `check` before and after `warm` has been called often enough to be optimised. */
export function coldAndHot(warm, check) {
  check();
  for (let count = 0; count < WARM_UP; count++) warm(count);
  check();
}
