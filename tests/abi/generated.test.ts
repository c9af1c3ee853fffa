import assert from "node:assert/strict";
import { test } from "node:test";
import { checkSeeds } from "./generator/sample.ts";

for (const [abi, count] of [
  ["sysv", 400],
  ["win64", 150],
]) {
  test(`${count} random ${abi} signatures agree with gcc`, () => {
    const failures = checkSeeds({ abi, count, hotEvery: 100 });
    assert.ok(failures.length === 0, failures.join("\n\n"));
  });
}
