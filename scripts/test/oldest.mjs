// npm run test:oldest [-- bun|deno|node|node22|node24 ...] [part of a test file's path ...]
// Runs tests/ on the oldest release of each runtime that src/backends/versions.ts lets in, on the first Node with node:ffi,
// and on Node 24. Linux x64 only.
import { join } from "node:path";
import { joined, matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { fetchPackage, installTools, NODE_API_RUNTIMES, nodeRelease, RUNTIMES, versionNamed } from "../lib/tools.mjs";

function oldest(runtime, name, file) {
  const version = versionNamed(runtime);
  return {
    version,
    test: RUNTIMES[runtime].test,
    get path() {
      return join(fetchPackage(name, version), file);
    },
  };
}

/** The slowest first, so that the jobs end together. */
const RELEASES = {
  ...NODE_API_RUNTIMES,
  node: nodeRelease(versionNamed("NODE_WITH_FFI"), { NODE_OPTIONS: "--experimental-ffi" }),
  deno: oldest("deno", "@deno/linux-x64-glibc", "deno"),
  bun: oldest("bun", "@oven/bun-linux-x64", "bin/bun"),
};

/** The part of test:libraries that also runs on the Node-API backend, which nothing else tests. */
const CHECKS = matching(testFiles("tests", process.arch, ".check.ts"), [
  "crashes/report",
  "bindgen/read",
  "bindgen/macros",
]);

/** These take long, and ask nothing of a runtime's FFI that the others do not. Name a runtime to run them on it too. */
const ABOVE_THE_BACKEND = /\/(cli|cdef)\/|\/(docs|layers|lifetimes|ownership|reflection)\.test/;

installTools();
const words = process.argv.slice(2);
const chosen = words.filter((word) => word in RELEASES);
const filters = words.filter((word) => !(word in RELEASES));

const jobs = (chosen.length > 0 ? chosen : Object.keys(RELEASES)).map((runtime) => {
  const { version, path, test, env } = RELEASES[runtime];
  const isWhole = runtime in NODE_API_RUNTIMES || words.length > 0;
  const suite = testFiles("tests").filter((file) => isWhole || !ABOVE_THE_BACKEND.test(file));
  const files = matching([...suite, ...(runtime in NODE_API_RUNTIMES ? CHECKS : [])], filters);
  // Node would start a process for each file.
  const given = runtime.startsWith("node") ? joined(`oldest-${runtime}`, files) : files;
  return () => runSuite(`${runtime.replace(/\d+/, "")} ${version}`, path, test(given), env);
});
await runAll(jobs);
