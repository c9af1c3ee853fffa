// Each listed disagreement is real: its example fails with the compilers that it names, and otherwise passes with gcc.
import assert from "node:assert/strict";
import { systemFor } from "../support/compile.ts";
import { CPU_ABIS, HOST_ABI, isWindows, testUnless } from "../support/runtime.ts";
import { targetOf } from "./generator/cases.ts";
import { DISAGREEMENTS } from "./generator/disagreements.ts";
import { checkSeeds } from "./generator/sample.ts";

const COMPILERS = ["gcc", isWindows ? "clang" : "clang-19"];

for (const { name, reason, dialects, abi = HOST_ABI, flag = "-O0", affects, example } of DISAGREEMENTS) {
  if (!CPU_ABIS.includes(abi)) continue;
  // Other systems have one compiler.
  const targets = COMPILERS.slice(systemFor(abi) ? 1 : 0).map((compiler) => targetOf({ compiler, abi }));
  const isListed = ({ dialect }) => dialects.includes(dialect);
  if (!targets.some(isListed)) continue;
  const { fixed, extras, result } = example();
  const uses = [
    ...[...fixed, ...(extras ?? [])].map((shape, index, all) => ({
      shape,
      role: index < fixed.length ? "fixed" : "extra",
      before: all.slice(0, index),
    })),
    ...(result ? [{ shape: result, role: "result" }] : []),
  ];
  const lacksAvx = uses.some(({ shape }) => shape.align > targets[0].widestVector) && "this CPU lacks AVX";

  testUnless(lacksAvx, `${name}: ${reason}`, () => {
    assert.ok(uses.some((use) => affects({ ...use, abi, result, variadic: extras !== undefined })));
    const check = ({ compiler }) => checkSeeds({ count: 1, abi, compiler, flags: [flag], example: name });
    for (const target of targets.filter(isListed)) {
      const [failure = "no mismatch"] = check(target);
      assert.match(failure, /^seed 1: (layout|call|callback|crashed)|internal compiler error/, target.dialect);
    }
    if (!isListed(targets[0])) assert.deepEqual(check(targets[0]), []);
  });
}
