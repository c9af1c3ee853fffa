/* Two packages of bindings bring two copies of eightbyte. */
import assert from "node:assert/strict";
import { test } from "node:test";
import * as one from "../../mod.ts";
import { c, DECLARATIONS, path, types } from "../live/fixture.ts";
import { buildLibrary } from "../support/compile.ts";
import { other } from "../support/other-copy.ts";
import { isWindows } from "../support/runtime.ts";

const theirs = other.cdef(DECLARATIONS, { live: true }).types;
const ADD = { parameters: ["int", "int"], result: "int" };

test("errno is shared", () => {
  const { close } = one.dlopen("c", {
    close: { name: isWindows ? "_close" : "close", parameters: ["int"], result: "int", errno: true },
  }).symbols;
  close(999);
  assert.equal(other.errno(), 9);
});

test("refs, live objects, pins and owned addresses go to the other's functions, with their checks", async () => {
  const cell = other.ref(theirs.Vec, { x: 1, y: 2 });
  c.scale(cell, 2);
  assert.deepEqual([cell.value.y, one.read("f64", cell), one.at(types.Vec, cell).y], [4, 2, 4]);
  assert.throws(() => c.scale(other.ref("int"), 1), /at least 16 bytes/);
  assert.throws(() => one.read("f64", cell, 9), RangeError);
  assert.equal(c.sum_bytes(other.pin(Uint8Array.of(5)), 1), 5);

  assert.equal(c.sum_list(other.alloc(theirs.Derived, { base: { value: 3 } })), 3);
  assert.equal(c.sum_list(one.alloc(types.Node, { next: other.alloc(theirs.Node, { value: 4 }) })), 4);
  assert.throws(
    () => c.sum_list(other.alloc(theirs.Vec)),
    /must point to struct Node, got a live Vec from another copy of eightbyte/,
  );
  const out = new Uint8Array(16);
  c.padded_bytes(other.at(theirs.Padded, new Uint8Array(16).fill(7)), out);
  assert.ok(out.every((byte) => byte === 7));

  let isReleased = false;
  const owned = other.own(other.alloc(other.array("int", 1), [9]), () => {
    isReleased = true;
  });
  const cast = one.at(one.array("int", 1), owned);
  const pending = c.sum_slowly.async(owned, () => 0);
  owned[Symbol.dispose]();
  assert.deepEqual([isReleased, await pending, isReleased], [false, 9, true]);
  for (const use of [() => c.same(owned), () => cast[0]]) assert.throws(use, /has been disposed of/);
});

test("callbacks and C functions work across, and their errors reach the call", () => {
  using product = other.callback(ADD, (a, b) => a * b);
  using failing = other.callback(ADD, () => assert.fail("thrown"));
  using unfit = other.callback({ parameters: ["double"], result: "int" }, () => 0);
  assert.equal(c.call_function(product), 14);
  assert.equal(c.address_of(other.dlopen(path, { subtract: ADD }).symbols.subtract), c.subtract.pointer);
  assert.throws(() => c.call_function(failing), /thrown/);
  assert.throws(() => c.call_function(unfit), /must be a callback whose parameter 1 is i32, got one that takes f64/);
});

test("a library can be closed from the other's callback", () => {
  const library = one.dlopen(
    buildLibrary("int twice(int (*f)(int, int)) { return f(1, 2) + f(3, 4); }"),
    "int twice(int (*)(int, int));",
  );
  using closer = other.callback(ADD, (a, b) => {
    library.close();
    return a + b;
  });
  assert.equal(library.symbols.twice(closer), 10);
});

test("all else names the cause", () => {
  const { sprintf } = one.dlopen("c", "int sprintf(char *, const char *, ...);").symbols;
  const fromFirstRelease = { pointer: 8n, [Symbol.toStringTag]: "Ref" };
  for (const use of [
    () => one.ref(theirs.Vec),
    () => one.struct({ a: other.bits("int", 1) }),
    () => one.bind(1n, other.fn(ADD)),
    () => one.dlopen(path, other.cdef("struct s { int a; } f(void);").symbols),
    () => sprintf(null, "%d", other.arg("int", 1)),
    () => one.ref(types["struct v"], other.ref(theirs["struct v"], { tag: 1, u: { n: 42 } }).value),
    () => one.alloc(types.Derived, { base: other.alloc(theirs.Node) }),
    () => c.same(fromFirstRelease),
  ])
    assert.throws(use, { name: "TypeError", message: /another copy of eightbyte/ });
});
