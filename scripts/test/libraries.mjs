// npm run test:libraries [-- bun|deno|node|node22|node24 ...] [part of a check's path ...]
// Runs bindgen on hard headers, and real libraries through what it writes. .ci/run lists the Debian packages.
import { matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { ALL_RUNTIMES, installTools, RUNTIMES } from "../lib/tools.mjs";

/** The checks that no other command runs. */
const CHECKS = testFiles("tests", process.arch, ".check.ts").filter(
  (file) => !/^\.\/tests\/(abi\/|dist\/|targets\/|windows\/|cdef\/apple)/.test(file),
);
/** These are about text that is the same on every runtime. Unless a runtime is named, Bun runs them, as it starts fastest. */
const ONE_RUNTIME = /\/(declarations|text|options|slots|manuals)\.check/;

installTools();
const words = process.argv.slice(2);
const chosen = words.filter((word) => word in ALL_RUNTIMES);
const files = matching(
  CHECKS,
  words.filter((word) => !(word in ALL_RUNTIMES)),
);
const names = chosen.length > 0 ? chosen : Object.keys(RUNTIMES).reverse();

/** Two for each runtime, so that the jobs end together. */
function jobsFor(part, name) {
  const { path, test, env } = ALL_RUNTIMES[name];
  const own = files
    .filter((file) => file.includes("/bindgen/") === (part === "bindgen"))
    .filter((file) => name === "bun" || chosen.length > 0 || !ONE_RUNTIME.test(file));
  return own.length > 0 ? [() => runSuite(`${part}, ${name}`, path, test(own), env)] : [];
}

await runAll(["bindgen", "libraries"].flatMap((part) => names.flatMap((name) => jobsFor(part, name))));
