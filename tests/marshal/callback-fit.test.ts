// A callback() given to an fn() type whose signature is not its own.
import assert from "node:assert/strict";
import { test } from "node:test";
import { array, callback, dlopen, fn, ref, struct } from "../../mod.ts";
import { fixture } from "../callbacks/libraries.ts";
import { Big, CALLERS, Instance, returning, UNARY, Vec } from "../callbacks/tables.ts";
import { CPU_ABIS, coldAndHot, GCC_ABIS, HOST_ABI, isArm } from "../support/runtime.ts";

const c = dlopen(fixture("callers"), CALLERS).symbols;
const [host, other] = [HOST_ABI, CPU_ABIS.find((abi) => abi !== HOST_ABI)];
/** The convention that classes structs by their fields. */
const byFields = (signature) => ({ ...signature, abi: CPU_ABIS[0] });

function assertRefused(action, site, misfit) {
  assert.throws(action, new TypeError(`${site} must be a callback ${misfit}. To cast it, pass its .pointer.`));
}

for (const [signature, misfit] of [
  [returning("int", "double"), "whose parameter 1 is i32, got one that takes f64"],
  [returning("int", "float"), "whose parameter 1 is i32, got one that takes f32"],
  [returning("int", "cstring"), "whose parameter 1 is i32, got one that takes cstring"],
  [returning("float", "int"), "that returns i32, got one that returns f32"],
  [returning("void", "int"), "that returns i32, got one that returns void"],
  [returning(Big, "int"), "that returns i32, got one that returns a struct of 48 bytes"],
  [returning("int", "int", "int"), "with a parameter count of at most 1, got 2"],
  [{ ...UNARY, variadic: true }, "that is not variadic, got a variadic one"],
  [{ ...UNARY, abi: other }, `in the ${host} convention, got a ${other} one`],
]) {
  test(`int (*)(int) needs a callback ${misfit}`, async () => {
    using right = callback(UNARY, (x) => x);
    using wrong = callback(signature, () => assert.fail("C called it"));
    coldAndHot(
      () => c.apply(right, 1),
      () => assertRefused(() => c.apply(wrong, 1), "apply(): argument 1", misfit),
    );
    await assert.rejects(c.apply.async(wrong, 1), /argument 1 must be a callback/);
    assert.throws(() => ref(struct({ f: fn(UNARY) }), { f: wrong }), /value\.f must be a callback/);
  });
}

test("a callback may leave out parameters, and use other types that travel alike", () => {
  using constant = callback(returning("int"), () => 5);
  using unsigned = callback(returning("u32", "u32"), (x) => x + 1);
  assert.deepEqual([c.apply(constant, 1), c.apply(unsigned, 1)], [1005, 1002]);

  const Pair = struct({ parts: array("double", 2) });
  for (const abi of GCC_ABIS) {
    using scale = callback({ ...returning(Vec, Pair, "int"), abi }, ({ parts }, n) => ({ x: parts[0], y: n }));
    assert.deepEqual(
      c[`${abi}_vec`](scale),
      c[`${abi}_vec`]((a, n) => ({ x: a.x, y: n })),
    );
  }
});

test("structs of one size that travel differently do not fit", () => {
  const slot = ref(fn(byFields(returning("void", Vec))));
  for (const type of [struct({ x: "i64", y: "double" }), Instance]) {
    using wrong = callback(byFields(returning("void", type)), () => {});
    assert.throws(() => (slot.value = wrong), /whose parameter 1 is a struct of 16 bytes/);
  }
});

test("where C expects no result, one in a register is let through, but not one in memory or st0", () => {
  const slot = ref(fn(byFields(returning("void"))));
  using harmless = callback(byFields(returning("int")), () => 1);
  slot.value = harmless;
  assert.equal(slot.value, harmless.pointer);
  for (const result of isArm ? [Big] : [Big, "f80"]) {
    using wrong = callback(byFields(returning(result)), () => {});
    assert.throws(() => (slot.value = wrong), /that returns void, got one that returns/);
  }
});

test("a fixed callback fits a variadic type in either convention", () => {
  // Windows on arm64 passes a variadic function's floats elsewhere.
  for (const abi of CPU_ABIS.filter((name) => name !== "win-arm64")) {
    const signature = { ...returning("void", "double"), abi };
    using fixed = callback(signature, () => {});
    assert.equal(ref(fn({ ...signature, variadic: true }), fixed).value, fixed.pointer);
  }
});

test("a callback's pointer is a cast", () => {
  using wide = callback(returning("i64", "int"), (x) => x + 2 ** 32);
  assert.throws(() => c.apply(wide, 1), /that returns i32/);
  assert.equal(c.apply(wide.pointer, 1), 1001);
});
