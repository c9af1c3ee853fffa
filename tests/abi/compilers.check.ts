// Each compiler and optimisation level gets seeds of its own.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { checkSeeds } from "./generator/sample.ts";

const compiler = process.env.EIGHTBYTE_COMPILER ?? "gcc";

let first = compiler === "gcc" ? 200_001 : 300_001;
for (const [level, abi, count] of [
  ["-O0", "sysv", 1000],
  ["-O0", "win64", 500],
  ["-O2", "sysv", 600],
  ["-O2", "win64", 300],
]) {
  const sample = { compiler, flags: [level], abi, first, count, hotEvery: 200 };
  first += count;
  test(`${count} random ${abi} signatures agree with ${compiler} ${level}`, () => {
    const failures = checkSeeds(sample);
    assert.ok(failures.length === 0, failures.join("\n\n"));
  });
}
