// npm run sweep [-- part of a library's path ...]
// Opens and closes each shared library that Debian's packages have installed, in a process of its own: from C, and
// on each runtime. Wherever C survives and we do not, that is a fault.
import { execFileSync, spawn } from "node:child_process";
import { lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildDist } from "../lib/dist-files.mjs";
import { installTools, RUNTIMES, root } from "../lib/tools.mjs";

const PACKAGE_LISTS = "/var/lib/dpkg/info";
const SECONDS = 20;

/** Both pause after closing, so that a thread left in unloaded code has time to crash. */
const IN_C = `#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>
int main(int count, char **arguments) {
  void *library = dlopen(arguments[1], RTLD_NOW);
  if (!library) return 3;
  dlclose(library);
  usleep(5000);
  puts("survived");
}`;
const IN_JAVASCRIPT = `import process from "node:process";
import { dlopen } from "./eightbyte.mjs";
dlopen(process.argv[2], {}).close();
await new Promise((resolve) => setTimeout(resolve, 5));
const [tiny, one] = new Float64Array([5e-324, 1]);
if (tiny * one > 0) console.log("survived");`;

function installedLibraries() {
  const lists = readdirSync(PACKAGE_LISTS).filter((name) => name.endsWith(".list"));
  const paths = lists.flatMap((name) => readFileSync(join(PACKAGE_LISTS, name), "utf8").split("\n"));
  return [...new Set(paths)]
    .filter((path) => /\.so(\.\d+)*$/.test(path) && lstatSync(path, { throwIfNoEntry: false })?.isFile())
    .sort();
}

/** Nothing if the program survived, and else what happened. */
function attempt([command, ...args], library) {
  const child = spawn(command, [...args, library], {
    cwd: folder,
    stdio: ["ignore", "pipe", "pipe"],
    timeout: 1000 * SECONDS,
    killSignal: "SIGKILL",
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  return new Promise((resolve) =>
    child.on("close", (status, signal) =>
      resolve(
        status === 0 && output.includes("survived")
          ? undefined
          : `${signal ?? status}: ${(/tried .*/.exec(output)?.[0] ?? output.trim()).slice(0, 300)}`,
      ),
    ),
  );
}

installTools();
const folder = join(root, ".build", "sweep");
mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, "eightbyte.mjs"), (await buildDist()).get("mod.js"));
writeFileSync(join(folder, "open.mjs"), IN_JAVASCRIPT);
execFileSync("gcc", ["-xc", "-", "-o", join(folder, "open")], { input: IN_C });

const filters = process.argv.slice(2);
const queue = installedLibraries().filter(
  (path) => filters.length === 0 || filters.some((part) => path.includes(part)),
);
const counts = { libraries: queue.length, "survived in C": 0 };
let [passed, failed] = [0, 0];

async function work() {
  for (let library = queue.shift(); library; library = queue.shift()) {
    if (await attempt([join(folder, "open")], library)) continue;
    counts["survived in C"]++;
    for (const [name, { path, run }] of Object.entries(RUNTIMES)) {
      const failure = await attempt([path, ...run, "open.mjs"], library);
      counts[`on ${name}`] = (counts[`on ${name}`] ?? 0) + (failure ? 0 : 1);
      if (failure) console.log(`${name}: ${library}: ${failure}`);
      failure ? failed++ : passed++;
    }
  }
}

await Promise.all([work(), work()]);
console.log(
  Object.entries(counts)
    .map(([what, count]) => `${count} ${what}`)
    .join(", "),
);
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
