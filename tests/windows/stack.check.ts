import assert from "node:assert/strict";
import { basename } from "node:path";
import { test } from "node:test";
import { array, chars, dlopen, fn, ref, struct } from "../../mod.ts";
import { shimLibrary } from "../../src/shim/load.ts";
import { buildFixture } from "./support.ts";

const path = buildFixture("stack.c");
const Recovered = struct({ ripError: "i64", rspError: "i64", rdi: "i64", rsi: "i64", xmm6: "i64", xmm15: "i64" });
const { walk_from_callee, call_from_thread, walk_caller, shrink_stack, sum_large } = dlopen(path, {
  walk_from_callee: { parameters: ["pointer"], variadic: true },
  call_from_thread: { parameters: [fn({})] },
  walk_caller: { parameters: ["pointer"], result: Recovered },
  shrink_stack: { result: "int" },
  sum_large: { parameters: [struct({ bytes: array("u8", 60_000) })], result: "int", abi: "sysv" },
}).symbols;

const newTrace = () => ref(chars(16_384));

/** The modules that a walk went through, in order, on one line. */
function modulesIn(trace) {
  const named = trace.value.replaceAll(basename(path), "fixture").replaceAll(basename(shimLibrary().path), "shim");
  return named.trim().toLowerCase().replaceAll("\n", " ");
}

for (const count of [0, 5, 200]) {
  test(`Windows can unwind from a callee with ${count} more arguments to the start of its thread`, async () => {
    const trace = newTrace();
    await walk_from_callee.async(trace, ...Array(count).fill(1n));
    assert.match(modulesIn(trace), /^(fixture )+(shim ){2,}kernel32\.dll ntdll\.dll$/);
  });
}

test("Windows can unwind a callback's frames, and gets its caller's registers back", async () => {
  const trace = newTrace();
  let recovered = null;
  await call_from_thread.async(() => {
    recovered = walk_caller(trace);
  });
  assert.match(modulesIn(trace), /(^| )shim shim$/);
  assert.deepEqual(recovered, { ripError: 0n, rspError: 0n, rdi: 101n, rsi: 102n, xmm6: 106n, xmm15: 115n });
});

test("many pages of arguments grow the stack through its guard page", () => {
  const large = { bytes: new Uint8Array(60_000).fill(3) };
  // The first call compiles, and would grow the stack by itself.
  sum_large(large);
  const isShrunk = shrink_stack();
  const sum = sum_large(large);
  assert.deepEqual([isShrunk, sum], [1, 180_000]);
});
