import assert from "node:assert/strict";
import { test } from "node:test";
import { callback, dlopen } from "../../mod.ts";
import { coldAndHot, GCC_ABIS } from "../support/runtime.ts";
import { fixture, outputOf } from "./libraries.ts";
import { CALLERS, UNARY } from "./tables.ts";

const path = fixture("callers");
const c = dlopen(path, CALLERS).symbols;

test("nested calls leave the outer call's strings, copies and result intact while the arena grows", () => {
  // 120 KB of copies at each level, so the frames alone outgrow the first segment of 4 MiB.
  function descend(depth) {
    const huge = { bytes: new Uint8Array(60000).fill(depth) };
    const text = `${depth}é`.repeat(depth === 3 ? 1 << 20 : 100_000);
    const deeper = () => (depth < 11 ? descend(depth + 1) : 0);
    assert.deepEqual(c.nest(deeper, depth, text, huge, huge).words, Array(6).fill(BigInt(depth)));
    return 0;
  }
  descend(0);
});

test("frames that fill segment after segment keep their arguments", () => {
  const bytes = new Uint8Array(60000);
  let deepest = 0;
  // A getter nests calls without using C's stack, which would run out first.
  function descend(depth) {
    deepest = depth;
    const text = `level ${depth}`;
    const copied = { bytes: bytes.slice().fill(depth) };
    const passed = {
      get bytes() {
        if (depth < 160) descend(depth + 1);
        return copied.bytes;
      },
    };
    const echo = () =>
      Number(
        assert.equal(
          c.echo_after(() => 0, text),
          text,
        ) ?? 0,
      );
    assert.equal(c.nest(echo, depth, text, copied, passed).words[5], BigInt(depth));
  }
  descend(0);
  assert.equal(deepest, 160);
});

test("strings survive 100 levels of callbacks", () => {
  let depth = 0;
  let limit = 0;
  using f = callback(UNARY, () => {
    if (depth < limit) echo();
    return 0;
  });
  function echo() {
    const text = `text at depth ${++depth}`;
    assert.equal(c.echo_after(f, text), text);
    depth--;
  }
  coldAndHot(echo, () => {
    limit = 100;
    echo();
    limit = 0;
  });
});

test("a getter in a callback's result can cause another callback", () => {
  const result = {
    x: 1,
    get y() {
      return c[`${GCC_ABIS[0]}_vec`](() => ({ x: 8, y: 9 })).y;
    },
  };
  assert.deepEqual(
    c[`${GCC_ABIS[0]}_vec`](() => result),
    { x: 1, y: 9 },
  );
});

test("a small typed array stays in place when its buffer is first read during the call", () => {
  let bytes = null;
  using touch = callback(UNARY, () => bytes.buffer.byteLength);
  c.store(touch);
  function fill(shouldCall) {
    bytes = new Uint8Array(8);
    c.fill_after(bytes, 8, shouldCall);
    return bytes[7];
  }
  coldAndHot(
    () => fill(0),
    () => assert.equal(fill(1), 7),
  );
});

test("unbounded recursion through C is a RangeError, and the next call works", () => {
  const lines = [
    "through callbacks",
    "through C that calls three times",
    "through large frames",
    "in JavaScript, calling C at each level",
  ];
  const once = lines.map((line) => `${line}: RangeError, then 1001\n`).join("");
  assert.equal(outputOf("overflow", [path]), once.repeat(2));
});

test("callbacks, temporary arguments and returned strings survive garbage collection", () => {
  assert.deepEqual(JSON.parse(outputOf("collect", [path])), {
    unreferencedCallback: 42,
    cold: [64, 4096, 64, 64, 64],
    hot: [64, 4096, 64, 64, 64],
    returnedStrings: 5003,
    returnedBySelfClosing: 5003,
  });
});

test("a callback may undo the optimised code of the call that led to it", () => {
  assert.equal(outputOf("deoptimise", []), `${Array(6).fill(1_000_001.5).join(" ")}\n`);
});
