import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { addressOf, alloc, array, own, read, struct, union } from "../../mod.ts";
import { runScript, testOnce } from "../support/runtime.ts";
import { c, types } from "./fixture.ts";

const { Vec } = types;

testOnce("nothing that the API gives crashes an inspector, and each prints briefly", () => {
  const { status, stdout, stderr } = runScript(new URL("reflection.script.ts", import.meta.url));
  assert.deepEqual([stderr.trimEnd().split("\n").at(-1), status], ["done", 0], stderr.slice(-2000));
  assert.ok(stdout.length < 200_000, `${stdout.length} characters`);
});

test("assigning from a live object or spreading it copies nothing", () => {
  for (const create of [() => alloc(Vec), () => own(alloc(Vec), () => {}), () => alloc(array("f64", 2))]) {
    const [one, two] = [create(), create()];
    const address = addressOf(two);
    Object.assign(two, one);
    assert.deepEqual([addressOf(two), Object.keys({ ...one })], [address, []]);
  }
});

test("live objects with different values never pass for equal, and their copies compare by value", () => {
  const Tagged = struct({ at: Vec, either: union({ number: "i32", real: "f32" }) });
  const [one, same, another] = [1, 1, 2].map((number) => alloc(Tagged, { either: { number } }));
  assert.throws(() => assert.deepStrictEqual(one, another), assert.AssertionError);
  assert.throws(() => assert.deepStrictEqual(alloc(array("u8", 1), [1]), alloc(array("u8", 1))), assert.AssertionError);
  assert.deepStrictEqual(read(Tagged, one), read(Tagged, same));
  assert.throws(() => assert.deepStrictEqual(read(Tagged, one), read(Tagged, another)), assert.AssertionError);
});

test("printing reads only as much of an array as it shows", () => {
  // All but the first hundred lead nowhere.
  const texts = alloc(array("cstring", 200), [...Array(100).fill("text"), ...Array(100).fill(16n)]);
  assert.match(inspect({ texts }), /["']text["'],\s+\.\.\. 100 more items/);
  assert.match(inspect(own(c.copy_text("text"), c.count_free)), /^.{0,80}owned address.{0,80}$/s);
});
