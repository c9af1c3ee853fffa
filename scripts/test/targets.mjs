// npm run test:targets [-- part of a check's name ...]
// Writes modules for every target, has clang check their data, and runs them wherever this machine can. It needs root on Debian.
import { matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { installTools, RUNTIMES } from "../lib/tools.mjs";
import { setUpWine } from "../lib/wine-setup.mjs";
import { fetchZigLibrary } from "../lib/zig.mjs";

installTools();
setUpWine();
const files = matching(testFiles("tests/targets", process.arch, ".check.ts"), process.argv.slice(2));
const { path, test } = RUNTIMES.bun;
const env = { ZIG_LIB_DIR: fetchZigLibrary(), EIGHTBYTE_SYSTEM_NODE: process.execPath };
await runAll(files.map((file) => () => runSuite(file.slice("./tests/".length), path, test([file]), env)));
