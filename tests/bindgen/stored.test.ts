// stored/ holds modules exactly as released versions of bindgen wrote them. Never generate them again.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { addressOf, alignof, alloc, arg, callback, chars, errno, offsetof, read, ref, sizeof } from "../../mod.ts";
import { hostTarget } from "../../src/api/modules/target.ts";
import { isArm, testUnless } from "../support/runtime.ts";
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

const isElsewhere = (process.platform !== "linux" || isArm) && "its wrappers are built for Linux on x86-64";

testUnless(isElsewhere, "a module of version 2, with live types and wrappers, works unchanged", async () => {
  const { symbols: c, library, node, NODE_INIT } = await import("./stored/version-2.ts");
  assert.deepEqual([c.QUOTIENT(7, 2), c.TWICE(21), c.distance(-3), c.strdup("copy")], [3, 42, 3n, "copy"]);
  assert.equal(typeof c.opterr.value, "number");

  const [last, room] = [alloc(node, NODE_INIT), alloc(node)];
  const first = c.first_node(room, { next: last, value: 1 }, 16);
  assert.deepEqual([first.value, first.next.value, c.next_value(first), last.value], [1, 7, 7, 7]);

  library.close();
  assert.throws(() => c.TWICE(1), /closed/);
});

const isMusl = !isElsewhere && hostTarget().endsWith("-musl") && "it was made for glibc";

testUnless(isElsewhere || isMusl, "a JavaScript module of format 1 works unchanged", async () => {
  const { symbols: c, library, node, tight, quad, compare_t, NODE_SIZE, GREEN } = await import("./stored/format-1.js");
  assert.deepEqual(
    [c.div(7, 2), c.length_of("four"), c.strdup("copy"), c.not_in_libc],
    [{ quot: 3, rem: 1 }, 4, "copy", null],
  );
  assert.deepEqual([c.chdir("/no/such/folder"), errno(), GREEN], [-1, 2, 5]);
  const [digits, end] = [new TextEncoder().encode("12 birds\0"), ref("pointer")];
  assert.deepEqual([c.strtol(digits, end, 10), end.value], [12n, addressOf(digits) + 2n]);
  assert.throws(() => c.pipe.out(), /text or an array/);

  const text = Uint8Array.of(3, 1, 2);
  using compare = callback(compare_t, (a, b) => read("u8", a) - read("u8", b));
  c.qsort(text, 3, 1, compare);
  assert.deepEqual([...text], [1, 2, 3]);

  const sizes = [sizeof(node), alignof(node), offsetof(node, "pair"), sizeof(tight), sizeof(quad)];
  assert.deepEqual(sizes, [NODE_SIZE, 16, 48, 5, 16]);
  const { next } = alloc(node, { next: { length: 2, name: "abc", wide: "é", flags: 5, i: 7, z: { im: 1 } } });
  assert.deepEqual([next.length, next.name, next.wide, next.flags, next.i, next.z.im], [2, "abc", "é", 5, 7, 1]);

  assert.deepEqual([c.QUOTIENT(7, 2), c.LARGER(1, 2), c.LARGER(0.5, 0), c.LARGER(1, 3e9)], [3, 2, 0.5, 3e9]);
  assert.deepEqual([c.NEXT_OPTION, c._libc_intl_domainname], [read("int", addressOf(c, "optind")) + 1, "libc"]);
  library.close();
  assert.throws(() => c.optind, /closed/);
});
