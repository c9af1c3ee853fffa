import assert from "node:assert/strict";
import { test } from "node:test";
import { arg, dlopen } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { coldAndHot, isWindows, testUnless } from "../support/runtime.ts";

const { format, format_wide, byAddress } = dlopen(buildLibrary(new URL("printf.c", import.meta.url)), {
  format: { parameters: ["cstring"], result: "cstring", variadic: true },
  format_wide: { parameters: ["wstring"], result: "wstring", variadic: true },
  byAddress: { name: "format", parameters: ["pointer"], result: "cstring", variadic: true },
}).symbols;

test("a printf format gives bare numbers their types", async () => {
  const call = () => format("%d %.1f %s %c 100%%", 3, 3, "text", 65);
  coldAndHot(call, () => assert.equal(call(), "3 3.0 text A 100%"));
  assert.equal(format("%.1f %d", 3, 3), "3.0 3");
  assert.equal(format("%-*.*f|%+05i|%#x|%hd|%u", 6, 2, 1.5, 7, 255, -2, -1), "1.50  |+0007|0xff|-2|4294967295");
  assert.equal(
    format("%ld %lld %llx %g %lf", -5, -(2 ** 40), -1, 0.25, 1),
    "-5 -1099511627776 ffffffffffffffff 0.25 1.000000",
  );
  assert.equal(format("%d %d %d %llu %ls", 1, 2n, true, 2n ** 64n - 1n, "wide"), "1 2 1 18446744073709551615 wide");
  assert.equal(format("%d %.1f %d", arg("u8", 200), arg("float", 0.5), 1), "200 0.5 1");
  assert.equal(format_wide("%d %.1f %ls", 3, 3, "é"), "3 3.0 é");
  assert.equal(await format.async("%d %.1f", 3, 3), "3 3.0");
});

testUnless(isWindows && "MinGW's printf depends on how it is linked", "the modifiers of C99 count", () => {
  assert.equal(
    format("%zu %zd %jd %td %hhd %.1Lf %s", 2 ** 40, -1, -2, -3, 257, 1.5, "x"),
    "1099511627776 -1 -2 -3 1 1.5 x",
  );
  assert.equal(format_wide("%s %d", "narrow", 1), "narrow 1");
});

test("every extra argument is checked against the format", () => {
  assert.throws(() => format("%d", 1.5), { name: "RangeError", message: /argument 2 must be an integer/ });
  assert.throws(() => format("%d", 2 ** 32), RangeError);
  assert.throws(() => format("%s", 1), /argument 2 must be a string or null, got 1/);
  assert.throws(() => format("%p", 1), /argument 2 must be/);
  assert.throws(() => format("%d %d", 1, "2"), /argument 3 must be an integer/);
  assert.throws(() => format("%d %f", 1, 2n), /argument 3 must be a number/);
  assert.throws(() => format("%d %f", 1, arg("int", 2)), /argument 3 must be f64 for %f, got i32/);
  assert.throws(() => format("%d %d", 1, arg("i64", 2)), /argument 3 must be i32 for %d, got i64/);
  assert.throws(() => format("%d %s", 1, arg("wstring", "")), /argument 3 must be cstring for %s, got wstring/);
});

test("a format that does not tell leaves a bare number an error", () => {
  const cases = [
    ["%n", /unsupported "%n"/],
    ["%1$d", /unsupported "%1\$"/],
    ["%*1$d", /unsupported/],
    ["%q", /unsupported "%q"/],
    ["%Ld", /unsupported "%Ld"/],
    ["%d %", /unsupported "%"/],
    ["%d %d", /takes 2 extra arguments, not 1/],
    ["%*d", /takes 2 extra arguments, not 1/],
    ["100%%", /takes 0 extra arguments, not 1/],
    ["none", /fix the types with \.with\(\)\.$/],
  ];
  const today = { name: "TypeError", message: /^\w+\(\): argument 2 is the bare number 3, .* Write arg\("int", 3\)/ };
  for (const [pattern, reason] of cases) {
    assert.throws(() => format(pattern, 3), today);
    assert.throws(() => format(pattern, 3), reason);
  }
  assert.throws(() => byAddress(new TextEncoder().encode("%d\0"), 3), today);
});

test("each format keeps its own types, however calls alternate", async () => {
  const calls = () => [
    format("%d", 1),
    format("%.0f", 1),
    format("%lld", -1),
    format("%u", -1),
    format("%d", arg("int", 2)),
  ];
  coldAndHot(calls, () => assert.deepEqual(calls(), ["1", "1", "-1", "4294967295", "2"]));
  assert.equal(format(`${"%.0s".repeat(100)}%${"-".repeat(200)}d`, ...Array(100).fill("x"), 7), "7");
  await assert.rejects(format.async("%n", 1), /unsupported "%n"/);
});

test("a call with no bare number does not read the format", () => {
  assert.equal(format("%d", arg("int", 1), "unused"), "1");
});
