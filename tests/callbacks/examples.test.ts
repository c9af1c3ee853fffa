import assert from "node:assert/strict";
import { test } from "node:test";
import { isWindows, testUnless } from "../support/runtime.ts";
import { outputOf } from "./libraries.ts";

test("the qsort example sorts", () => {
  assert.equal(outputOf("../../../examples/qsort"), "Mercury < Mars < Earth\n");
});

testUnless(
  isWindows && "the C library of Windows has no POSIX threads",
  "the threads example gets each thread's result",
  () => {
    assert.equal(outputOf("../../../examples/threads"), "1 4 9 16\n");
  },
);
