// Live pointers to anything, as C indexes them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import {
  addressOf,
  alloc,
  array,
  at,
  callback,
  dlopen,
  fn,
  own,
  pointer,
  read,
  readString,
  ref,
  struct,
} from "../../mod.ts";
import { coldAndHot } from "../support/runtime.ts";
import { c, path, types } from "./fixture.ts";

const { Vec } = types;
const live = (type) => pointer(type, { live: true });
const sameAs = (result, parameter = "pointer") =>
  dlopen(path, { same: { parameters: [parameter], result } }).symbols.same;

test("a live pointer to scalars is an array that starts at its target", async () => {
  const numbers = Int32Array.of(4, 5, 6);
  const same = sameAs(live("int"));
  coldAndHot(
    () => same(addressOf(numbers)),
    () =>
      assert.deepEqual(
        [same(addressOf(numbers))[2], same(addressOf(numbers)).length, same(null)],
        [6, undefined, null],
      ),
  );
  const inArgument = await same.async(numbers);
  inArgument[1] = 7;
  assert.deepEqual([...inArgument], [4, 7, 6]);
  assert.throws(() => inArgument[3], RangeError);
  assert.equal(sameAs("pointer", pointer("int"))(inArgument), addressOf(numbers));
});

test("it arrives so in fields, refs, copies and callbacks, and may point to pointers", () => {
  const Rows = struct({ rows: live(live("u16")), names: live("cstring") });
  const table = alloc(Rows, { rows: [[1, 2], [3]], names: ["a", "b"] });
  assert.deepEqual([table.rows[0][1], read(Rows, table).rows[1][0], [...table.names]], [2, 3, ["a", "b"]]);
  assert.equal(ref(live("f64"), [0.5]).value[0], 0.5);
  let seen = 0;
  using visitor = callback({ parameters: [live("int")] }, (value) => {
    seen = value[0];
  });
  c.visit(alloc(types.Node, { value: 9 }), visitor.pointer);
  assert.equal(seen, 9);
});

test("String() of a live pointer to bytes is its text, which printing never reads", () => {
  const same = sameAs(live("char"));
  using text = own(same(c.copy_text("wrén")), c.count_free);
  assert.deepEqual([String(text), `${text}`, text[0]], ["wrén", "wrén", 119]);
  assert.equal(String(same(Uint8Array.of(104, 105, 33).subarray(0, 2))), "hi");
  assert.match(inspect(same(16n)), /at 0x10 .*readString/);
  assert.equal(JSON.stringify(same(16n)).includes("0x10"), true);
  text[Symbol.dispose]();
  assert.throws(() => `${text}`, /has been disposed of/);
});

test("p[i] on a live struct is the i-th from there, within the bounds of memory of ours", () => {
  const vecs = alloc(array(Vec, 3), [{ x: 1 }, { x: 2 }, { x: 3 }]);
  const middle = vecs[1];
  middle[1].y = 9;
  assert.deepEqual([middle[-1].x, middle[0].x, vecs[2].y, at(Vec, addressOf(vecs))[2].x], [1, 2, 9, 3]);
  for (const index of [2, -2, 0.5, Number.NaN])
    assert.throws(() => middle[index], /^RangeError: .*Vec: the index must be an integer from -1 to 1, got/);
  assert.throws(() => at(Vec, 16n)[-1], /keeps the address valid/);
  assert.throws(() => (middle[1] = { x: 0, y: 0 }), /Vec\[1\] cannot be assigned to/);
  assert.equal(vecs[2].x, 3);
});

test("a string goes to const void *, and to void * in memory of ours", async () => {
  const { sum_bytes } = dlopen(path, "int sum_bytes(const void *, int);").symbols;
  assert.deepEqual([sum_bytes("é", 3), await sum_bytes.async("a", 2)], [0xc3 + 0xa9, 97]);
  const Value = struct({ data: "pointer" });
  const value = alloc(Value, { data: "one" });
  assert.equal(readString(value.data), "one");
  value.data = "two";
  assert.equal(readString(value.data), "two");
  assert.throws(() => (at(Value, addressOf(value)).data = "three"), /got the string "three"/);
});

test("a pointer that C may write to says what it takes in place of a string or a list", () => {
  const same = (type) => sameAs("pointer", pointer(type));
  assert.throws(
    () => same("char")("text"),
    /pass new TextEncoder\(\).encode\(text \+ "\\0"\), or declare the pointer const/,
  );
  assert.throws(() => same(pointer("char"))(["a"]), /pass alloc\(array\(type, length\), list\)/);
  assert.equal(readString(same("char")(new TextEncoder().encode("text\0"))), "text");
  const list = alloc(array(pointer("char"), 2), ["a"]);
  assert.equal(same(pointer("char"))(list), addressOf(list));
});

test("a pointer's new copy may leave out fields, in an assignment as in alloc", () => {
  const Holder = struct({ vec: pointer(Vec) });
  const holder = alloc(Holder, { vec: { x: 1 } });
  holder.vec = { y: 2 };
  assert.deepEqual(read(Vec, holder.vec), { x: 0, y: 2 });
  assert.throws(() => (holder.vec = { x: 1, z: 2 }), /has no field "z"/);
  holder.vec = { x: 3, y: 4, label: "more than it needs" };
  assert.deepEqual(read(Vec, holder.vec), { x: 3, y: 4 });
  assert.throws(() => alloc(Holder, { vec: { x: 3, y: 4, label: "" } }), /has no field "label"/);
});

test("a function that is stored again keeps its pointer", () => {
  const holder = alloc(struct({ run: fn({ result: "int" }) }));
  const run = () => 1;
  const pointers = [0, 1].map(() => Object.assign(holder, { run }).run.pointer);
  assert.equal(pointers[0], pointers[1]);
});
