// npm test [-- bun|deno|node ...] [part of a test file's path ...]
// Runs tests/ on each runtime, once as it routes by itself and once with every call forced through the shim.
import { runAll, runSuite, testFiles } from "./lib/suite.mjs";
import { installTools, RUNTIMES } from "./lib/tools.mjs";

installTools();
const words = process.argv.slice(2);
const chosen = words.filter((word) => word in RUNTIMES);
const filters = words.filter((word) => !(word in RUNTIMES));
const files = testFiles("tests").filter((file) => filters.length === 0 || filters.some((part) => file.includes(part)));
if (files.length === 0) throw new Error(`no test file matches ${filters.join(" or ")}`);

const jobs = [];
for (const route of ["auto", "shim"]) {
  for (const name of chosen.length > 0 ? chosen : Object.keys(RUNTIMES)) {
    const { path, test } = RUNTIMES[name];
    jobs.push(() => runSuite(`${name}, route ${route}`, path, test(files), { EIGHTBYTE_ROUTE: route }));
  }
}
await runAll(jobs);
