// npm run test:windows [-- bun|deno|node|node24 ...] [auto|shim] [part of a test file's path ...]
//   Runs the tests on the real bun.exe, deno.exe and node.exe, under Wine. It needs root on Debian.
//   bun.exe runs everything. Unless they are named, the others run only the automatic route, and leave out slow files.
//   Node 24 then runs only what its backend does differently on Windows.
// npm run test:windows -- --setup
//   Only installs what that needs.
// npm run test:windows -- --run bun|deno|node script.ts [arguments ...]
//   Runs one script there.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { joined, matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { ALL_RUNTIMES, root } from "../lib/tools.mjs";
import { fetchExecutables, onWindows, startWine, WITH_MOUNTS } from "../lib/wine.mjs";
import { serveCompilers } from "../lib/wine-compiler.mjs";
import { setUpWine } from "../lib/wine-setup.mjs";

const ROUTES = ["auto", "shim"];
/** These start many processes, which is slow under Wine. */
const SLOW =
  /\/(backends|cli|loading)\/|\/(cache|endings|generated|large|library|lifetimes|other-copies|threads|trace)\./;

/** Those of them that are about Deno's permissions and its ways of ending. */
const FOR_DENO = /\/(backends|loading)\/|\/(cache|endings)\./;

const NODE_API_PART =
  /\/calls\/(async|guarded|errno|values|variadic)|\/(callbacks|node-api)\.test|\/windows\/(cache|errors|loading|stack)/;

function runOneScript([runtime, ...script], env) {
  const [command, ...args] = onWindows(runtime, [...ALL_RUNTIMES[runtime].run, ...script], env);
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"] });
  child.stdout.pipe(process.stdout);
  child.stderr.pipe(process.stderr);
  child.on("close", (status) => {
    process.exitCode = status ?? 1;
  });
}

function windowsChecks() {
  const names = readdirSync(join(root, "tests/windows")).filter((name) => name.endsWith(".check.ts"));
  return names.map((name) => `./tests/windows/${name}`);
}

function runTests(words, env) {
  const choose = (names) =>
    names.some((name) => words.includes(name)) ? names.filter((name) => words.includes(name)) : names;
  const runtimes = Object.keys(fetchExecutables());
  const filters = words.filter((word) => ![...runtimes, ...ROUTES].includes(word));
  const all = [...testFiles("tests"), ...windowsChecks()];
  const files = matching(all, filters);
  function job(runtime, route) {
    const isExtra = runtime !== "bun" && !words.includes(runtime);
    if (isExtra && route === "shim" && !words.includes("shim")) return [];
    const isShort = filters.length === 0 && (route === "shim" || isExtra);
    const isQuick = (file) => !SLOW.test(file) || (runtime === "deno" && route === "auto" && FOR_DENO.test(file));
    const isKept = (file) => (runtime === "node24" && isExtra ? NODE_API_PART.test(file) : isQuick(file));
    const chosen = isShort ? files.filter(isKept) : files;
    // Node would start a process for each file.
    const given = runtime.startsWith("node") ? joined(`${runtime}.exe-${route}`, chosen) : chosen;
    const [command, ...args] = onWindows(runtime, ALL_RUNTIMES[runtime].test(given), {
      ...env,
      EIGHTBYTE_ROUTE: route,
    });
    return [() => runSuite(`${runtime}.exe, route ${route}`, command, args)];
  }
  return runAll(choose(ROUTES).flatMap((route) => choose(runtimes).flatMap((runtime) => job(runtime, route))));
}

const words = process.argv.slice(2);
if (words[0] === "--mounted") {
  startWine();
  const env = { EIGHTBYTE_COMPILE_REQUESTS: serveCompilers() };
  if (words[1] === "--run") runOneScript(words.slice(2), env);
  else await runTests(words.slice(1), env);
} else if (process.getuid?.() !== 0 || !existsSync("/etc/debian_version")) {
  console.error("The Windows tests need root on Debian: they install packages with apt and run Wine in a chroot.");
  process.exitCode = 1;
} else {
  setUpWine();
  fetchExecutables();
  if (words[0] !== "--setup") {
    const [command, ...args] = [...WITH_MOUNTS, process.execPath, process.argv[1], "--mounted", ...words];
    process.exitCode = spawnSync(command, args, { stdio: "inherit" }).status ?? 1;
  }
}
