import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { RUNTIMES } from "../../scripts/lib/tools.mjs";
import { buildLibrary } from "../support/compile.ts";

const script = fileURLToPath(new URL("old-cpu.script.ts", import.meta.url));
const library = buildLibrary(`
  void echo(void) {}
  typedef struct { int tag; double wide __attribute__((vector_size(64))); } InMemory;
  double last_lane(InMemory value) { return value.wide[7]; }
`);

const WORKS = ["object", "object", "object", "function", "function", "object", true];

function refused(size, feature) {
  const sites = [...Array(5).fill("echo()"), "callback(echo)", "callback(echo)"];
  return sites.map((site) => `${site}: a ${size}-byte vector in a register needs ${feature}, which this CPU lacks`);
}

for (const [cpu, expected] of [
  ["Westmere", { 32: refused(32, "AVX"), 64: refused(64, "AVX-512") }],
  ["Haswell", { 32: WORKS, 64: refused(64, "AVX-512") }],
]) {
  for (const [runtime, { path, run }] of Object.entries(RUNTIMES)) {
    test(`${runtime} on a ${cpu} CPU: vectors that it lacks are refused at binding and other calls work`, () => {
      const args = ["-cpu", cpu, path, ...run, script, library];
      const output = execFileSync("qemu-x86_64", args, { encoding: "utf8", stdio: "pipe" });
      assert.deepEqual(JSON.parse(output), { 16: WORKS, ...expected, inMemory: 8 });
    });
  }
}
