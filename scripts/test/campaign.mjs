// npm run campaign [-- [arm64] bun|deno|node] [options]
// Checks random signatures against a C compiler. With arm64, under qemu, and by default in its three conventions.
//   --seed 1 --count 100000   which seeds. Those over a million have only scalars and plain structs, for the quick routes.
//   --abi sysv,sysv,win64     the conventions, which take turns every 1000 seeds
//   --compiler gcc --flags=-O0
//   --vector 64               the widest vector in bytes, by default the CPU's
//   --hot 1000                seeds that are multiples of this also run hot
import { spawnSync } from "node:child_process";
import { emulated } from "../lib/qemu.mjs";
import { installTools, RUNTIMES, root } from "../lib/tools.mjs";

installTools();
const words = process.argv.slice(2);
const isEmulated = words[0] === "arm64" && words.shift();
const name = words[0] in RUNTIMES ? words.shift() : "bun";
const { path, run, env } = isEmulated ? emulated(name) : RUNTIMES[name];
const args = [...run, "tests/abi/generator/campaign.ts", ...words];
process.exitCode = spawnSync(path, args, { cwd: root, stdio: "inherit", env: { ...process.env, ...env } }).status ?? 1;
