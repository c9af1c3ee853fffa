import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import {
  addressOf,
  alloc,
  array,
  at,
  bits,
  callback,
  cdef,
  chars,
  complex,
  dlopen,
  fn,
  member,
  pointer,
  read,
  ref,
  struct,
  union,
  vector,
  view,
  write,
} from "../../mod.ts";
import { coldAndHot, noResizable, testUnless } from "../support/runtime.ts";
import { c, DECLARATIONS, path, types } from "./fixture.ts";

const { Vec, Node, Derived, Padded, Ops } = types;
const Body = struct({
  id: "u8",
  flags: bits("u8", 3),
  pos: Vec,
  path: array(Vec, 2),
  label: chars(4),
  z: complex("f32"),
});
const bytesOf = (live, size) => [...new Uint8Array(view(live, size))];

test("fields are read and written in place, at any depth", () => {
  const body = alloc(Body);
  coldAndHot(
    (count) => {
      body.path.at(count & 1).x += body.pos.y;
    },
    () => {
      body.pos = { x: 1, y: 2 };
      body.path[1].y = 5;
      body.z.im = 3;
      c.scale(body.pos, 2);
      assert.deepEqual([body.pos.x, body.path.at(1).y, read(Body, body).z], [2, 5, { re: 0, im: 3 }]);
    },
  );
  assert.equal(body.path[0].x, 400_000);
});

test("a refused write names the type and the field, and changes nothing", () => {
  const body = alloc(
    cdef("struct body { unsigned char id, flags : 3; struct { int x, y; } pos; char label[4]; int n[2]; };").types[
      "struct body"
    ],
    { id: 1, flags: 2, pos: { x: 3 }, label: "abc" },
  );
  const before = bytesOf(body, 24);
  const refusals = [
    [() => (body.id = 256), RangeError, /^struct body.id must be an integer from 0 to 255, got 256/],
    [() => (body.flags = 8), RangeError, /^struct body.flags must be an integer from 0 to 7/],
    [() => (body.pos = { x: 9, y: "1" }), TypeError, /^struct body.pos.y must be/],
    [() => (body.label = "long"), RangeError, /^struct body.label must be a string of at most 3 bytes/],
    [() => (body.lable = ""), TypeError, /^struct body has no field "lable". Did you mean "label"/],
    [() => (body.n[1] = 0.5), RangeError, /^struct body.n\[1\] must be/],
    [() => (body.n.length = 1), TypeError, /^struct body.n: the length cannot/],
    [() => (body.n.first = 1), TypeError, /has no field "first"/],
    ...[2, -1, 0.5, Number.NaN].flatMap((index) =>
      [() => (body.n[index] = 1), () => body.n[index], () => body.n.at(index)].map((use) => [
        use,
        RangeError,
        /^struct body.n: the index must be an integer below 2/,
      ]),
    ),
    [() => body.n.at("0"), TypeError, /the index must be/],
    [() => new Function("body", "body.nothing = 1")(body), TypeError, /has no field/],
  ];
  coldAndHot(
    () => {
      body.id = body.n.at(0) + 1;
    },
    () => {
      for (const [use, type, message] of refusals) assert.throws(use, { name: type.name, message });
      assert.deepEqual(bytesOf(body, 24), before);
    },
  );
});

test("no field's name clashes with ours", () => {
  const names = ["constructor", "__proto__", "toString", "length", "at", "pointer", "value", "then", 'a"b\n'];
  const live = alloc(struct(Object.fromEntries(names.map((name) => [name, "int"]))), { length: 4 });
  assert.equal(live.constructor + live.length, 4);
  for (const [index, name] of names.entries()) live[name] = index;
  const seen = [];
  for (const name in live) seen.push([name, live[name]]);
  assert.deepEqual(
    seen,
    names.map((name, index) => [name, index]),
  );
  assert.equal(JSON.stringify(live), JSON.stringify(Object.fromEntries(seen)));
});

test("pointers to structs arrive live: as results, in fields, in callbacks and in refs", async () => {
  const list = c.new_list(3);
  coldAndHot(
    () => c.same_node(list).next.value,
    () => assert.deepEqual([c.same_node(list).next.value, list.next.next.next, c.same_node(null)], [2, null, null]),
  );
  c.visit(list, (node) => {
    node.value *= 10;
  });
  assert.equal(c.sum_list(list), 60);
  assert.equal((await c.same_node.async(list.next)).value, 20);
  c.free_list(list);

  const out = ref(pointer(Node, { live: true }));
  assert.equal(out.value, null);
  c.first_of(2, out);
  assert.equal(out.value.next.value, 2);
  c.free_list(out.value);
  assert.throws(() => c.same_node(-1n), /a pointer to struct Node holds no address/);
  assert.throws(() => pointer("void", { live: true }), /must have a size for option "live", got void/);
  assert.equal(typeof dlopen(path, DECLARATIONS).symbols.c_ops(), "bigint");
  assert.equal(typeof dlopen(path, DECLARATIONS, { live: true }).symbols.c_ops(), "object");
  assert.throws(() => dlopen(path, {}, { live: true }), /"live" is for C source/);
});

test("a live result that lies in a copy made for the call cannot be used", async () => {
  for (const result of [c.same_vec({ x: 1, y: 2 }), await c.same_vec.async([{ x: 1, y: 2 }])])
    assert.throws(() => result.x, /Vec.x lies in a copy that was made for one call/);
});

test("a live object goes to a pointer that it fits, and to no other", () => {
  const derived = alloc(Derived, { base: { value: 4 } });
  const twin = alloc(cdef("struct other { int value; struct other *next; };").types["struct other"], { value: 5 });
  coldAndHot(
    () => c.sum_list(derived.base),
    () => {
      assert.deepEqual(
        [c.sum_list(derived), c.sum_list(twin), c.sum_list(alloc(array(Node, 1), [{ value: 6 }]))],
        [4, 5, 6],
      );
      assert.equal(c.same(derived), addressOf(derived));
      for (const other of [Vec, struct({ first: "f64", base: Node }), struct({ value: "int", next: pointer(Vec) })])
        assert.throws(() => c.sum_list(alloc(other)), {
          name: "TypeError",
          message: /^sum_list\(\): argument 1 must point to struct Node, got a live/,
        });
      assert.throws(
        () => (derived.base.next = alloc(Vec)),
        /struct Node.next must point to struct Node, got a live Vec/,
      );
    },
  );
});

test("by value, a live object goes byte for byte", () => {
  const bytes = Uint8Array.from({ length: 16 }, (_, index) =>
    index > 3 && index < 8 ? [1, 0, 0x80, 0x7f][index - 4] : index + 1,
  );
  const out = new Uint8Array(16);
  const live = at(Padded, bytes);
  coldAndHot(
    () => c.padded_bytes(live, out),
    () => {
      c.padded_bytes(live, out.fill(0));
      assert.deepEqual(out, bytes);
    },
  );
  assert.deepEqual(bytesOf(alloc(struct({ inner: Padded }), { inner: live }), 16), [...bytes]);
  assert.throws(() => c.padded_bytes(alloc(Vec), out), /argument 1 must be a value of Padded, got a live Vec/);

  const Split = struct({ count: "i64", weight: "f64" });
  using echo = callback({ parameters: [Split], result: Split }, (value) => alloc(Split, value));
  const { same } = at(struct({ same: fn({ parameters: [Split], result: Split }) }), ref("pointer", echo));
  assert.deepEqual(same(alloc(Split, { count: 3, weight: 0.5 })), { count: 3n, weight: 0.5 });
});

test("at() is the cast, and is bounded in memory of ours", () => {
  const derived = alloc(Derived, { extra: 7 });
  assert.equal(at(Derived, derived.base).extra, 7);
  assert.equal(at(Derived, at(array("int", 1), derived, 16), -16).extra, 7);
  assert.equal(at(Vec, ref(array("f64", 3), [1, 2, 3]), 8).y, 3);
  assert.equal(at(array("u8"), new Uint8Array(9).subarray(2).buffer).length, 9);
  for (const source of [null, 0n])
    assert.throws(() => at(Vec, source), { name: "TypeError", message: /must point to Vec, got NULL/ });
  assert.throws(() => at(Derived, alloc(Node)), /must have at least 24 bytes for Derived at offset 0, got 16/);
  assert.throws(() => at(Vec, new Uint8Array(16), 1), RangeError);
  assert.throws(() => at(Vec, derived, -1), RangeError);
  assert.throws(() => at("int", derived), /must be a struct, union or array, got i32/);

  const buffer = new ArrayBuffer(16);
  const vec = at(Vec, buffer);
  buffer.transfer(64);
  assert.throws(() => vec.x, TypeError);
  assert.throws(() => c.scale(vec, 1), /argument 1 \(Vec\) lies in a buffer that has been detached/);
});

test("a global's live object ends with its library", () => {
  const library = dlopen(path, { origin: { type: Vec } });
  const origin = at(Vec, library.symbols.origin);
  assert.equal(origin.y, 2);
  library.close();
  assert.throws(() => origin.y, /Vec.y: the library is closed/);
});

test("an array with no length runs to its NULL, to the end of our memory, or on through C's", () => {
  const texts = alloc(array("cstring", 4), ["a", "b"]);
  assert.deepEqual([...texts], ["a", "b", null, null]);
  assert.deepEqual([...at(array("cstring"), addressOf(texts))], ["a", "b"]);

  const Packet = struct({ size: "u32", kind: "u8", data: array("u8") });
  const packet = at(Packet, Uint8Array.of(0, 0, 0, 0, 0, 1, 2, 3, 4));
  write(Packet, packet, { size: 4, kind: 1 });
  assert.deepEqual([...packet.data], [1, 2, 3, 4]);
  assert.throws(() => packet.data[4], /data: the index must be an integer below 4/);
  assert.throws(() => (packet.data = []), /data has no length/);

  const numbers = Uint32Array.from({ length: 500_000 }, (_, index) => index);
  const unbounded = at(array("u32"), addressOf(numbers) + 2n);
  const aligned = at(array("u32"), addressOf(numbers));
  const expected = new DataView(numbers.buffer, 2);
  for (let index = 0; index < numbers.length - 1; index++) {
    if (unbounded.at(index) !== expected.getUint32(4 * index, true)) assert.fail(`element ${index}`);
  }
  aligned[499_999] = 7;
  assert.deepEqual([numbers[499_999], aligned.at(3n), aligned.length], [7, 3, undefined]);
  assert.throws(() => [...aligned], /cannot be iterated/);
  assert.equal(at(struct({ first: array("u32", 499_999), last: "u32" }), addressOf(numbers)).last, 7);
});

test("alloc takes part of a value, at any depth, and no unknown key", () => {
  const body = alloc(Body, { flags: 5, path: [undefined, { y: 2 }], z: { im: 1 } });
  assert.deepEqual(read(Body, body), {
    id: 0,
    flags: 5,
    pos: { x: 0, y: 0 },
    path: [
      { x: 0, y: 0 },
      { x: 0, y: 2 },
    ],
    label: "",
    z: { re: 0, im: 1 },
  });
  assert.equal(c.sum_list(alloc(Node, { next: { value: 2, next: [{ value: 3 }] } })), 5);
  assert.deepEqual([...alloc(vector("f32", 4), Float32Array.of(1, 2))], [1, 2, 0, 0]);
  const Either = struct({ as: member(union({ text: "cstring", number: "i64" }), { anonymous: true }) });
  assert.equal(alloc(Either, { ...ref(Either, { number: 42 }).value }).number, 42n);
  for (const [type, initial, message] of [
    [Body, { pos: { z: 1 } }, /^alloc\(\): initial.pos \(Vec\) has no field "z"/],
    [Node, { next: { valeu: 1 } }, /initial.next \(struct Node\) has no field "valeu"/],
    [Body, { path: [{}, {}, {}] }, /initial.path must have at most 2 elements, got 3/],
    [Body, { flags: 9 }, /initial.flags must be an integer from 0 to 7/],
    [Either, { text: "", number: 1 }, /exactly one of the union's members/],
    [Vec, ref(Vec), /must be an object with fields, got a Ref/],
    [Vec, null, /must be an object/],
    ["int", 1, /For one value, use ref/],
    [array("int"), [], /needs a length/],
  ])
    assert.throws(() => alloc(type, initial), { message });
  const cycle = {};
  cycle.next = cycle;
  assert.throws(() => alloc(Node, cycle), /at most 1000 pointers/);
});

test("a function pointer in a field is callable, and memory of ours takes plain functions", () => {
  const inC = c.c_ops();
  assert.deepEqual([inC.add(2, 3), inC.name], [5, null]);
  assert.equal(c.run_ops(alloc(Ops, { add: (a, b) => a * b, name: () => "four" })), 18);
  assert.equal(c.run_ops(alloc(Ops, { add: c.subtract })), 5);
  assert.equal(read("pointer", alloc(Ops, { add: inC.add })), read("pointer", inC));
  assert.throws(() => (inC.name = () => ""), /Ops.name must be a callback\(\)/);
});

test("C's memory owns nothing, so it refuses a string and a list", () => {
  const info = at(types["struct info"], addressOf(ref(types["struct info"])));
  const app = alloc(types["struct app"], { name: "kept" });
  assert.throws(
    () => (at(types["struct app"], addressOf(app)).name = "text"),
    /struct app.name .* nothing would own a copy/,
  );
  assert.throws(() => (info.app = [{ name: null }]), /nothing would own a copy/);
  assert.equal(app.name, "kept");
});

test("a field's write leaves alone what a whole value would lose", () => {
  const Record = cdef("struct r { char c[4], full[3]; char *owned; int flags; };").types["struct r"];
  const record = alloc(Record, { c: Uint8Array.of(1, 0, 2, 3), full: Uint8Array.of(65, 66, 67), owned: 0x1234n });
  const before = bytesOf(record, 16);
  record.flags = 1;
  assert.deepEqual([bytesOf(record, 16), before.slice(0, 7), record.full], [before, [1, 0, 2, 3, 65, 66, 67], "ABC"]);
});

test("addressOf gives a field's or an element's address", () => {
  const body = alloc(Body);
  assert.equal(addressOf(body, "pos") - addressOf(body), 8n);
  assert.equal(addressOf(body.path, 1), addressOf(body.path[1]));
  assert.throws(() => addressOf(body, "flags"), /is a bit-field/);
  assert.throws(() => addressOf(body, "poss"), /has no field "poss". Did you mean "pos"/);
  assert.throws(() => addressOf(body.path, 2), RangeError);
  assert.throws(() => addressOf(ref(Vec), "x"), /must be a live object/);
});

test("printing shows the values, and follows no pointer that may be wild", () => {
  const Shown = struct({
    text: "cstring",
    size: "u64",
    next: pointer(Node),
    run: fn({}),
    u: union({ s: "cstring", inner: struct({ t: "cstring" }), n: "i64" }),
    list: array("u8", 2),
    rest: array("u8"),
  });
  const shown = alloc(Shown, { text: "hi", size: 5, next: 8n, run: 16n, u: { n: 42 }, list: [1, 2] });
  const json = {
    text: "hi",
    size: "5",
    next: "8",
    run: "16",
    u: { s: "42", inner: { t: "42" }, n: "42" },
    list: [1, 2],
  };
  assert.deepEqual(JSON.parse(JSON.stringify(shown)), json);
  assert.match(
    inspect(shown, { breakLength: 200, compact: 9 }),
    /text: .hi., size: 5n, next: 8n, run: 16n, u: \{ s: 42n/,
  );
  assert.match(inspect(at(array("u8"), 4096n)), /array\(u8\) at 0x1000/);
});

testUnless(noResizable, "a resizable buffer cannot hold a live object", () => {
  assert.throws(() => at(Vec, new ArrayBuffer(16, { maxByteLength: 32 })), /fixed length/);
});
