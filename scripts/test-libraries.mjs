// npm run test:libraries [-- bun|deno|node ...] [part of a check's path ...]
// Runs bindgen on hard headers, and real libraries through what it writes. .ci/run lists the Debian packages.
import { matching, runAll, runSuite } from "./lib/suite.mjs";
import { installTools, RUNTIMES } from "./lib/tools.mjs";

const CHECKS = [
  "bindgen/headers",
  "bindgen/options",
  "bindgen/macros",
  "bindgen/libraries",
  "bindgen/tutorials",
  "cdef/manuals",
  "guarded/real",
  "loading/real",
];

installTools();
const words = process.argv.slice(2);
const chosen = words.filter((word) => word in RUNTIMES);
const files = matching(
  CHECKS.map((name) => `./tests/${name}.check.ts`),
  words.filter((word) => !(word in RUNTIMES)),
);
const names = chosen.length > 0 ? chosen : Object.keys(RUNTIMES).reverse();
await runAll(
  names.map((name) => () => runSuite(`libraries, ${name}`, RUNTIMES[name].path, RUNTIMES[name].test(files))),
);
