// npm run campaign [-- bun|deno|node] [options]
// Checks random signatures against a C compiler.
//   --seed 1 --count 100000   which seeds
//   --abi sysv,sysv,win64     the conventions, which take turns every 1000 seeds
//   --compiler gcc --flags=-O0
//   --vector 64               the widest vector in bytes, by default the CPU's
//   --hot 1000                seeds that are multiples of this also run hot
import { spawnSync } from "node:child_process";
import { installTools, RUNTIMES, root } from "./lib/tools.mjs";

installTools();
const words = process.argv.slice(2);
const { path, run } = RUNTIMES[words[0] in RUNTIMES ? words.shift() : "bun"];
const args = [...run, "tests/abi/generator/campaign.ts", ...words];
process.exitCode = spawnSync(path, args, { cwd: root, stdio: "inherit" }).status ?? 1;
