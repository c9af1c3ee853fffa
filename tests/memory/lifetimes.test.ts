import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { POISON } from "../support/garbage.ts";
import { runScript } from "../support/runtime.ts";
import "../live/fixture.ts";

function outputOf(script, args) {
  const { status, signal, stdout, stderr } = runScript(new URL(script, import.meta.url), { args, env: POISON });
  return `${stdout}${stderr}${signal ?? (status || "")}`;
}

test("what is in use outlives a collection, and what is not is let go", () => {
  assert.equal(outputOf("lifetimes.script.ts"), "done\n");
});

test("what JavaScript and C do at random agrees with the model", () => {
  const count = process.env.EIGHTBYTE_SEQUENCES ?? "12";
  assert.equal(outputOf("model.script.ts", ["1", count]), `${count} sequences\n`);
});
