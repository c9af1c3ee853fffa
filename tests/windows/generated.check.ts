// tests/abi/generated.test.ts does the same against MinGW.
import assert from "node:assert/strict";
import { test } from "node:test";
import { checkSeeds } from "../abi/generator/sample.ts";
import { COMPILERS } from "./support.ts";

const COUNT = 300;

test(`${COUNT} random signatures agree with clang's MSVC target`, () => {
  const failures = checkSeeds({ abi: "win64", compiler: COMPILERS.MSVC, count: COUNT, hotEvery: 100 });
  assert.ok(failures.length === 0, failures.join("\n\n"));
});
