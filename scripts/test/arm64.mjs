// npm run test:arm64 [-- --quick] [bun|deno|node|node22|node24 ...] [auto|shim] [part of a test file's path ...]
//   Runs the suite on the real arm64 runtimes, under qemu. With --quick, only what CI has time for.
import { emulated, fetchLibraries } from "../lib/qemu.mjs";
import { matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { ALL_RUNTIMES, installTools, RUNTIMES } from "../lib/tools.mjs";

const ROUTES = ["auto", "shim"];
const FILES = [
  ...testFiles("tests", "arm64"),
  ...[
    "abi/disagreements",
    "bindgen/headers",
    "bindgen/macros",
    "crashes/report",
    "crashes/others",
    "crashes/check",
  ].map((name) => `./tests/${name}.check.ts`),
];
/** Each runtime gets a share. */
const QUICK = {
  bun: ["abi/aarch64", "abi/generated", "calls/syscall", "marshal/va-list"],
  deno: ["aarch64/machine", "calls/variadic", "calls/async", "guarded/exceptions"],
  node: ["aarch64/machine", "calls/variadic", "calls/errno", "guarded/jumps"],
};

installTools();
const words = process.argv.slice(2);
const isQuick = words.includes("--quick");
const among = (names, otherwise = names) =>
  names.some((name) => words.includes(name)) ? names.filter((name) => words.includes(name)) : otherwise;
const filters = words.filter((word) => word !== "--quick" && !ROUTES.includes(word) && !(word in ALL_RUNTIMES));

const jobs = (isQuick ? ["auto"] : among(ROUTES)).flatMap((route) =>
  among(Object.keys(isQuick ? RUNTIMES : ALL_RUNTIMES), Object.keys(RUNTIMES)).map((name) => {
    const { path, test, env } = emulated(name, isQuick ? undefined : fetchLibraries());
    // The checks are about compilers, so one runtime and route is enough.
    const isFirst = name === "bun" && route === "auto";
    const files = matching(FILES, isQuick ? QUICK[name] : filters).filter(
      (file) => isFirst || filters.length > 0 || !file.includes(".check."),
    );
    return () =>
      runSuite(`arm64 ${name}, route ${route}`, path, test(files), { ...env, CC: "gcc", EIGHTBYTE_ROUTE: route });
  }),
);
await runAll(jobs);
