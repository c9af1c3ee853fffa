import assert from "node:assert/strict";
import { test } from "node:test";
import { addressOf, array, chars, dlopen, fn, read, ref, struct, union, view, write } from "../../mod.ts";
import { coldAndHot } from "../support/runtime.ts";

const Pair = struct({ small: "u8", large: "u32" });
const { malloc, free } = dlopen("c", {
  malloc: { parameters: ["size_t"], result: "pointer" },
  free: { parameters: ["pointer"] },
}).symbols;

test("write and read reach C's memory, at any offset", () => {
  const address = malloc(32);
  coldAndHot(
    (count) => {
      write(Pair, address, { small: 1, large: count });
      read(Pair, address);
    },
    () => {
      new Uint8Array(view(address, 32)).fill(255);
      write(Pair, address, { small: 1, large: 0x05040302 }, 3);
      assert.deepEqual([...new Uint8Array(view(address, 12n))], [255, 255, 255, 1, 0, 0, 0, 2, 3, 4, 5, 255]);
      assert.deepEqual(read(Pair, address + 4n, -1), { small: 1, large: 0x05040302 });
    },
  );
  free(address);
});

test("buffers and refs are bounds-checked", () => {
  const bytes = Uint8Array.of(9, 9, 1, 0, 2, 0, 9).subarray(2, 6);
  assert.equal(read("u16", bytes, 2), 2);
  assert.equal(read("u8", ref("u16", 0x700), 1), 7);
  assert.throws(() => read("u16", bytes, 3), {
    name: "RangeError",
    message: /at least 5 bytes for u16 at offset 3, got 4/,
  });
  assert.throws(() => write("u64", ref("u32"), 0), /write\(\): the target must have at least 8 bytes/);
  for (const offset of [-1, 0.5, Number.NaN]) assert.throws(() => read("u8", bytes, offset), RangeError);
  assert.throws(() => read("u8", bytes, "1"), TypeError);
});

test("NULL and other impossible addresses are refused", () => {
  assert.throws(() => read("int", null), /the source must be a bigint address, a buffer or a ref, got null/);
  assert.throws(() => read("int", 4096), TypeError);
  for (const address of [0n, -1n, 2n ** 64n - 1n]) assert.throws(() => write("int", address, 1), RangeError);
  assert.throws(() => read("int", 8n, 1n), /offset must be an integer/);
  assert.throws(() => view(0n, 1), RangeError);
  assert.throws(() => view(8n, -1), RangeError);
  assert.throws(() => addressOf("text"), TypeError);
  assert.throws(() => read("void", 8n), /must have a size/);
});

test("a refused write changes nothing", () => {
  const bytes = new Uint8Array(8).fill(7);
  assert.throws(() => write(Pair, bytes, { small: 1, large: 0.5 }), /write\(\): value.large must be/);
  assert.deepEqual(bytes, new Uint8Array(8).fill(7));
  const cell = ref(Pair, { small: 1, large: 2 });
  assert.throws(() => Object.assign(cell, { value: { small: 3 } }), /ref: value.large must be/);
  assert.deepEqual(cell.value, { small: 1, large: 2 });
});

test("write refuses what nothing would own, and takes what the user keeps", () => {
  const bytes = new Uint8Array(8);
  assert.throws(() => write("cstring", bytes, "text"), /nothing would own a copy/);
  assert.throws(() => write(fn({}), bytes, () => {}), /must be a callback\(\)/);
  const text = new TextEncoder().encode("kept\0");
  write("cstring", bytes, text);
  assert.equal(read("cstring", bytes), "kept");
  assert.equal(read("pointer", bytes), addressOf(text));
});

test("a non-trivial class can be read but never written", () => {
  for (const record of [struct, union]) {
    const object = ref(record({ size: "u32" }, { nonTrivial: true }));
    assert.equal(object.value.size, 0);
    assert.throws(() => Object.assign(object, { value: { size: 1 } }), /only its own constructors may write/);
  }
});

test("chars stops at the NUL, or at its size", () => {
  const bytes = new TextEncoder().encode("ab\0cd");
  assert.equal(read(chars(1 << 30), addressOf(bytes)), "ab");
  assert.equal(read(chars(2), bytes, 3), "cd");
  assert.equal(read(struct({ text: chars(2) }), bytes, 3).text, "cd");
});

test("bytes that are not UTF-8 decode to U+FFFD", () => {
  const bytes = Uint8Array.of(97, 0xff, 98, 0);
  assert.equal(read("cstring", ref("pointer", bytes)), "a\ufffdb");
  assert.equal(read(chars(4), bytes), "a\ufffdb");
});

test("long arrays, and ones larger than the arena, are read and written", () => {
  const Grid = array(array(Pair, 7), 9);
  const grid = Array.from({ length: 9 }, (_, small) => Array.from({ length: 7 }, (_, large) => ({ small, large })));
  assert.deepEqual(ref(Grid, grid).value, grid);
  grid[8][5].large = "5";
  assert.throws(() => ref(Grid, grid), /value\[8\]\[5\]\.large must be/);

  const numbers = Float64Array.from({ length: 700_000 }, (_, index) => index);
  const copy = ref(array("f64", numbers.length), numbers).value;
  assert.ok(copy.length === numbers.length && copy.every((number, index) => number === index));
});

test("a ref is zeroed, aligned and stays in place", () => {
  for (const align of [8, 64, 4096]) {
    const cell = ref(struct({ value: "u64" }, { align }));
    const { pointer } = cell;
    assert.equal(pointer % BigInt(align), 0n);
    assert.deepEqual(cell.value, { value: 0n });
    cell.value = { value: 5 };
    assert.equal(read("u64", pointer), 5n);
    assert.equal(addressOf(cell), pointer);
  }
});
