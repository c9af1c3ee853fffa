// npm run test:keep-alives
// Takes each keep-alive out of a copy of the source in turn. A test must then fail, on at least one runtime.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stageCopy } from "../lib/stage.mjs";
import { installTools, RUNTIMES } from "../lib/tools.mjs";

/** What is kept, the file, the code that keeps it, and what takes its place. */
const KEEP_ALIVES = [
  ["a call's arguments", "calls/guards.ts", "raise, ...borrowed)", "raise)"],
  ["what a call's arguments lead to", "calls/call-scope.ts", "this.arena.hold(object);", ""],
  ["an async call's arguments", "calls/async-job.ts", "this.#borrowed.push({ object, site });", ""],
  ["an async call's leases", "calls/async-job.ts", "this.onFinish(ours[LEASE].retain());", ";"],
  ["a callback's results", "callbacks/callback.ts", "if (memory) this.#held.add(", "if (memory) void ("],
  ["a pointer's target", "marshal/owning.ts", "this.#unplaced = { object: isSelf", "void { object: isSelf"],
  ["a copy", "marshal/owning.ts", "this.borrow(region, region.start, region.end - region.start);", ""],
  ["a stored function", "marshal/owning.ts", "this.borrow(held, held.address, 0);", ""],
  ["a stored string", "marshal/scope.ts", "this.borrow(block, block.address, size, site);", ""],
  ["the targets of copied bytes", "marshal/live.ts", "scope.borrow(object, address, length, site);", ""],
  ["a union's targets", "marshal/snapshot.ts", "sourceOf(view)?.holdings?.within(at, type)", "undefined"],
  ["a union's rescued string", "marshal/snapshot.ts", "held.set(offset, ", "void (offset, "],
  ["the source of a read", "marshal/source.ts", "reading.region = region;", ""],
  ["the owner of a list", "marshal/source.ts", "target ?? from.owner", "target"],
  ["what a followed pointer led to", "marshal/source.ts", "const target = from.holdings?.targetAt(at);", "let target;"],
  ["a moved address's target", "memory/holdings.ts", "this.#hold(position, find(this.#pointerAt(position)));", ""],
  ["targets that C has moved", "memory/holdings.ts", "this.#strays.push(target);", ""],
  [
    "targets that C has moved to an empty place",
    "memory/holdings.ts",
    "|| this.#isStart(this.#pointerAt(position))",
    "",
  ],
  ["the argument that a result lies in", "calls/results.ts", "if (searches.length === 0) return inC;", "return inC;"],
  ["what an argument led a result to", "calls/results.ts", "arena.heldCount > 0 ?", "false ?"],
  ["a pinned buffer", "live/ownership.ts", "pinned.set(lease, source);", ""],
  ["a view's memory", "api/memory.ts", "viewed.set(buffer, found.region);", ";"],
];
const TESTS = ["./tests/live/lifetimes.test.ts", "./tests/live/inputs.test.ts"];

installTools();
const copy = stageCopy("keep-alives");

function failingRuntime() {
  const options = { cwd: copy, stdio: "ignore", env: { ...process.env, EIGHTBYTE_SEQUENCES: "4" } };
  return Object.keys(RUNTIMES).find(
    (name) => spawnSync(RUNTIMES[name].path, RUNTIMES[name].test(TESTS), options).status !== 0,
  );
}

if (failingRuntime()) throw new Error("the tests fail with every keep-alive in place");
let failed = 0;
for (const [what, file, code, replacement] of KEEP_ALIVES) {
  const path = join(copy, "src", file);
  const text = readFileSync(path, "utf8");
  if (!text.includes(code)) throw new Error(`src/${file} no longer has ${code}`);
  writeFileSync(path, text.replace(code, replacement));
  const runtime = failingRuntime();
  writeFileSync(path, text);
  console.log(`without ${what}: ${runtime ? `a test fails on ${runtime}` : "NO TEST FAILS"}`);
  if (!runtime) failed++;
}
console.log(`${KEEP_ALIVES.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
