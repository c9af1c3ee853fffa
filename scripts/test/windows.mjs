// npm run test:windows [-- bun|deno ...] [auto|shim] [part of a test file's path ...]
//   Runs the tests on the real bun.exe and deno.exe, under Wine. It needs root on Debian.
// npm run test:windows -- --setup
//   Only installs what that needs.
// npm run test:windows -- --run bun|deno script.ts [arguments ...]
//   Runs one script there.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { RUNTIMES, root } from "../lib/tools.mjs";
import { fetchExecutables, inWineRoot, startWine, WINE, WITH_MOUNTS, windowsPath } from "../lib/wine.mjs";
import { serveCompilers } from "../lib/wine-compiler.mjs";
import { setUpWine } from "../lib/wine-setup.mjs";

/** Deno's runner never gives up on a test, and a hung run would report nothing. */
const DEADLINE = "10m";
const ROUTES = ["auto", "shim"];
/** These start many processes, which is slow under Wine, so they run on the first route only unless asked for. */
const SLOW =
  /\/(backends|cli|loading)\/|\/(cache|endings|generated|large|library|lifetimes|other-copies|threads|trace)\./;

function onWindows(runtime, args, env) {
  return inWineRoot(
    ["timeout", "--signal=KILL", DEADLINE, WINE, windowsPath(fetchExecutables()[runtime]), ...args],
    env,
  );
}

function runOneScript([runtime, ...script], env) {
  const [command, ...args] = onWindows(runtime, [...RUNTIMES[runtime].run, ...script], env);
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
  const job = (runtime, route) => () => {
    const chosen = route === "shim" && filters.length === 0 ? files.filter((file) => !SLOW.test(file)) : files;
    const [command, ...args] = onWindows(runtime, RUNTIMES[runtime].test(chosen), { ...env, EIGHTBYTE_ROUTE: route });
    return runSuite(`${runtime}.exe, route ${route}`, command, args);
  };
  return runAll(choose(ROUTES).flatMap((route) => choose(runtimes).map((runtime) => job(runtime, route))));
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
