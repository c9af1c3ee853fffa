import assert from "node:assert/strict";
import { test } from "node:test";
import { bind } from "../../mod.ts";
import { withExtras } from "../../src/abi/signature.ts";
import { targetOf } from "../../src/calls/function.ts";
import { routeFor } from "../../src/calls/routes/choose.ts";
import { hostModel } from "../../src/system/host.ts";
import { cannotCompileFor } from "../support/compile.ts";
import { CPU_ABIS, HOST_ABI, isNodeApi, isShimForced, testUnless } from "../support/runtime.ts";
import { FIRST_PLAIN_SEED, generateCase } from "./generator/cases.ts";
import { checkSeeds } from "./generator/sample.ts";

const countFor = (abi) => ({ sysv: 400, win64: 150 })[abi] ?? 100;

for (const abi of CPU_ABIS) {
  const count = countFor(abi);
  const samples = {
    random: { count, hotEvery: 100 },
    plain: { first: FIRST_PLAIN_SEED, count: count / 2, hotEvery: 10 },
  };
  for (const [kind, sample] of Object.entries(samples)) {
    testUnless(cannotCompileFor(abi), `${sample.count} ${kind} ${abi} signatures agree with the compiler`, () => {
      const failures = checkSeeds({ abi, ...sample });
      assert.ok(failures.length === 0, failures.join("\n\n"));
    });
  }
}

test("the plain signatures take every route", () => {
  const routes = Array.from({ length: countFor(HOST_ABI) / 2 }, (_, index) => {
    const { signature, arguments: values } = generateCase(FIRST_PLAIN_SEED + index);
    const extras = values.slice(signature.parameters.length).map(({ shape }) => shape.type);
    const target = targetOf(bind(1n, signature));
    const extended = withExtras(hostModel, "", target.signature, extras);
    return routeFor({ ...target, signature: extended, symbol: { name: "named", address: 1 } }).name;
  });
  assert.deepEqual(
    [...new Set(routes)].sort(),
    isShimForced ? ["frame"] : ["frame", ...(isNodeApi ? [] : ["native"]), "register"],
  );
});
