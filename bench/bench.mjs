// npm run bench [-- bun|deno|node|node22|node24 ...] [part of a case's name ...] [--write]
// With --write, a full run replaces the figures in docs/performance.md and draws the README's chart.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, release, type } from "node:os";
import { join } from "node:path";
import { ALL_RUNTIMES, installTools, RUNTIMES, root } from "../scripts/lib/tools.mjs";
import { chart } from "./chart.mjs";
import { addLuaJit } from "./luajit.mjs";
import { summaryOf, table } from "./report.mjs";
import { measureBindings, measureOpening, measureScripts, measureStartup } from "./startup.mjs";

installTools();
const versions = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).devDependencies;
const words = process.argv.slice(2).filter((word) => word !== "--write");
const chosen = words.filter((word) => word in ALL_RUNTIMES);
const filters = words.filter((word) => !(word in ALL_RUNTIMES));

async function measure(runtime) {
  const { path, run, env, version = versions[runtime] } = ALL_RUNTIMES[runtime];
  const options = {
    cwd: root,
    env: { ...process.env, ...env },
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  };
  const { status, stdout } = spawnSync(path, [...run, "bench/run.ts", ...filters], options);
  if (status !== 0) process.exit(1);
  const results = stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  if (filters.length === 0 || filters.includes("import"))
    results.push(...(await measureScripts(runtime)), await measureStartup(runtime));
  if (filters.length === 0 || filters.includes("dlopen")) results.push(...(await measureOpening(runtime)));
  if (filters.length === 0 || filters.includes("bindgen")) results.push(...(await measureBindings(runtime)));
  const title = `${runtime[0].toUpperCase()}${runtime.slice(1).replace(/\d+/, "")} ${version}`;
  return { title, results };
}

const runs = [];
for (const runtime of chosen.length > 0 ? chosen : Object.keys(RUNTIMES)) runs.push(await measure(runtime));
addLuaJit(runs[0].results);
console.log(table(runs));

if (process.argv.includes("--write") && words.length === 0) {
  const page = join(root, "docs/performance.md");
  const machine = `${cpus()[0].model}, ${cpus().length} cores, ${type()} ${release().split("-")[0]}`;
  const figures = [`Measured on ${machine}, against koffi ${versions.koffi}.`, table(summaryOf(runs))];
  const text = readFileSync(page, "utf8");
  writeFileSync(
    page,
    text.replace(/(<!-- figures -->\n)[\s\S]*(\n<!-- end of figures -->)/, `$1${figures.join("\n\n")}$2`),
  );
  writeFileSync(join(root, "docs/speed.svg"), chart(runs));
}
