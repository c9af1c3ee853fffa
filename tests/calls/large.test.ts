import assert from "node:assert/strict";
import { test } from "node:test";
import { array, pointer } from "../../mod.ts";
import { isMac, runScript } from "../support/runtime.ts";
import { declare, echo, Vec } from "./fixture.ts";

test("200 MB strings and buffers arrive whole, and their memory is given back", () => {
  const { stdout, stderr } = runScript(new URL("large.script.ts", import.meta.url));
  assert.equal(stderr, "");
  const { seen, growth } = JSON.parse(stdout);
  assert.deepEqual(seen, [200_000_000, 200_000_000, 200_000_007, "refused"]);
  // macOS counts freed pages as resident until it needs them.
  if (!isMac) assert.ok(growth < 50_000_000, `resident memory grew by ${growth} bytes`);
});

test("strings of every size around the arena's own come back whole", () => {
  const call = echo("cstring");
  const lengths = declare("both_lengths", ["cstring", Vec, "cstring"], "u64");
  for (const count of [39, 40, 41, 1_000_000, 1_310_000, 1_311_000, 2_000_000]) {
    const text = "世".repeat(count);
    assert.ok(call(text) === text, `${count} characters`);
    assert.equal(lengths(text, { x: 0, y: 0 }, text), BigInt(6 * count));
  }
});

test("a const pointer copies a value larger than the arena", () => {
  const size = 6_000_000;
  const length = declare("byte_length", [pointer(array("u8", size), { const: true })], "u64");
  assert.equal(length(new Array(size).fill(1).fill(0, size - 1)), BigInt(size - 1));
});
