// The data of a JavaScript module, written by hand. tests/bindgen/emit/script has what bindgen writes.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import {
  alignof,
  alloc,
  array,
  defineModule,
  member,
  offsetof,
  pointer,
  read,
  ref,
  sizeof,
  struct,
} from "../../mod.ts";
import { hostTarget } from "../../src/api/modules/target.ts";

const targets = { [hostTarget()]: { library: ["c"] } };
const data = {
  format: 1,
  targets,
  types: {
    pair: [
      "struct",
      [
        ["first", "@div_t"],
        ["next", ["pointer", "@pair"]],
      ],
    ],
    div_t: [
      "struct",
      [
        ["quot", "int"],
        ["rem", "int"],
      ],
    ],
  },
  symbols: `
div [["function","@div_t",["int","int"]]]
length [["function",["number","size_t"],["cstring"]],{"name":"strlen"}]
nothing [["function","void",[]],{"optional":true}]
`,
};

test("the target has npm's names for the system and the CPU", () => {
  assert.equal(hostTarget().replace("-musl", ""), `${process.platform}-${process.arch}`);
});

test("types may come in any order, and symbols are made as they are read", () => {
  const { symbols: c, library, pair } = defineModule(data);
  assert.deepEqual([sizeof(pair), alloc(pair, { next: { first: { rem: 2 } } }).next.first.rem], [16, 2]);
  assert.deepEqual(Object.keys(c), ["div", "length", "nothing"]);
  assert.deepEqual([c.div(7, 2), c.length("four"), c.nothing], [{ quot: 3, rem: 1 }, 4, null]);
  assert.equal(c.div, c.div);
  library.close();
  assert.throws(() => c.div(1, 1), /the library is closed/);
});

test("whatever first looks at a type finds it whole", () => {
  const fresh = () => defineModule(data).pair;
  assert.deepEqual([alignof(fresh()), offsetof(fresh(), "next"), sizeof(array(fresh(), 2))], [8, 8, 32]);
  assert.equal(ref(pointer(fresh()), { first: { quot: 1, rem: 2 }, next: null }).value.first.rem, 2);
  assert.equal(alloc(struct({ inner: member(fresh(), { align: 32 }) })).inner.next, null);
  assert.equal(read(fresh(), new Uint8Array(16)).next, null);
  assert.equal(alloc(Object.freeze(fresh()), { first: { quot: 3 } }).first.quot, 3);
});

test("a struct may hold, by name, the pointer to itself that was looked at first", () => {
  const types = { link: ["pointer", "@node"], node: ["struct", [["next", "@link"]]] };
  assert.equal(ref(defineModule({ ...data, types }).link, { next: { next: null } }).value.next.next, null);
});

test("a library that is closed before its first use stays closed", () => {
  const { symbols, library } = defineModule(data);
  library.close();
  assert.throws(() => symbols.div, /div: the library is closed/);
});

test("a newer format is refused before anything else is read", () => {
  assert.throws(() => defineModule({ format: 2 }), /has format 2, and this eightbyte reads up to 1. Install a newer/);
  assert.throws(() => defineModule({}), /defineModule\(\): the format must be/);
});

test("a module refuses another system, CPU or C library", () => {
  const host = hostTarget();
  const others = ["linux-x64", "linux-arm64", "linux-x64-musl", "darwin-arm64", "win32-x64"];
  for (const other of others.filter((name) => name !== host)) {
    const message = `This module was made for ${other}, and this is ${host}. Run eightbyte bindgen again, with --target ${host} or --target all.`;
    assert.throws(() => defineModule({ ...data, targets: { [other]: targets[host] } }), { message });
  }
});
