// npm run test:libraries [-- bun|deno|node ...] [part of a check's path ...]
// Runs bindgen on hard headers, and real libraries through what it writes. .ci/run lists the Debian packages.
import { matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { installTools, RUNTIMES } from "../lib/tools.mjs";

/** The checks that no other command runs. */
const CHECKS = testFiles("tests", process.arch, ".check.ts").filter(
  (file) => !/^\.\/tests\/(abi|dist|targets|windows)\//.test(file),
);

installTools();
const words = process.argv.slice(2);
const chosen = words.filter((word) => word in RUNTIMES);
const files = matching(
  CHECKS,
  words.filter((word) => !(word in RUNTIMES)),
);
const names = chosen.length > 0 ? chosen : Object.keys(RUNTIMES).reverse();
await runAll(
  names.map((name) => () => runSuite(`libraries, ${name}`, RUNTIMES[name].path, RUNTIMES[name].test(files))),
);
