// npm run test:keep-alives [-- part of a description ...]
// Takes each keep-alive out of a copy of the source in turn. A test must then fail, on at least one runtime.
// With --check it only makes sure that the source still has each.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stageCopy } from "../lib/stage.mjs";
import { installTools, RUNTIMES, root } from "../lib/tools.mjs";

/** What is kept, the file, the code that keeps it, and what takes its place. */
const KEEP_ALIVES = [
  ["a call's arguments", "calls/routes/results.ts", "pointers.length === 0 ||", "true ||"],
  ["what a call's arguments lead to", "calls/call-scope.ts", "this.arena.hold(object);", ""],
  ["an async call's arguments", "calls/async/job.ts", "this.#borrowed.push({ object, buffer, site });", ""],
  ["an async call's leases", "calls/async/job.ts", "this.onFinish(source[LEASE].retain());", ""],
  ["what an async call relinks", "calls/async/job.ts", "this.onFinish(lend(region.holdings, true));", ";"],
  ["a callback's results", "callbacks/callback.ts", "this.#held.add(memory);", ""],
  ["a pointer's target", "stores/owning-scope.ts", "target ? [...others, target] : others", "others"],
  ["a copy", "stores/owning-scope.ts", "this.borrow(region, region.start);", ""],
  ["a stored function", "stores/owning-scope.ts", "this.borrow(held, address);", ""],
  ["a stored string", "marshal/scope.ts", "this.borrow(region, region.start, site);", ""],
  ["the targets of copied bytes", "marshal/live-copies.ts", "if (!holdings?.mayPoint) return;", "return;"],
  ["a union's targets", "marshal/snapshot.ts", "targetsAt(from, position)", "[]"],
  ["the argument that a union points into", "marshal/snapshot.ts", "target ? [target] : targetsOf(address)", "[]"],
  ["what C pointed a struct from out() into", "calls/out-parameters.ts", "isRecord(type) && type.hasPointers", "false"],
  ["a union's rescued string", "marshal/snapshot.ts", "copy.enter(position, [text.holdings as Holdings]);", ""],
  ["the source of a read", "marshal/following.ts", "reading.region = region;", ""],
  [
    "the owner of a list",
    "marshal/following.ts",
    "return window.view === from.view ? from : window.heldBy(from.owner as object);",
    "return window;",
  ],
  ["what a followed pointer led to", "memory/sources.ts", "from.holdings && bestTarget(", "undefined && bestTarget("],
  ["what a store replaced", "memory/sweeper.ts", "      keep(target);\n", ""],
  ["what C was given", "memory/region.ts", "expose(this.holdings);", ";"],
  [
    "what C unlinks while it is at work",
    "memory/limbo.ts",
    "return batches.flatMap(({ targets }) => targets);",
    "return [];",
  ],
  [
    "what a callback's result leads to",
    "callbacks/callback.ts",
    "this.#loans.push(lend(region.holdings, false));",
    ";",
  ],
  ["a string that C has left", "marshal/scope.ts", "isOnlyStored = true", "isOnlyStored = false"],
  ["what an address that was read leads to", "memory/recent-pointers.ts", "from.expose();", ""],
  ["targets that C has moved", "memory/holdings.ts", "this.#add(position, known.reaching(word));", ";"],
  ["a target of unknown size", "memory/holdings.ts", "const stays = target.isSized", "const stays = true"],
  ["the argument that a result lies in", "calls/routes/results.ts", '(values === "held" ? [] : values)', "[]"],
  ["what an argument led a result to", "calls/routes/results.ts", "arena.heldCount > 0 ?", "false ?"],
  ["a node that C unlinked", "memory/sources.ts", "bestTarget(targetsOf(address), address)", "undefined"],
  ["a pinned buffer", "live/leased.ts", "pinned.set(lease, source);", ""],
  ["what a pin leads to", "live/leased.ts", "lend(region.holdings, false)", "undefined"],
  ["a view's memory", "api/memory.ts", "viewed.set(buffer, found.region);", ";"],
  ["the owner of a viewed field", "memory/recent-pointers.ts", "read.pointer !== pointer", "true"],
  ["the bytes of a cycle that waits for its release", "memory/owners.ts", "kept.push(member.view);", ""],
];
const TESTS = ["./tests/memory/lifetimes.test.ts", "./tests/live/ownership.test.ts", "./tests/live/inputs.test.ts"];

for (const [, file, code] of KEEP_ALIVES)
  if (!readFileSync(join(root, "src", file), "utf8").includes(code))
    throw new Error(`src/${file} no longer has ${code}`);
if (process.argv.includes("--check")) process.exit();

installTools();
const copy = stageCopy("keep-alives");

function failingRuntime() {
  const options = { cwd: copy, stdio: "ignore", env: { ...process.env, EIGHTBYTE_SEQUENCES: "4" } };
  return Object.keys(RUNTIMES).find(
    (name) => spawnSync(RUNTIMES[name].path, RUNTIMES[name].test(TESTS), options).status !== 0,
  );
}

if (failingRuntime()) throw new Error("the tests fail with every keep-alive in place");
const parts = process.argv.slice(2);
const chosen = KEEP_ALIVES.filter(([what]) => parts.length === 0 || parts.some((part) => what.includes(part)));
let failed = 0;
for (const [what, file, code, replacement] of chosen) {
  const path = join(copy, "src", file);
  const text = readFileSync(path, "utf8");
  writeFileSync(path, text.replace(code, replacement));
  const runtime = failingRuntime();
  writeFileSync(path, text);
  console.log(`without ${what}: ${runtime ? `a test fails on ${runtime}` : "NO TEST FAILS"}`);
  if (!runtime) failed++;
}
console.log(`${chosen.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
