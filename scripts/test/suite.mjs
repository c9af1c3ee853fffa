// npm test [-- --all] [bun|deno|node|node22|node24 ...] [auto|shim] [part of a test file's path ...]
// Runs tests/ on each runtime, once as it routes by itself and once with every call forced through the shim.
// With no argument, the files that start many processes run on Bun only.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { joined, matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { ALL_RUNTIMES, installTools, RUNTIMES, root } from "../lib/tools.mjs";

/** Each `@ts-expect-error` in tests/types fails the check unless its line really does not compile. */
function checkTypeTests() {
  const compiler = join(root, "node_modules/typescript/bin/tsc");
  const { status } = spawnSync(process.execPath, [compiler, "-p", "tests/types"], { cwd: root, stdio: "inherit" });
  console.log(`type tests: ${status === 0 ? "passed" : "failed"}`);
  return status === 0 ? { passed: 1 } : { failed: 1 };
}

const ROUTES = ["auto", "shim"];

/** What these test is the same on both routes. */
const ONE_ROUTE = /\/(backends|cli|loading|shim|cdef(?!\/calls))\/|\/(docs|layers|endings)\.test/;
/** These spend their time on starting processes, which Bun does fastest. */
const MANY_PROCESSES = /\/cli\/|\/(docs|endings)\.test/;

installTools();
const words = process.argv.slice(2).filter((word) => word !== "--all");
const isShort = process.argv.length === 2;
const chosen = words.filter((word) => word in ALL_RUNTIMES);
const routes = ROUTES.filter((route) => words.includes(route));
const filters = words.filter((word) => !(word in ALL_RUNTIMES) && !ROUTES.includes(word));
const files = matching(testFiles("tests"), filters);

function job(name, route) {
  const { path, env, test } = ALL_RUNTIMES[name];
  const own = files
    .filter((file) => route === "auto" || !ONE_ROUTE.test(file))
    .filter((file) => name === "bun" || !isShort || !MANY_PROCESSES.test(file));
  if (own.length === 0) return [];
  // Deno starts beside Node. In the same order, both would compile each fixture.
  if (name === "deno") own.reverse();
  const given = name === "bun" ? own : joined(`${name}-${route}`, own);
  return [() => runSuite(`${name}, route ${route}`, path, test(given), { ...env, EIGHTBYTE_ROUTE: route })];
}

if (isShort) {
  const names = files.filter((file) => MANY_PROCESSES.test(file)).map((file) => file.slice("./tests/".length));
  console.log(`Only on Bun, unless you add -- --all: ${names.join(", ")}`);
}
// The slowest first, so that the jobs end together.
const names = chosen.length > 0 ? chosen : Object.keys(RUNTIMES).reverse();
const jobs = (routes.length > 0 ? routes : ROUTES).flatMap((route) => names.flatMap((name) => job(name, route)));
if (words.length === 0) jobs.push(checkTypeTests);
await runAll(jobs);
