import assert from "node:assert/strict";
import { test } from "node:test";
import { addressOf, alloc, array, at, disown, dlopen, own, pin, read, readString } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { coldAndHot, isWindows, poisonedOutputOf, runtime, testOnce } from "../support/runtime.ts";
import { c, types } from "./fixture.ts";

test("own releases once, and then every use throws", () => {
  const before = c.freed.value;
  const list = own(c.new_list(2), c.free_list);
  const nested = at(array("int", 1), list);
  coldAndHot(
    () => c.same_node(list).value + nested.at(0),
    () => assert.equal(c.sum_list(list), 3),
  );
  const returned = c.same_node(list);
  list[Symbol.dispose]();
  list[Symbol.dispose]();
  assert.equal(c.freed.value - before, 1);
  for (const [use, site] of [
    [() => list.value, "struct Node.value"],
    [() => (list.value = 1), "struct Node.value"],
    [() => list.next, "struct Node.next"],
    [() => returned.value, "struct Node.value"],
    [() => nested.at(0), "array(i32, 1)"],
    [() => (nested[0] = 1), "array(i32, 1)"],
    [() => c.same_node(list), "same_node(): argument 1 (struct Node)"],
    [() => read("int", list), "read(): the source (struct Node)"],
    [() => alloc(types.Derived, { base: list }), "alloc(): initial.base (struct Node)"],
    [() => JSON.stringify(list), "the value (struct Node)"],
  ])
    assert.throws(use, { name: "TypeError", message: `${site} has been disposed of` });
});

test("an owned address is passed as the address is", () => {
  const released = [];
  const address = c.copy_text("text");
  const text = own(address, (...values) => released.push(values));
  assert.deepEqual(
    [text.pointer, readString(text), c.sum_bytes(text, 1), c.copy_text(text) > 0n],
    [address, "text", 116, true],
  );
  text[Symbol.dispose]();
  assert.deepEqual(released, [[address]]);
  for (const use of [() => text.pointer, () => c.same(text), () => readString(text)])
    assert.throws(use, /has been disposed of/);
  for (const source of [null, 0n, new Uint8Array(1), text]) assert.throws(() => own(source, () => {}), TypeError);
  assert.throws(() => own(address, "free"), /the release must be a function/);
});

test("what is owned inside an owned object is released first, and a failed release is not repeated", () => {
  const order = [];
  const outer = own(alloc(types.Derived, { extra: 1 }), (source) => order.push(source.extra));
  const inner = own(outer.base, (source) => {
    order.push(source.value);
    throw new Error("failed");
  });
  assert.throws(() => outer[Symbol.dispose](), /failed/);
  inner[Symbol.dispose]();
  assert.deepEqual(order, [0, 1]);
  assert.throws(() => inner.value, /disposed of/);
});

test("an async call puts off a release, and the unloading of a library whose global it has", async () => {
  let isReleased = false;
  const number = own(alloc(array("int", 1), [9]), () => {
    isReleased = true;
  });
  const pending = c.sum_slowly.async(number, () => Number(isReleased));
  number[Symbol.dispose]();
  assert.equal(isReleased, false);
  assert.equal(await pending, 9);
  assert.equal(isReleased, true);

  const other = dlopen(buildLibrary("int lonely = 77;"), "int lonely;");
  const reading = c.sum_slowly.async(other.symbols.lonely, () => 0);
  other.close();
  assert.equal(await reading, 77);
});

test("a pin is passed as its buffer is, until it is disposed of", () => {
  const bytes = Uint8Array.of(1, 2);
  const pinned = pin(bytes);
  assert.deepEqual([pinned.pointer, c.sum_bytes(pinned, 2)], [addressOf(bytes), 3]);
  assert.throws(() => c.scale(pinned, 1), /at least 16 bytes/);
  pinned[Symbol.dispose]();
  assert.throws(() => pinned.pointer, /the pin has been disposed of/);
  for (const value of [1n, null, "text", {}]) assert.throws(() => pin(value), TypeError);
});

test("a second reference to one of C's objects outlives the first", () => {
  let references = 2;
  const first = own(c.new_list(1), () => references--);
  const second = own(c.same_node(first), () => references--);
  first[Symbol.dispose]();
  assert.deepEqual([references, second.value], [1, 1]);
});

test("disown cancels the release, and leaves the owned object usable", () => {
  const released = [];
  const [address, node] = [c.copy_text("text"), alloc(types.Node, { value: 3 })];
  const [ownedAddress, ownedNode] = [address, node].map((source) => own(source, () => released.push(source)));
  assert.equal(disown(ownedAddress), address);
  assert.equal(disown(ownedNode), node);
  for (const owned of [ownedAddress, ownedNode]) owned[Symbol.dispose]();
  assert.deepEqual([released, readString(ownedAddress), c.sum_list(ownedNode)], [[], "text", 3]);
  assert.equal(disown(ownedNode), node);
});

test("disown takes only what own gave, and only before its release", () => {
  const owned = own(alloc(types.Derived), () => {});
  for (const value of [null, 1n, owned.base, at(types.Derived, owned), alloc(types.Node), pin(owned)])
    assert.throws(() => disown(value), /^TypeError: disown\(\): the argument must be what own\(\) gave, got/);
  owned[Symbol.dispose]();
  assert.throws(() => disown(owned), /disown\(\): the argument has been disposed of/);
});

test("own's size is a count of bytes, and bounds nothing", () => {
  using text = own(c.copy_text("text"), c.count_free, { size: 1n });
  assert.equal(readString(text), "text");
  for (const size of [-1, 1.5, "1", null]) assert.throws(() => own(16n, () => {}, { size }), /option "size" must be/);
  assert.throws(() => own(16n, () => {}, { sise: 1 }), /Did you mean "size"/);
});

testOnce("a release runs once nothing leads to its object, and no sooner", () => {
  assert.equal(poisonedOutputOf(new URL("ownership.script.ts", import.meta.url)), "done\n");
});

testOnce(
  "a size brings on the collection that releases a dropped object",
  () => assert.equal(poisonedOutputOf(new URL("ownership.script.ts", import.meta.url), ["sized"]), "done\n"),
  isWindows && runtime === "node" && "node.exe does not count a view of C's memory as heap, so a size has no effect",
);
