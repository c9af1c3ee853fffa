import assert from "node:assert/strict";
import { test } from "node:test";
import { array, explain, struct } from "../../mod.ts";
import { isNodeApi, isShimForced } from "../support/runtime.ts";

const Mixed = struct({ count: "i64", mean: "f64" });
const Big = struct({ items: array("f64", 6) });

test("explain names the route and the reason", () => {
  assert.equal(
    explain({ parameters: ["int", "cstring"], result: "f64" }).route,
    isShimForced || isNodeApi ? "shim" : "native",
  );
  assert.equal(explain({ errno: true }).reason, "it captures errno");
  assert.equal(explain({ variadic: true }).reason, "it is variadic");
  assert.equal(explain({ result: Mixed }).reason, "it passes struct {count, mean} by value");
});

test("explain gives each value's places as data and as text", () => {
  const explained = explain({ parameters: [Mixed, Big], result: Big, abi: "sysv" });
  assert.deepEqual(explained.parameters[0].parts, [
    { location: "rsi", offset: 0, size: 8 },
    { location: "xmm0", offset: 8, size: 8 },
  ]);
  assert.deepEqual(String(explained).split("\n").slice(1), [
    "  argument 1  struct {count, mean}  bytes 0-7 in rsi, bytes 8-15 in xmm0",
    "  argument 2  struct {items}        stack+0",
    "  result      struct {items}        hidden pointer in rdi",
    "  48 bytes of stack",
  ]);
});
