import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addressOf,
  alloc,
  array,
  asNumber,
  bind,
  chars,
  dlopen,
  errno,
  fn,
  opaque,
  pointer,
  read,
  ref,
  struct,
} from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { coldAndHot, isArm, isWindows, noGuard } from "../support/runtime.ts";

const path = buildLibrary(new URL("out-parameters.c", import.meta.url));
const Vec = struct({ x: "double", y: "double" });
const Int = pointer("int");
const table = {
  split: { parameters: ["int", Int, Int] },
  add_to: { parameters: [pointer(asNumber("i64")), pointer("double"), pointer("bool")], result: "int", errno: true },
  swap: { parameters: [Vec, pointer(Vec), pointer("float")], result: Vec },
  skip_word: { parameters: ["cstring", pointer("cstring")] },
  last_of: { parameters: [pointer(Vec), "int", pointer(pointer(Vec, { live: true }))] },
  around: { parameters: [fn({}), Int, Int] },
};
const c = dlopen(path, table).symbols;

test("out gives the result, unless it is void, and a value for each pointer that was left out", () => {
  coldAndHot(
    () => c.split.out(42),
    () => assert.deepEqual(c.split.out(42), [4, 2]),
  );
  const [tens, ones] = [ref("int"), ref("int")];
  assert.deepEqual([c.split.out(73, tens), tens.value], [[3], 7]);
  assert.deepEqual([c.split.out(19, tens, ones), ones.value], [[], 9]);
});

test("the room is zeroed for each call, and errno is captured", () => {
  for (let round = 0; round < 3; round++) assert.deepEqual(c.add_to.out(), [1, 5, 0.5, true]);
  assert.equal(errno(), 33);
});

test("a struct is a live object of its own", () => {
  const [result, copy, x] = c.swap.out({ x: 1, y: 2 });
  const [, other] = c.swap.out({ x: 3, y: 4 });
  assert.deepEqual([result, read(Vec, copy), x, read(Vec, other)], [{ x: 2, y: 1 }, { x: 1, y: 2 }, 1, { x: 3, y: 4 }]);
});

test("a string that points into an argument is read while that lasts", () => {
  assert.deepEqual([c.skip_word.out("one two"), c.skip_word.out("one")], [[" two"], [null]]);
  assert.deepEqual(c.skip_word.out(`${"x".repeat(9_000_000)} end`), [" end"]);
});

test("a struct keeps the copied text that C pointed its fields into", () => {
  const Token = struct({ rest: "cstring" });
  const { tokenise } = dlopen(path, { tokenise: { parameters: ["cstring", pointer(Token)] } }).symbols;
  const rests = () => [...tokenise.out("hello"), ...tokenise.out("XXXXXXXX")].map(({ rest }) => rest);
  coldAndHot(rests, () => assert.deepEqual(rests(), ["ello", "XXXXXXX"]));
});

test("a live pointer into an argument is on that argument's terms", () => {
  const list = alloc(array(Vec, 2), [{}, { y: 7 }]);
  const [last] = c.last_of.out(list, 2);
  assert.deepEqual([addressOf(last), last.y], [addressOf(list, 1), 7]);
  assert.throws(() => read(Vec, last, 16), RangeError);
  assert.deepEqual(c.last_of.out(list, 0), [null]);
});

test("a live pointer into the room, or into a copied string, cannot be used afterwards", () => {
  const { same_room, skip_word } = dlopen(path, {
    same_room: { parameters: [Int], result: pointer("int", { live: true }) },
    skip_word: { parameters: ["cstring", pointer(pointer("char", { live: true }))] },
  }).symbols;
  const [room, value] = same_room.out();
  assert.equal(value, 7);
  assert.throws(() => room[0], /made for one call/);
  assert.throws(() => `${skip_word.out("one two")[0]}`, /made for one call/);
  const [rest] = skip_word.out(new TextEncoder().encode("one two\0"));
  assert.equal(`${rest}`, " two");
  assert.throws(() => rest[5], RangeError);
});

test("calls from a callback have room of their own, and its error is thrown", () => {
  assert.deepEqual(
    c.around.out(() => assert.deepEqual(c.split.out(99), [9, 9])),
    [1, 2],
  );
  assert.throws(() => c.around.out(() => assert.fail("inside")), /inside/);
});

test("out goes with free, guarded, serial and bind, and with rooms of every size", () => {
  const copy_of = { parameters: ["cstring", pointer(asNumber("size_t"))], result: "cstring", free: "release" };
  const many = {
    parameters: [
      ...Array(8).fill("int"),
      pointer("short"),
      pointer(isWindows && !isArm ? "f80" : "long double"),
      pointer("i128"),
    ],
  };
  for (const options of [{}, { guarded: !noGuard }, { serial: true }]) {
    const { symbols } = dlopen(path, { copy_of, many }, options);
    const call = () => [symbols.copy_of.out("née"), symbols.many.out(1, 2, 3, 4, 5, 6, 7, 8)];
    coldAndHot(call, () =>
      assert.deepEqual(call(), [
        ["née", 4],
        [-36, 0.25, 2n ** 100n],
      ]),
    );
  }
  assert.deepEqual(bind(c.split.pointer, table.split).out(42), [4, 2]);
});

test("what one value would not serve cannot be left out", () => {
  const Open = struct({ count: "int", items: array("int") });
  const cases = [
    ["int", /it is i32/],
    ["cstring", /it is cstring/],
    ["pointer", /points to void/],
    [pointer(opaque("FILE")), /points to FILE/],
    [pointer("int", { const: true }), /const pointer/],
    [pointer(Open), /no fixed length/],
    [pointer(struct({ x: "int" }, { nonTrivial: true })), /non-trivial/],
    ...["char", "u8", "wchar_t", "char16_t", chars(8), array("int", 2)].map((type) => [
      pointer(type),
      /text or an array/,
    ]),
  ];
  for (const [type, reason] of cases) {
    const { split } = dlopen(path, { split: { parameters: ["int", type, Int] } }).symbols;
    assert.throws(() => split.out(1), {
      name: "TypeError",
      message: /^split\(\): out\(\) cannot leave out argument 2: /,
    });
    assert.throws(() => split.out(1), reason);
  }
  assert.throws(() => c.split.out(1, null, null, null), /takes 3 arguments, got 4/);
  assert.throws(() => c.split.out("1"), /split\(\): argument 1 must be an integer/);
  assert.throws(
    () => dlopen(path, { split: { ...table.split, nonblocking: true } }).symbols.split.out(1),
    /nonblocking/,
  );
  assert.equal(dlopen(path, { split: { ...table.split, variadic: true } }).symbols.split.out, undefined);
});

test("in C declarations, an array or text cannot be left out", () => {
  const split = (second) => dlopen(path, `void split(int, ${second}, int *);`).symbols.split;
  assert.deepEqual(split("int *tens").out(42), [4, 2]);
  for (const second of ["int tens[]", "int tens[2]", "wchar_t *text", "char *text"])
    assert.throws(() => split(second).out(42), /argument 2: it points to text or an array/);
});

test("a closed library refuses it", () => {
  const library = dlopen(path, table);
  const { out } = library.symbols.split;
  assert.deepEqual(out(42), [4, 2]);
  library.close();
  assert.throws(() => out(42), /the library is closed/);
  assert.throws(() => out(42, ref("int")), /the library is closed/);
});
