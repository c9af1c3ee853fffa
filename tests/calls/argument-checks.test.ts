import assert from "node:assert/strict";
import { test } from "node:test";
import { pointer, ref } from "../../mod.ts";
import { coldAndHot } from "../support/runtime.ts";
import { declare, echo, entered, SHAPE, Shape, Tagged, Value, Vec } from "./fixture.ts";

function detached(wrap) {
  const buffer = new ArrayBuffer(16);
  const value = wrap(buffer);
  buffer.transfer();
  return value;
}

/** Each bad value must be refused with its message, cold and hot, before C is entered. */
function refuses(title, create, good, cases) {
  test(title, () => {
    const call = create();
    coldAndHot(
      () => call(good),
      () => {
        const before = entered.value;
        for (const [value, type, text] of cases) {
          assert.throws(() => call(value), { name: type.name, message: `${call.name}(): argument 1${text}` });
        }
        assert.equal(entered.value, before);
      },
    );
  });
}

const RANGES = {
  i8: [-128, 127],
  u8: [0, 255],
  i16: [-32768, 32767],
  u16: [0, 65535],
  i32: [-(2 ** 31), 2 ** 32 - 1],
  u32: [-(2 ** 31), 2 ** 32 - 1],
};

for (const [type, [min, max]] of Object.entries(RANGES)) {
  const must = ` must be an integer from ${min} to ${max}, got`;
  refuses(`${type} refuses what it cannot hold`, () => echo(type), 1, [
    ...[min - 1, max + 1, 1.5, 2 ** 32 + 1, Number.NaN, Number.POSITIVE_INFINITY].map((value) => [
      value,
      RangeError,
      `${must} ${value}`,
    ]),
    ["1", TypeError, `${must} the string "1"`],
    type.endsWith("32") ? [BigInt(max + 1), RangeError, `${must} ${max + 1}n`] : [1n, TypeError, `${must} 1n`],
    [true, TypeError, `${must} true`],
    [null, TypeError, `${must} null`],
    [{ valueOf: () => 1 }, TypeError, `${must} an object`],
    [Symbol("one"), TypeError, `${must} a symbol`],
  ]);
}

for (const [type, min, max] of [
  ["i64", -(2n ** 63n), 2n ** 63n - 1n],
  ["u64", 0n, 2n ** 64n - 1n],
]) {
  refuses(`${type} refuses what it cannot hold`, () => echo(type), 1n, [
    ...[min - 1n, max + 1n, 2n ** 128n + 1n].map((value) => [
      value,
      RangeError,
      ` must be an integer from ${min} to ${max}, got ${value}n`,
    ]),
    [2 ** 53, RangeError, " must be a bigint or a safe integer, got 9007199254740992"],
    [0.5, RangeError, " must be a bigint or a safe integer, got 0.5"],
    ["1", TypeError, ' must be a bigint or a safe integer, got the string "1"'],
  ]);
}

refuses("f32 refuses a finite number that would become infinite", () => echo("f32"), 1.5, [
  [1e39, RangeError, " must be within the range of f32, got 1e+39"],
  [-1e39, RangeError, " must be within the range of f32, got -1e+39"],
  [undefined, TypeError, " must be a number, got undefined"],
]);

refuses("f64 takes only numbers", () => echo("f64"), 1.5, [[1n, TypeError, " must be a number, got 1n"]]);
refuses("bool takes only booleans, 0 and 1", () => echo("bool"), true, [
  [2, TypeError, " must be a boolean, 0 or 1, got 2"],
]);

const POINTER = " must be a bigint address, a buffer, a ref or null, got";
const FOR_TEXT = 'C may write to it, so pass new TextEncoder().encode(text + "\\0"), or declare the pointer const';
const DETACHED = " must be a usable buffer, got a detached one";

refuses("a pointer refuses numbers, strings and detached buffers", () => echo("pointer"), new Uint8Array(8), [
  [4096, TypeError, `${POINTER} 4096`],
  ["text", TypeError, `${POINTER} the string "text". ${FOR_TEXT}`],
  [undefined, TypeError, `${POINTER} undefined`],
  [[1, 2], TypeError, `${POINTER} an array of length 2`],
  [2n ** 64n, RangeError, " must be an address of 64 bits, got 18446744073709551616n"],
  [detached((buffer) => buffer), TypeError, DETACHED],
  [detached((buffer) => new Uint8Array(buffer)), TypeError, DETACHED],
  [detached((buffer) => new DataView(buffer)), TypeError, DETACHED],
]);

refuses(
  "a typed pointer refuses memory that is too short",
  () => declare("norm2", [pointer(Vec)], "f64"),
  new Float64Array(2),
  [
    [new Uint8Array(15), RangeError, " must have at least 16 bytes for struct {x, y}, got 15"],
    [new ArrayBuffer(0), RangeError, " must have at least 16 bytes for struct {x, y}, got 0"],
    [ref("f64"), RangeError, " must have at least 16 bytes for struct {x, y}, got 8"],
    [{ x: 1, y: 2 }, TypeError, `${POINTER} an object`],
  ],
);

const NUL = " must be a string without NUL, got one with NUL at index";

refuses("a string refuses what C would not see whole", () => echo("cstring"), "fine", [
  ["a\0b", TypeError, `${NUL} 1`],
  ["end\0", TypeError, `${NUL} 3`],
  [`${"é".repeat(100)}\0`, TypeError, `${NUL} 100`],
  [`${"x".repeat(2_000_000)}\0y`, TypeError, `${NUL} 2000000`],
  ["\ud800", TypeError, ' must be a string without lone surrogates, which UTF-8 cannot hold, got the string "\\ud800"'],
  [
    Uint8Array.of(65),
    TypeError,
    " must be a string, or 1-byte units that end in NUL, got a Uint8Array. If C is told the length, declare it const void * (for a module, with --declare)",
  ],
  [5, TypeError, " must be a string or null, got 5"],
]);

refuses("a wide string refuses NUL", () => echo("wstring"), "fine", [["a\0", TypeError, `${NUL} 1`]]);

refuses("a struct's error gives the field's path", () => echo("shape", Shape), SHAPE, [
  [null, TypeError, " must be an object, got null"],
  [{ ...SHAPE, corners: [{ x: 1, y: 2 }, { x: 1 }] }, TypeError, ".corners[1].y must be a number, got undefined"],
  [{ ...SHAPE, corners: [{ x: 1, y: 2 }] }, RangeError, ".corners must have 2 elements, got 1"],
  [{ ...SHAPE, corners: "ab" }, TypeError, '.corners must be an array of length 2, got the string "ab"'],
  [{ ...SHAPE, name: "éééé" }, RangeError, ".name must be a string of at most 7 bytes, leaving one for the NUL, got 8"],
  [{ ...SHAPE, name: "a\0" }, TypeError, `.name${NUL} 1`],
  [{ ...SHAPE, data: undefined }, TypeError, `.data${POINTER} undefined`],
]);

refuses("a union takes exactly one member", () => echo("value", Value), { i: 1 }, [
  [{}, TypeError, " must have exactly one of the union's members (i, f, text), got none"],
  [{ i: 1, f: 1 }, TypeError, " must have exactly one of the union's members (i, f, text), got i, f"],
  [{ f: "1" }, TypeError, '.f must be a number, got the string "1"'],
]);

refuses("so does an anonymous union", () => echo("tagged", Tagged), { tag: 1, i: 1 }, [
  [{ tag: 1 }, TypeError, " must have exactly one of the union's members (i, d), got none"],
]);

test("the argument count must be exact", () => {
  const add = declare("add", ["int", "int"], "int");
  coldAndHot(
    (count) => add(count, 1),
    () => {
      const before = entered.value;
      assert.throws(() => add(1), { name: "TypeError", message: "add() takes 2 arguments, got 1" });
      assert.throws(() => add(1, 2, 3), { name: "TypeError", message: "add() takes 2 arguments, got 3" });
      assert.throws(() => add(1, "2"), /add\(\): argument 2 /);
      assert.equal(entered.value, before);
    },
  );
});

test("a bad value in the middle of a hot loop is refused", () => {
  const add = declare("add", ["int", "int"], "int");
  let done = 0;
  assert.throws(() => {
    for (; ; done++) add(done < 2_000_000 ? done : 0.5, 1);
  }, RangeError);
  assert.equal(done, 2_000_000);
});
