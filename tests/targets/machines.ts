/* The machines that can be had here, and a folder in which to write modules for them. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { bunForMusl } from "../../scripts/lib/musl.mjs";
import { emulated, fetchLibraries } from "../../scripts/lib/qemu.mjs";
import { RUNTIMES } from "../../scripts/lib/tools.mjs";
import { root, withoutWineNoise } from "../support/runtime.ts";

assert.ok(process.env.ZIG_LIB_DIR, "run these checks with npm run test:targets");

/** Node as it is installed, which runs the scripts. */
export const NODE = process.env.EIGHTBYTE_SYSTEM_NODE;

/** What a command prints. It must end well. */
export function outputOf([command, ...args], { env = {}, ...options } = {}) {
  const settings = { encoding: "utf8", maxBuffer: 1 << 28, env: { ...process.env, NO_COLOR: "1", ...env }, ...options };
  const { status, stdout, stderr, error } = spawnSync(command, args, settings);
  assert.equal(status, 0, `${command} ${args.join(" ")}\n${error ?? ""}${stdout}${stderr}`);
  return withoutWineNoise(stdout);
}

const each = (label, target, run) =>
  Object.keys(RUNTIMES).map((name) => ({ name: `${name}${label}`, target, run: (script) => run(name, script) }));

function underQemu(name, script) {
  const { path, run } = emulated(name, fetchLibraries(["zlib1g", "libstdc++6", "libatomic1"], "arm64-zlib"));
  return outputOf([path, ...run, script]);
}

function onMusl(script, folder) {
  const { path, libraries } = bunForMusl();
  return outputOf([path, script], { env: { LD_LIBRARY_PATH: [libraries, folder].filter(Boolean).join(":") } });
}

/** Each runs a script that lies inside the project, since Wine sees no other. */
export const MACHINES = [
  ...each("", "linux-x64", (name, script) => outputOf([RUNTIMES[name].path, ...RUNTIMES[name].run, script])),
  { name: "bun for musl", target: "linux-x64-musl", run: onMusl },
  ...each(" under qemu", "linux-arm64", underQemu),
  ...each(".exe under Wine", "win32-x64", (name, script) =>
    outputOf([NODE, join(root, "scripts/test/windows.mjs"), "--run", name, script.slice(root.length)]),
  ),
];

export const machine = (name) => MACHINES.find((one) => one.name === name);
