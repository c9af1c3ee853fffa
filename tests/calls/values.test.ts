import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { addressOf, array, bind, callback, chars, dlopen, fn, member, pointer, ref, struct, union } from "../../mod.ts";
import { coldAndHot, isWindows } from "../support/runtime.ts";
import { declare, echo, path, SHAPE, Shape, Tagged, Value, Vec } from "./fixture.ts";

const same = (...values) => values.map((value) => [value, value]);

/** For each type, pairs of what goes in and what must come back. The first is the one that warms up. */
const ROUND_TRIPS = {
  i8: same(1, -128, 127, -1),
  u8: same(1, 0, 255),
  i16: same(1, -32768, 32767),
  u16: same(1, 65535),
  i32: [...same(1, -(2 ** 31), 2 ** 31 - 1), [2 ** 32 - 1, -1], [-0, 0]],
  u32: [...same(1, 2 ** 31, 2 ** 32 - 1), [1 << 31, 2 ** 31], [-1, 2 ** 32 - 1]],
  i64: [
    ...same(1n, -1n, -(2n ** 63n), 2n ** 63n - 1n, 2n ** 53n + 1n),
    [-5, -5n],
    [2 ** 32 - 1, 2n ** 32n - 1n],
    [2 ** 53 - 1, 2n ** 53n - 1n],
  ],
  u64: [[1, 1n], ...same(0n, 2n ** 31n, 2n ** 53n, 2n ** 63n, 2n ** 64n - 1n), [2 ** 40, 2n ** 40n], [-0, 0n]],
  long: [...same(1n, -(2n ** 31n)), [-7, -7n], ...(isWindows ? [] : same(2n ** 62n))],
  f32: [
    ...same(1.5, -0, Number.NaN, Number.NEGATIVE_INFINITY, 2 ** -149),
    [0.1, Math.fround(0.1)],
    [3.4028235e38, Math.fround(3.4028235e38)],
  ],
  f64: same(1, 0.1, -0, Number.NaN, Number.POSITIVE_INFINITY, Number.MIN_VALUE, Number.MAX_VALUE, 2 ** 31),
  bool: same(true, false),
  pointer: [...same(4096n, null, 1n, 2n ** 53n + 1n, 2n ** 63n, 2n ** 64n - 1n), [0n, null], [-1n, 2n ** 64n - 1n]],
  cstring: same("abc", "", null, "é", "世界", "😀", "\ufeffmark", "x".repeat(41), "é😀".repeat(500)),
  wstring: same("abc", "", null, "世界😀", "\ufeff", "é😀".repeat(5000)),
};

for (const [name, pairs] of Object.entries(ROUND_TRIPS)) {
  test(`${name} makes the round trip, cold and hot`, () => {
    const call = echo(name);
    coldAndHot(
      () => call(pairs[0][0]),
      () => {
        for (const [given, expected] of pairs) assert.equal(call(given), expected);
      },
    );
  });
}

test("a NaN with any payload is NaN, and -0 keeps its sign in C", () => {
  const fromBits = declare("from_bits", ["u64"], "f64");
  const fromBits32 = declare("from_bits32", ["u32"], "f32");
  const vecFromBits = declare("vec_from_bits", ["u64"], Vec);
  const bitsOf = declare("bits_of", ["f64"], "u64");
  // Engines keep their own tags in these bits, so a raw one would turn into an integer or a wild object.
  const payloads = [2n ** 64n - 1n, 0xfffe000000000007n, 0xfffc000000001000n, 0x7ff0000000000001n, 0xfff7fffffff7ffffn];
  const results = [];
  const callAll = (count) => {
    const bits = payloads[count % payloads.length];
    [results[0], results[1], results[2]] = [fromBits(bits), vecFromBits(bits).y, fromBits32(0xffffffff - count)];
    bitsOf(count);
  };
  coldAndHot(callAll, () => {
    for (const index of payloads.keys()) {
      callAll(index);
      assert.deepEqual(results, [Number.NaN, Number.NaN, Number.NaN]);
    }
    assert.equal(bitsOf(-0), 2n ** 63n);
  });
});

test("the bits above a narrow result are ignored", () => {
  const expected = { i8: -128, u8: 128, i16: -128, u16: 0xff80, i32: -128, u32: 0xffffff80 };
  for (const [type, value] of Object.entries(expected))
    assert.equal(declare("dirty", ["u32"], type)(0xffffff80), value);
  assert.equal(declare("dirty", ["u32"], "bool")(0xffffff00), false);
});

test("a struct is a plain object, with nested structs, arrays and strings", () => {
  const call = echo("shape", Shape);
  coldAndHot(
    () => call(SHAPE),
    () => assert.deepEqual(call({ ...SHAPE, extra: "ignored" }), SHAPE),
  );
});

test("a union takes one member, decodes on access and can be passed back", () => {
  const call = echo("value", Value);
  // Decoding `text` here would follow a wild pointer.
  const result = call({ f: 1 });
  assert.equal(result.i, 0x3f800000);
  assert.equal(call(result).f, 1);
  assert.throws(() => Object.assign(result, { i: 1 }), /read-only/);
});

test("an anonymous union's members belong to its struct", () => {
  const call = echo("tagged", Tagged);
  const result = call({ tag: 2, d: 0.5 });
  assert.equal(JSON.stringify(call(result)), '{"tag":2,"i":0,"d":0.5}');
  assert.equal(JSON.stringify(call({ ...result, tag: 3 })), '{"tag":3,"i":0,"d":0.5}');
  assert.equal(call({ ...result, d: 8 }).d, 8);
});

test("printing or spreading a union follows none of its pointers", () => {
  const call = echo("value", Value);
  const result = call({ i: 1 });
  assert.equal(inspect(result), "{ i: 1, f: 1.401298464324817e-45 }");
  assert.equal(call({ ...result }).i, 1);
});

test("a change inside a union's member is refused, not lost", () => {
  const { value } = ref(union({ corners: array(Vec, 2) }));
  assert.throws(() => Object.assign(value.corners[1], { x: 1 }), TypeError);
});

test("a field named toJSON survives beside an anonymous union", () => {
  const Odd = struct({ toJSON: "i32", as: member(Value, { anonymous: true }) });
  assert.equal(ref(Odd, { toJSON: 7, i: 1 }).value.toJSON, 7);
});

test("a string parameter takes a ref that holds a NUL", () => {
  assert.equal(echo("cstring")(ref(chars(8), "kept")), "kept");
  assert.throws(() => echo("cstring")(ref("u8", 65)), /units that end in NUL, got a Ref/);
});

test("a bigint for a const pointer to a 64-bit integer is refused as ambiguous", () => {
  const call = declare("byte_length", [pointer("u64", { const: true })], "u64");
  assert.deepEqual([call(0x4141), call(ref("u64", 0x414141n))], [2n, 3n]);
  assert.throws(() => call(0x41n), /argument 1 is the bigint 65n, which could be the u64 or its address/);
});

test("a function type stands for its signature", () => {
  const Add = fn({ parameters: ["int", "int"], result: "int" });
  const double = callback(Add, (a, b) => 2 * (a + b));
  assert.equal(bind(double.pointer, Add)(1, 2), 6);
  double.close();
  assert.equal(dlopen(path, { add: Add }).symbols.add(1, 2), 3);
});

test("every kind of buffer is passed by the address of its first byte", () => {
  const call = echo("pointer");
  const buffer = new ArrayBuffer(64);
  const shared = new SharedArrayBuffer(8);
  const start = addressOf(buffer);
  const bytes = new Uint8Array(buffer);
  coldAndHot(
    () => call(bytes),
    () => {
      assert.equal(call(buffer), start);
      assert.equal(call(new Float64Array(buffer, 16)), start + 16n);
      assert.equal(call(new DataView(buffer, 3)), start + 3n);
      assert.equal(call(bytes.subarray(63)), start + 63n);
      assert.equal(call(new Int32Array(shared, 4)), addressOf(shared) + 4n);
      assert.notEqual(call(new Uint8Array(0)), null);
      const foreign = runInNewContext("new ArrayBuffer(8)");
      assert.equal(call(foreign), addressOf(new Uint8Array(foreign)));
    },
  );
});

test("a small typed array stays where C saw it", () => {
  const call = echo("pointer");
  coldAndHot(
    () => call(new Uint8Array(8)),
    () => {
      for (const length of [1, 8, 1000, 1001]) {
        const bytes = new Uint8Array(length);
        assert.equal(call(bytes), addressOf(bytes.buffer));
      }
    },
  );
});

test("pointer parameters take any mix of buffers, refs and addresses", () => {
  const call = declare("first_bytes", ["pointer", "pointer", "pointer"], "int");
  const forms = [1, 2, 3].map((digit) => {
    const cell = ref("u8", digit);
    return [Uint8Array.of(digit), cell, cell.pointer];
  });
  const mix = (count) =>
    call(forms[0][count % 3], forms[1][Math.floor(count / 3) % 3], forms[2][Math.floor(count / 9) % 3]);
  coldAndHot(mix, () => {
    for (let count = 0; count < 27; count++) assert.equal(mix(count), 123);
  });
});

test("refs are out-parameters", () => {
  const [tens, ones] = [ref("int"), ref("int")];
  declare("split", ["int", pointer("int"), pointer("int")], "void")(42, tens, ones);
  assert.deepEqual([tens.value, ones.value], [4, 2]);
});

test("a const pointer takes a plain value, also of a struct that points to itself", () => {
  assert.equal(declare("norm2", [pointer(Vec, { const: true })], "f64")({ x: 3, y: 4 }), 25);
  const Node = struct({ value: "i32", next: pointer(() => Node, { const: true }) });
  const sum = declare("sum_nodes", [pointer(Node, { const: true })], "int");
  assert.equal(sum({ value: 1, next: { value: 20, next: { value: 300, next: null } } }), 321);
});

test("a chain of 1,000 const pointers is copied, and a longer one or a cycle is refused", async () => {
  const Node = struct({ value: "i32", next: pointer(() => Node, { const: true }) });
  const sum = declare("sum_nodes", [pointer(Node, { const: true })], "int");
  const chain = (length) => Array.from({ length }).reduce((next) => ({ value: 1, next }), null);
  const cycle = chain(2);
  cycle.next.next = cycle;
  const error = { name: "RangeError", message: /^sum_nodes\(\): argument 1 must lead through at most 1000 pointers/ };
  for (const value of [cycle, chain(1001)]) {
    assert.throws(() => sum(value), error);
    await assert.rejects(sum.async(value), error);
  }
  assert.throws(() => ref(Node, cycle), /value\.next must lead through at most 1000 pointers/);
  assert.deepEqual([sum(chain(1000)), await sum.async(chain(1000))], [1000, 1000]);
});

test("a getter that makes a call of its own leaves the outer call's arguments intact", () => {
  const lengths = declare("both_lengths", ["cstring", Vec, "cstring"], "u64");
  const vec = {
    y: 0,
    get x() {
      return Number(lengths("12345678", { x: 900, y: 0 }, "9".repeat(92)));
    },
  };
  assert.equal(lengths("abc", vec, "de"), 1005n);
});

test("any text is a field name or a symbol's key, and none of it runs", () => {
  const names = ["__proto__", "constructor", '"]; throw 1; //', "\u2028\\`$"];
  const Four = struct(Object.fromEntries(names.map((name) => [name, "i32"])));
  const key = '*/ "); throw 2; //\n';
  const call = dlopen(path, { [key]: { name: "echo_four", parameters: [Four], result: Four } }).symbols[key];
  const entries = names.map((name, index) => [name, index]);
  assert.deepEqual(Object.entries(call(Object.fromEntries(entries))), entries);
  assert.throws(() => call(Object.fromEntries(entries.slice(0, 1))), {
    message: `${key}(): argument 1.constructor must be an integer from -2147483648 to 4294967295, got undefined`,
  });
});

test("bind makes a function from an address", () => {
  const { add, echo_vec } = dlopen(path, { add: { type: "u8" }, echo_vec: { type: "u8" } }).symbols;
  const call = bind(add.pointer, { parameters: ["int", "int"], result: "int" });
  coldAndHot(
    (count) => call(count, 1),
    () => assert.equal(call(40, 2), 42),
  );
  assert.deepEqual(bind(echo_vec.pointer, { parameters: [Vec], result: Vec })({ x: 1, y: 2 }), { x: 1, y: 2 });
  assert.throws(() => bind(add.pointer, { parameters: ["int"], name: "add" })("1"), /^TypeError: add\(\): argument 1/);
  assert.throws(() => bind(0n, {}), /not NULL, got 0n/);
  assert.throws(() => bind(null, {}), /must be a bigint address, got null/);
});

test("a table written for Bun or Deno can be pasted", () => {
  const { add, byte_length, echo_pointer } = dlopen(path, {
    add: { args: [5, "int32_t"], returns: "c_int" },
    byte_length: { args: ["cstring"], returns: "u64_fast" },
    echo_pointer: { parameters: ["buffer"], result: "usize" },
  }).symbols;
  assert.equal(add(1, 2), 3);
  assert.equal(byte_length(new TextEncoder().encode("four\0")), 4n);
  assert.equal(echo_pointer(null), 0n);
});
