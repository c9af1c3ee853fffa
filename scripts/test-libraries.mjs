// npm run test:libraries [-- bun|deno]
// Runs bindgen on hard headers and on five real libraries, and uses what it writes. On Debian it needs:
// libclang-dev libsqlite3-dev libchipmunk-dev libgsl-dev libcurl4-openssl-dev zlib1g-dev
import { runAll, runSuite } from "./lib/suite.mjs";
import { installTools, RUNTIMES } from "./lib/tools.mjs";

installTools();
const files = ["headers", "options", "libraries"].map((name) => `./tests/bindgen/${name}.check.ts`);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : ["bun", "deno"];
await runAll(chosen.map((name) => () => runSuite(`bindgen, ${name}`, RUNTIMES[name].path, RUNTIMES[name].test(files))));
