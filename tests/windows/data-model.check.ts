import assert from "node:assert/strict";
import { test } from "node:test";
import { array, bits, dlopen, fn, offsetof, sizeof, struct, syscall } from "../../mod.ts";
import { coldAndHot } from "../support/runtime.ts";
import { buildFixture, COMPILERS } from "./support.ts";

const Record = struct({ tag: "char", count: "long", unit: "wchar_t", mask: "unsigned long", next: "pointer" });
const Bits = struct({ a: bits("u8", 3), b: bits("u32", 9), c: bits("u8", 2) });
const Point = struct({ x: "long", y: "long" });
const Mixed = struct({ whole: "i64", part: "double" });

for (const toolchain of Object.keys(COMPILERS)) {
  const longDouble = toolchain === "MSVC" ? "long double" : "f80";
  const { symbols } = dlopen(buildFixture("data-model.c", toolchain), {
    facts: { type: array("int", 6) },
    long_double_size: { type: "int" },
    negate: { parameters: ["long"], result: "long" },
    invert: { parameters: ["unsigned long"], result: "unsigned long" },
    swap: { parameters: [Point], result: Point },
    bump: { parameters: [Bits], result: Bits },
    copy_units: { parameters: ["wstring", "pointer"], result: "int" },
    greeting: { parameters: [], result: "wstring" },
    scale: { parameters: ["int", longDouble], result: longDouble },
    through_long_double: {
      parameters: [fn({ parameters: [longDouble], result: longDouble }), "double"],
      result: "double",
    },
    sysv_weigh: { parameters: ["int", "int", "int", "int", "int", "double", Mixed, "int"], result: Mixed, abi: "sysv" },
    sysv_subtract: { parameters: ["int", "int"], result: "int", abi: "sysv" },
    call_sysv: {
      parameters: [fn({ parameters: ["int", Mixed, "float"], result: Mixed, abi: "sysv" })],
      result: "double",
    },
  });

  test(`${toolchain}: sizes and offsets are the compiler's`, () => {
    const ours = [...["long", "wchar_t", "size_t", Record].map(sizeof), offsetof(Record, "mask"), sizeof(Bits)];
    assert.deepEqual(ours, symbols.facts.value);
    assert.deepEqual(symbols.bump({ a: 6, b: 510, c: 2 }), { a: 7, b: 511, c: 3 });
  });

  test(`${toolchain}: long has 32 bits and is still a bigint`, () => {
    coldAndHot(symbols.negate, () => {
      assert.equal(symbols.negate(2n ** 31n - 1n), 1n - 2n ** 31n);
      assert.equal(symbols.negate(-5), 5n);
      assert.equal(symbols.invert(1), 2n ** 32n - 2n);
      assert.deepEqual(symbols.swap({ x: -1, y: 2n }), { x: 2n, y: -1n });
      assert.throws(() => symbols.negate(2n ** 32n), RangeError);
      assert.throws(() => symbols.invert(2 ** 32), RangeError);
      assert.throws(() => symbols.swap({ x: 2n ** 40n, y: 0 }), RangeError);
    });
  });

  test(`${toolchain}: wstring is UTF-16`, () => {
    assert.equal(symbols.greeting(), "hé 図 🎱");
    // A Windows file name may hold half a surrogate pair.
    for (const text of ["", "hé 図 🎱", "half \ud83c a pair", "long 🎱".repeat(20_000)]) {
      const units = new Uint16Array(text.length + 1);
      assert.equal(symbols.copy_units(text, units), text.length);
      assert.deepEqual(units, new Uint16Array(Array.from(`${text}\0`.split(""), (unit) => unit.charCodeAt(0))));
    }
    assert.throws(() => symbols.copy_units("a\0b", new Uint16Array(4)), /NUL/);
  });

  test(`${toolchain}: C's long double is "${longDouble}"`, async () => {
    assert.equal(sizeof(longDouble), symbols.long_double_size.value);
    assert.equal(symbols.scale(3, 0.125), 0.375);
    assert.equal(await symbols.scale.async(-2, 1e300), -2e300);
    assert.equal(
      symbols.through_long_double((value) => value * 2, 1.25),
      3.5,
    );
  });

  test(`${toolchain}: abi "sysv" makes calls and callbacks`, async () => {
    const values = [1, 10, 100, 1000, 10_000, 0.5, { whole: 100_000n, part: 0.125 }, 1_000_000];
    const weight = { whole: 7_654_321n, part: 0.75 };
    coldAndHot(
      (count) => symbols.sysv_subtract(count, 1),
      () => assert.equal(symbols.sysv_subtract(7, 2), 5),
    );
    assert.deepEqual(symbols.sysv_weigh(...values), weight);
    assert.deepEqual(await symbols.sysv_weigh.async(...values), weight);
    assert.equal(
      symbols.call_sysv((a, { whole, part }, b) => ({ whole: whole * 10n + BigInt(a), part: part - b })),
      2099.25,
    );
  });
}

test("syscall says that it is unsupported", () => {
  for (const attempt of [() => syscall("getpid"), () => syscall(39), () => syscall.raw(0, 1, 2)]) {
    assert.throws(attempt, /unsupported on windows/i);
  }
});
