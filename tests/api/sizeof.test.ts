import assert from "node:assert/strict";
import { test } from "node:test";
import { alloc, array, at, ref, sizeof, struct } from "../../mod.ts";

test("sizeof takes a ref or a live object, and gives the size of its own type", () => {
  const Inner = struct({ struct: "u8", value: "f64" });
  const outer = alloc(struct({ first: Inner, list: array(Inner, 3), tail: array("u8") }));
  assert.deepEqual([outer, outer.first, outer.list, outer.list[1]].map(sizeof), [64, 16, 48, 16]);
  assert.deepEqual([ref("int"), ref(Inner), at(Inner, new Uint8Array(100))].map(sizeof), [4, 16, 16]);
  assert.throws(
    () => sizeof(outer.tail),
    /sizeof\(\): the argument must have a size, got an array of no declared length/,
  );
  assert.throws(() => sizeof({ value: 1 }), /sizeof\(\): the type must be a type or a type name, got an object/);
});
