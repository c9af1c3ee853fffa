// npm run test:libraries [-- bun|deno|node|node22|node24 ...] [part of a check's path ...]
// Runs bindgen on hard headers, and real libraries through what it writes. .ci/run lists the Debian packages.
import { matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { ALL_RUNTIMES, installTools, RUNTIMES } from "../lib/tools.mjs";

/** The checks that no other command runs. */
const CHECKS = testFiles("tests", process.arch, ".check.ts").filter(
  (file) => !/^\.\/tests\/(abi|dist|targets|windows)\//.test(file),
);

installTools();
const words = process.argv.slice(2);
const chosen = words.filter((word) => word in ALL_RUNTIMES);
const files = matching(
  CHECKS,
  words.filter((word) => !(word in ALL_RUNTIMES)),
);
const names = chosen.length > 0 ? chosen : Object.keys(RUNTIMES).reverse();
await runAll(
  names.map((name) => () => {
    const { path, test, env } = ALL_RUNTIMES[name];
    return runSuite(`libraries, ${name}`, path, test(files), env);
  }),
);
