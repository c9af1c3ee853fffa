// stored/ holds modules exactly as released versions of bindgen wrote them. Never generate them again.
import assert from "node:assert/strict";
import { test } from "node:test";
import { arg, callback, chars, read, ref } from "../../mod.ts";
import * as one from "./stored/version-1.ts";

test("a module of version 1 works unchanged", () => {
  const c = one.symbols;
  assert.deepEqual([one.ANSWER, one.GREETING, one.GREEN, c.not_in_libc], [42, "hello", 5, null]);
  assert.deepEqual([c.div(7, 2), c.strlen("four"), c.fflush(null)], [{ quot: 3, rem: 1 }, 4n, 0]);

  const text = new Uint8Array(8);
  c.sprintf(text, "%d", arg("int", 312));
  using compare = callback(one.compare_t, (a, b) => read("u8", a) - read("u8", b));
  c.qsort(text, 3, 1, compare);
  assert.equal(read(chars(8), text), "123");

  const leaf = { next: null, first: null, name: "abc", flags: 5, i: 7 };
  const { first, name, flags, i } = ref(one.node, { ...leaf, first: leaf }).value;
  assert.deepEqual([typeof first, name, flags, i], ["bigint", "abc", 5, 7]);
});
