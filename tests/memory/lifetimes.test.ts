import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import "../live/fixture.ts";
import { poisonedOutputOf, testOnce } from "../support/runtime.ts";

const outputOf = (script, args) => poisonedOutputOf(new URL(script, import.meta.url), args);

test("what is in use outlives a collection, and what is not is let go", () => {
  assert.equal(outputOf("lifetimes.script.ts"), "done\n");
});

testOnce("what a pointer leads to stays, whatever C does to the pointer", () => {
  assert.equal(outputOf("moved-pointers.script.ts"), "done\n");
});

testOnce("what JavaScript and C do at random agrees with the model", () => {
  const count = process.env.EIGHTBYTE_SEQUENCES ?? "6";
  assert.equal(outputOf("model.script.ts", ["1", count]), `${count} sequences\n`);
});
