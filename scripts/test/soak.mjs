// npm run soak [-- bun|deno|node ...]
// The long runs of threads, async calls, Workers and memory use, with their figures.
import { execFile } from "node:child_process";
import { runAll } from "../lib/runner.mjs";
import { installTools, RUNTIMES, root } from "../lib/tools.mjs";

installTools();
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RUNTIMES);
const unknown = names.find((name) => !Object.hasOwn(RUNTIMES, name));
if (unknown) throw new Error(`${unknown} is not one of ${Object.keys(RUNTIMES).join(", ")}`);

function soak(name) {
  const { path, run } = RUNTIMES[name];
  return new Promise((resolve) => {
    execFile(path, [...run, "tests/callbacks/soak.ts"], { cwd: root }, (error, stdout) => {
      console.log(`${name}\n${stdout.replace(/^(?=.)/gm, "  ")}${error?.message ?? ""}`.trimEnd());
      const count = (pattern) => stdout.match(pattern)?.length ?? 0;
      resolve({ passed: count(/^ok /gm), failed: count(/^FAILED /gm) + Number(error !== null), skipped: 0 });
    });
  });
}

await runAll(names.map((name) => () => soak(name)));
