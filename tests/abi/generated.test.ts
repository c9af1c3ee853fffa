import assert from "node:assert/strict";
import { cannotCompileFor } from "../support/compile.ts";
import { CPU_ABIS, testUnless } from "../support/runtime.ts";
import { checkSeeds } from "./generator/sample.ts";

for (const abi of CPU_ABIS) {
  const count = { sysv: 400, win64: 150 }[abi] ?? 100;
  testUnless(cannotCompileFor(abi), `${count} random ${abi} signatures agree with the compiler`, () => {
    const failures = checkSeeds({ abi, count, hotEvery: 100 });
    assert.ok(failures.length === 0, failures.join("\n\n"));
  });
}
