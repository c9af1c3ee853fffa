import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addressOf,
  alloc,
  array,
  bind,
  callback,
  cdef,
  chars,
  dlopen,
  pointer,
  read,
  readString,
  ref,
  sizeof,
  struct,
  union,
  write,
} from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { coldAndHot, isWindows, isWine } from "../support/runtime.ts";
import { c, DECLARATIONS, path, symbols, types } from "./fixture.ts";

const V = types["struct v"];

test("a const pointer takes a list, which ends in a zeroed element", async () => {
  const vecs = [{ x: 1, y: 2 }, alloc(types.Vec, { x: 4 })];
  coldAndHot(
    () => c.total_length(["dirt", "more dirt", "and more"]),
    () => assert.deepEqual([c.total_length(["ls", "-l"]), c.total_length([]), c.sum_vecs(vecs, 2)], [4, 0, 7]),
  );
  assert.equal(await c.total_length.async(["a", "bc"]), 3);
  assert.equal(c.sum_bytes([1, 2, 3], 4), 6);
  assert.throws(() => c.sum_vecs([{ x: 1, y: 2 }, { x: 1 }], 1), /sum_vecs\(\): argument 1\[1\].y must be a number/);
  assert.throws(() => c.scale([{ x: 1, y: 2 }], 1), /argument 1 must be a bigint address, a buffer/);
  const pair = pointer(array("u8", 2), { const: true });
  assert.equal(bind(c.sum_bytes.pointer, { parameters: [pair, "int"], result: "int" })([5, 6], 2), 11);
});

test("a 32-bit integer and a length take a bigint in range", () => {
  coldAndHot(
    (count) => c.subtract(count, 1),
    () => assert.deepEqual([c.subtract(4n, 1n), c.subtract(2n ** 31n, 0)], [3, -(2 ** 31)]),
  );
  assert.equal(sizeof(array("u16", 3n)) + sizeof(chars(2n)), 8);
  assert.throws(() => array("u8", -1n), RangeError);
});

test("UTF-16 and UTF-32 strings, behind pointers and inline", () => {
  const text = "aé😀";
  const wide = dlopen(path, "int length16(const char16_t *); int length32(const char32_t *);").symbols;
  assert.deepEqual([wide.length16(text), wide.length32(text)], [4, 3]);
  assert.throws(() => c.length16(text), /must be an integer/);
  for (const [type, units] of [
    ["string16", 4],
    ["string32", 3],
  ]) {
    assert.equal(bind(c.same.pointer, { parameters: [type], result: type })(text), text);
    const label = alloc(struct({ text: chars(units + 1, type) }), { text });
    assert.equal(c[`length${type.slice(-2)}`](label), units);
    assert.deepEqual(
      [label.text, readString(label, { type }), readString(label, { type, length: 2 })],
      [text, text, "aé"],
    );
    assert.throws(
      () => (label.text = `${text}!`),
      new RegExp(`at most ${units} units, leaving one for the NUL, got ${units + 1}`),
    );
  }
  assert.throws(() => chars(1, "int"), /the type must be "cstring"/);
});

test("chars takes raw bytes that fill it", () => {
  assert.equal(ref(chars(2), Uint8Array.of(65, 66)).value, "AB");
  assert.throws(() => ref(chars(2), new Uint8Array(3)), /at most 2 elements, got 3/);
  assert.throws(() => ref(chars(2), new Uint16Array(1)), /a string or a Uint8Array, got a Uint16Array/);
});

test("readString stops at the NUL, the length or the end", () => {
  const bytes = new TextEncoder().encode("ab\0cd");
  assert.deepEqual(
    [
      readString(bytes),
      readString(addressOf(bytes)),
      readString(bytes, { length: 5n }),
      readString(bytes.subarray(3, 4)),
      readString(null),
      readString(bytes, { length: 0 }),
    ],
    ["ab", "ab", "ab\0cd", "c", null, ""],
  );
  assert.throws(() => readString(bytes, { length: 6 }), /at least 6 bytes/);
  assert.throws(() => readString(bytes, { lenght: 1 }), /Did you mean "length"/);
  assert.throws(() => readString("text"), TypeError);
});

test("`free` gets a string result's pointer after the copy", async () => {
  for (const free of ["count_free", c.count_free]) {
    const signature = { parameters: ["cstring"], result: "cstring", free };
    const { copy_text } = dlopen(path, { copy_text: signature }).symbols;
    const before = c.freed.value;
    coldAndHot(
      () => copy_text("text"),
      () => assert.deepEqual([copy_text("text"), copy_text(null)], ["text", null]),
    );
    assert.equal(await copy_text.async("later"), "later");
    assert.equal(c.freed.value - before, 200_003);
  }
  const inLibc = { parameters: ["cstring"], result: "cstring", free: "free" };
  assert.equal(dlopen(path, { copy_text: inLibc }).symbols.copy_text("a"), "a");
  // An address does not tell which of Windows' C runtimes its library uses. Under Wine the fixture's is "c".
  if (!isWindows || isWine) assert.equal(bind(c.copy_text.pointer, inLibc)("b"), "b");
  for (const [change, message] of [
    [{ free: "nowhere" }, /"free" names "nowhere", which neither/],
    [{ free: () => {} }, /must be a C function that takes one pointer/],
    [{ free: c.subtract }, /must be a C function that takes one pointer/],
    [{ result: "pointer" }, /needs a string result/],
  ])
    assert.throws(() => dlopen(path, { copy_text: { ...inLibc, ...change } }), { message });
  assert.throws(() => callback(inLibc, () => ""), /a callback cannot have option "free"/);
});

test("a C function passes its own address where it fits, and is converted where it does not", () => {
  assert.equal(c.address_of(c.subtract), c.subtract.pointer);
  assert.equal(c.same(c.subtract), c.subtract.pointer);
  const { difference } = dlopen(
    buildLibrary("double difference(double a, double b) { return a - b; }"),
    "double difference(double, double);",
  ).symbols;
  assert.equal(c.call_function(difference), 5);
  const library = dlopen(path, { subtract: symbols.subtract });
  const { subtract } = library.symbols;
  library.close();
  assert.throws(() => c.call_function(subtract), /argument 1 is subtract\(\): the library is closed/);
});

test("past the first addresses of a signature, bound functions share code and keep their names", async () => {
  const signature = { parameters: ["short", struct({ n: "int" })], result: "int" };
  const callbacks = Array.from({ length: 70 }, (_, index) => callback(signature, (a, { n }) => a + n + index));
  const bound = callbacks.map(({ pointer }, index) => bind(pointer, { ...signature, name: `f${index}` }));
  const nested = {
    get n() {
      return bound[68](0, { n: 0 });
    },
  };
  assert.deepEqual(
    [bound[69](100, nested), await bound[68].async(1, { n: 1 }), await bound[69].async(1, { n: 1 })],
    [237, 70, 71],
  );
  assert.throws(() => bound[69](0.5, { n: 0 }), /^RangeError: f69\(\): argument 1/);
  assert.throws(() => bound[68](), /f68\(\) takes 2 arguments/);
  const scalars = Array.from({ length: 70 }, (_, index) =>
    bind(c.subtract.pointer, { ...symbols.subtract, name: `g${index}` }),
  );
  assert.equal(scalars[69](3, 1), 2);
  for (const each of callbacks) each.close();
});

test("a union from one parse is stored in the same union from another", () => {
  const other = cdef(DECLARATIONS).types["struct v"];
  assert.equal(ref(other, c.make_number(42)).value.u.n, 42n);
  assert.throws(
    () => ref(union({ s: "cstring", n: "i64", more: "u8" }), c.make_number(42).u),
    /exactly one .* got s, n/,
  );
  assert.equal(ref(union({ n: "i64", other: "u8" }), c.make_number(42).u).value.n, 42n);
});

test("a string argument that comes back in a union is its own", async () => {
  const texts = ["first", "second", "x".repeat(2_000_000)];
  const results = [
    ...texts.map((text) => c.make_text(text)),
    ...(await Promise.all(texts.map((text) => c.make_text.async(text)))),
  ];
  c.make_text("something else");
  assert.ok(results.every(({ u }, index) => u.s === texts[index % 3]));
  assert.equal(c.text_of(ref(V, results[0])), "first");
});

test("arrays and text of any length share their element's code", () => {
  const bytes = new Uint8Array(400).fill(65);
  const use = (length) => {
    assert.equal(read(array("u8", length), addressOf(bytes)).length, length);
    write(chars(length + 1), addressOf(bytes), "a".repeat(length));
    assert.equal(alloc(array("u8", length), bytes.subarray(0, length)).at(0), 97);
    ref(array("u8", length), bytes.subarray(0, length)).value;
  };
  use(1);
  const original = globalThis.Function;
  let compiled = 0;
  const count = (...values) => ++compiled && original(...values.findLast(Array.isArray));
  globalThis.Function = new Proxy(original, { construct: count, apply: count });
  try {
    for (let length = 2; length < 300; length++) use(length);
    assert.equal(compiled, 0);
    read(struct({ fresh: "u8" }), bytes);
    assert.ok(compiled > 0);
  } finally {
    globalThis.Function = original;
  }
});

test("a stored function is passed on by the address that C has for it", () => {
  const ops = alloc(types.Ops, { add: (a, b) => a * b });
  assert.deepEqual(
    [c.address_of(ops.add), ops.add.pointer, ops.add(2, 3)],
    [read("pointer", ops), read("pointer", ops), 6],
  );
});

test("bind does not remember the `free` of a library that was closed", () => {
  for (const _ of [1, 2]) {
    using library = dlopen(path, { count_free: symbols.count_free });
    assert.equal(
      bind(c.copy_text.pointer, { parameters: ["cstring"], result: "cstring", free: library.symbols.count_free })("a"),
      "a",
    );
  }
});
