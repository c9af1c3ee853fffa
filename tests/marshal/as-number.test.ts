import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import {
  addressOf,
  alloc,
  arg,
  array,
  asNumber,
  bind,
  bits,
  callback,
  dlopen,
  pointer,
  read,
  ref,
  sizeof,
  struct,
  union,
  vector,
  write,
} from "../../mod.ts";
import { declare, echo, entered, path } from "../calls/fixture.ts";
import { coldAndHot } from "../support/runtime.ts";

const Size = asNumber("size_t");
const MOST = Number.MAX_SAFE_INTEGER;
const EDGES = [
  0,
  1,
  -1,
  2 ** 31 - 1,
  2 ** 31,
  -(2 ** 31),
  -(2 ** 31) - 1,
  2 ** 32 - 1,
  2 ** 32,
  -(2 ** 32),
  MOST,
  -MOST,
];
const UNSAFE = [2n ** 53n, 2n ** 53n + 1n, -(2n ** 53n), 2n ** 63n - 1n, -(2n ** 63n)];
const isUnsafe = { name: "RangeError", message: /C gave -?\d+ for an asNumber\(\) type.* To get a bigint/ };

test("64 bits arrive as a signed number, and go back as the same bits", async () => {
  for (const name of ["u64", "i64"]) {
    // Capturing errno takes another route.
    for (const options of [{}, { errno: true }]) {
      const gives = declare("echo_i64", ["i64"], asNumber(name), options);
      const takes = declare("echo_i64", [asNumber(name)], "i64", options);
      const check = () => {
        for (const edge of EDGES) {
          assert.equal(gives(edge), edge);
          assert.deepEqual([takes(edge), takes(BigInt(edge))], [BigInt(edge), BigInt(edge)]);
        }
        for (const big of UNSAFE) {
          assert.throws(() => gives(big), isUnsafe);
          assert.equal(takes(big), big);
        }
      };
      coldAndHot(() => takes(gives(7)), check);
    }
    const both = echo("i64", asNumber(name));
    assert.deepEqual(await Promise.all(EDGES.map((edge) => both.async(edge))), EDGES);
    await assert.rejects(both.async(2n ** 60n), isUnsafe);
  }
  assert.equal(echo("u64", Size)(2n ** 64n - 1n), -1);
});

test("what does not fit is refused before C runs", () => {
  const before = entered.value;
  for (const value of [2n ** 64n, -(2n ** 63n) - 1n, 0.5, 2 ** 53, Number.NaN])
    assert.throws(() => echo("u64", Size)(value), { name: "RangeError", message: /echo_u64\(\): argument 1 must be/ });
  assert.throws(() => echo("u64", Size)("-1"), TypeError);
  assert.throws(() => echo("i64", asNumber("i64"))(2n ** 63n), RangeError);
  assert.throws(() => echo("u8", asNumber("u8"))(-1), RangeError);
  assert.throws(() => echo("u64")(-1), RangeError);
  assert.throws(
    () => declare("echo_pointer", [pointer(Size, { const: true })], "void")(5n),
    /could be the u64 or its address/,
  );
  assert.equal(entered.value, before);
  for (const type of ["double", "bool", "pointer", array("int", 2)])
    assert.throws(() => asNumber(type), /asNumber\(\): the type must be an integer, got/);
});

test("every width takes bigints and gives numbers", () => {
  assert.equal(echo("u8", asNumber("u8"))(255n), 255);
  assert.equal(echo("u32", asNumber("u32"))(2n ** 32n - 1n), 2 ** 32 - 1);
  assert.equal(echo("long", asNumber("long"))(-5n), -5);
  assert.equal(ref(asNumber("i128"), -MOST).value, -MOST);
  assert.throws(() => ref(asNumber("u128"), 2n ** 64n).value, isUnsafe);
  assert.equal(asNumber(Size), Size);
});

test("in memory: refs, read and write, fields, elements, unions and bit-fields", () => {
  const Record = struct({
    size: Size,
    list: array(Size, 2),
    narrow: bits(Size, 9),
    wide: bits(Size, 55),
    whole: bits(Size, 64),
  });
  const value = { size: -1, list: [MOST, 3], narrow: 511, wide: MOST, whole: -2 };
  const live = alloc(Record, value);
  assert.deepEqual(read(Record, live), value);
  assert.deepEqual([live.size, live.list[0], live.narrow, live.wide, live.whole], [-1, MOST, 511, MOST, -2]);
  assert.equal(read("u64", live), 2n ** 64n - 1n);
  live.size += 2;
  live.narrow = 3n;
  live.wide = 2n ** 54n;
  assert.deepEqual([live.size, live.narrow], [1, 3]);
  assert.throws(() => live.wide, isUnsafe);
  assert.throws(() => Object.assign(live, { wide: -1 }), RangeError);
  for (const edge of EDGES) {
    write(Size, addressOf(live), edge);
    assert.deepEqual(
      [read(Size, addressOf(live)), read("i64", live), ref(Size, edge).value],
      [edge, BigInt(edge), edge],
    );
  }
  assert.equal(ref(union({ size: Size, raw: "u64" }), { raw: 2n ** 64n - 3n }).value.size, -3);
});

test("in structs by value, callbacks and extra arguments", () => {
  const pair = { a: -1, b: MOST };
  assert.deepEqual(echo("four", struct({ a: Size, b: asNumber("i64") }))(pair), pair);
  const signature = { parameters: [Size], result: Size };
  const less = callback(signature, (size) => size - 1);
  assert.equal(bind(less.pointer, { parameters: ["u64"], result: "u64" })(0n), 2n ** 64n - 1n);
  assert.throws(() => bind(less.pointer, signature)(2n ** 60n), isUnsafe);
  less.close();
  assert.equal(declare("describe", ["cstring"], "cstring", { variadic: true })("l", arg(Size, -1)), "-1 ");
});

test("callbacks, their extra arguments and small structs agree cold and hot, and from another thread", async () => {
  const Pair = struct({ a: Size, b: asNumber("u32") });
  const signature = { parameters: [Size, Pair], result: Pair };
  using swap = callback(signature, (size, { a, b }) => ({ a: size, b: a === size ? b + 1 : 0 }));
  using same = callback({ parameters: [Size], result: Size }, (size) => size);
  const variadic = { parameters: ["int"], result: Size, variadic: true };
  using second = callback(variadic, (_, extras) => extras.next(Size));
  const [callSwap, callSame, callSecond] = [
    bind(swap.pointer, signature),
    bind(same.pointer, { parameters: [Size], result: Size }),
    bind(second.pointer, variadic),
  ];
  const call = (edge = 5) => [callSwap(edge, { a: edge, b: 1n }), callSame(edge), callSecond(0, arg(Size, edge))];
  coldAndHot(
    () => call(),
    () => {
      for (const edge of EDGES) assert.deepEqual(call(edge), [{ a: edge, b: 2 }, edge, edge]);
    },
  );
  assert.deepEqual(await callSwap.async(-1, { a: -1, b: 1 }), { a: -1, b: 2 });
});

test("in globals, vectors and lists for a const pointer", () => {
  assert.equal(dlopen(path, { entered: { type: asNumber("int") } }).symbols.entered.value, entered.value);
  assert.deepEqual(ref(vector(Size, 2), [-1, 2n]).value, [-1, 2]);
  const first = declare("byte_length", [pointer(Size, { const: true })], Size);
  assert.deepEqual([first([-1, 0xffn]), first(0xffff), first(new BigUint64Array([0xffn]))], [9, 2, 1]);
});

test("printing shows a value that is no safe integer, as the other members of a union often are", () => {
  const Either = union({ size: Size, real: "double" });
  const [live, plain] = [alloc(Either, { real: 1.5 }), ref(Either, { real: 1.5 }).value];
  for (const value of [live, plain]) {
    assert.match(inspect(value), /size: 4609434218613702656n,\s+real: 1.5/);
    assert.throws(() => value.size, isUnsafe);
  }
  assert.equal(JSON.stringify(live), '{"size":"4609434218613702656","real":1.5}');
});

test("refs and live objects of either form serve for the other", () => {
  for (const [one, other] of [
    [Size, "size_t"],
    ["size_t", Size],
  ]) {
    const address = (type, value) => declare("echo_pointer", [pointer(type)], "pointer")(value);
    const [held, record, list] = [ref(other), alloc(struct({ size: other })), alloc(array(other, 2))];
    assert.deepEqual(
      [address(one, held), address(struct({ size: one }), record), address(one, list)],
      [held, record, list].map(addressOf),
    );
    assert.equal(sizeof(one), 8);
  }
});
