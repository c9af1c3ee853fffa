// npm test [-- bun|deno|node ...] [auto|shim] [part of a test file's path ...]
// Runs tests/ on each runtime, once as it routes by itself and once with every call forced through the shim.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { installTools, RUNTIMES, root } from "../lib/tools.mjs";

/** Each `@ts-expect-error` in tests/types fails the check unless its line really does not compile. */
function checkTypeTests() {
  const compiler = join(root, "node_modules/typescript/bin/tsc");
  const { status } = spawnSync(process.execPath, [compiler, "-p", "tests/types"], { cwd: root, stdio: "inherit" });
  console.log(`type tests: ${status === 0 ? "passed" : "failed"}`);
  return status === 0 ? { passed: 1 } : { failed: 1 };
}

const ROUTES = ["auto", "shim"];

installTools();
const words = process.argv.slice(2);
const chosen = words.filter((word) => word in RUNTIMES);
const routes = ROUTES.filter((route) => words.includes(route));
const filters = words.filter((word) => !(word in RUNTIMES) && !ROUTES.includes(word));
const files = matching(testFiles("tests"), filters);

/** What these test is the same on both routes. */
const ONE_ROUTE = /\/(backends|cli|shim|cdef(?!\/calls))\/|\/(docs|layers|endings|from-bytes|search)\.test/;

const jobs = [];
for (const route of routes.length > 0 ? routes : ROUTES) {
  const routed = files.filter((file) => route === "auto" || !ONE_ROUTE.test(file));
  if (routed.length === 0) continue;
  // The slowest first, so that the jobs end together.
  for (const name of chosen.length > 0 ? chosen : Object.keys(RUNTIMES).reverse()) {
    const { path, test } = RUNTIMES[name];
    jobs.push(() => runSuite(`${name}, route ${route}`, path, test(routed), { EIGHTBYTE_ROUTE: route }));
  }
}
if (words.length === 0) jobs.push(checkTypeTests);
await runAll(jobs);
