/* Where clang for macOS and FreeBSD leaves System V as gcc has it. Its own lowering of each function is the oracle. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { parseSignature } from "../../src/abi/signature.ts";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
import { LP64 } from "../../src/cpu/x86_64/models.ts";
import { classify } from "../../src/shim/classify.ts";

const TYPES = [
  "__m64",
  "struct { __m64 m; double d; }",
  "union { long double l; int i; }",
  "union { long double l; long long two[2]; }",
  "struct { long double l; }",
  "int __attribute__((vector_size(8)))",
];

/** The kinds of register in a list of LLVM's types. */
function areasIn(list) {
  if (/byval|sret/.test(list)) return [];
  const AREAS = { i: "gpr", d: "vector", "<": "vector", x: "floatStack" };
  return (list.match(/<[^>]*>|\b(i64|double|x86_fp80)\b/g) ?? []).map((type) => AREAS[type[0]]);
}

for (const [os, target] of Object.entries({ darwin: "x86_64-apple-macos11", freebsd: "x86_64-unknown-freebsd14" })) {
  test(`values travel as clang has them on ${os}`, () => {
    for (const type of TYPES) {
      const input = `#include <mmintrin.h>\ntypedef ${type} T; void take(T value) {} T give(void) { return (T){0}; }`;
      const { stdout, stderr } = spawnSync(
        "clang-19",
        [`--target=${target}`, "-ffreestanding", "-S", "-emit-llvm", "-xc", "-", "-o-"],
        { input, encoding: "utf8" },
      );
      const [taken, given] = [/@take\((.*)\)/, /^define (.*@give\(.*\))/m].map((pattern) =>
        areasIn(pattern.exec(stdout)?.[1] ?? assert.fail(stderr)),
      );
      const { T } = parseDeclarations(LP64, `typedef ${type} T;`, os).types;
      const plan = classify("", parseSignature(LP64, "", { parameters: [T], result: T }), os);
      const ours = ({ indirect, moves }) =>
        moves.map(({ area }) => area).filter((area) => !indirect && area !== "stack");
      assert.deepEqual([ours(plan.parameters[0]), ours(plan.result)], [taken, given], type);
    }
  });
}
