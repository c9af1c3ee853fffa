// The quick ways for text and for negative integers agree with the general ones.
import assert from "node:assert/strict";
import { test } from "node:test";
import { addressOf, asNumber, dlopen, pointer, readString, struct } from "../../mod.ts";
import { PREDEFINED_NAME, predefinedMacros } from "../../src/cdef/vocabulary/predefined.ts";
import { CPUS } from "../../src/cpu/all.ts";
import { buildLibrary } from "../support/compile.ts";
import { coldAndHot } from "../support/runtime.ts";

const path = buildLibrary(`
  typedef struct { long long a; } One;
  typedef struct { long long a, b, c; } Three;
  long long same(long long value) { return value; }
  long long one(One value) { return value.a; }
  long long three(Three value) { return value.c; }`);
const declare = (name, parameter, result = "i64") =>
  dlopen(path, { [name]: { parameters: [parameter], result } }).symbols[name];

test("text at a bare address or a live pointer is what the same bytes give in a buffer, cold and hot", () => {
  const toLive = declare("same", "pointer", pointer("char", { live: true }));
  const samples = [[], [97, 98], [0xef, 0xbb, 0xbf, 97], [0xc3, 0xa9], [0xff, 97], [0xe2, 0x82], [0xed, 0xa0, 0x80]];
  const buffers = [...samples, Array(5000).fill(120)].map((bytes) => Uint8Array.from([...bytes, 0, 122]));
  const [address, live] = [addressOf(buffers[1]), toLive(addressOf(buffers[1]))];
  coldAndHot(
    () => readString(address) + readString(live) + String(live),
    () => {
      for (const buffer of buffers) {
        const text = toLive(addressOf(buffer));
        const quick = [readString(addressOf(buffer)), readString(text), String(text), `${text}`];
        assert.deepEqual(quick, Array(4).fill(readString(buffer)));
      }
    },
  );
  for (const wrong of [-1n, 2n ** 53n, 2n ** 64n + 4096n])
    assert.throws(() => readString(wrong), /an address in this process/);
});

test("a negative number reaches C as its bigint does, on each route, cold and hot", () => {
  const EDGES = [-1, -(2 ** 31), -(2 ** 31) - 1, -(2 ** 32), -(2 ** 53) + 1, 2 ** 31, 2 ** 32 - 1, 0];
  for (const type of ["i64", asNumber("size_t")]) {
    const [same, one] = [declare("same", type), declare("one", struct({ a: type }))];
    const three = declare("three", struct({ a: "i64", b: "i64", c: type }));
    const all = (value) => [same(value), one({ a: value }), three({ a: 0, b: 0, c: value })];
    coldAndHot(
      (count) => all(-count),
      () => {
        for (const value of EDGES) assert.deepEqual(all(value), Array(3).fill(BigInt(value)));
      },
    );
  }
  assert.throws(() => declare("same", "u64")(-1), RangeError);
});

test("an address that is a mark reaches C bit for bit, cold and hot", () => {
  const same = declare("same", "pointer");
  const marks = [-1n, 2n ** 64n - 1n, -(2n ** 31n), -(2n ** 31n) - 1n, -(2n ** 63n), 2n ** 53n + 1n, 2n ** 63n];
  coldAndHot(
    (count) => same(marks[count & 1]),
    () => {
      for (const mark of marks) assert.equal(same(mark), BigInt.asIntN(64, mark));
    },
  );
});

test("cdef looks for a predefined macro under every name that one has", () => {
  for (const { dialect, modelFor } of CPUS) {
    for (const [platform, os] of Object.entries({ glibc: "linux", darwin: "darwin", windows: "windows" })) {
      for (const line of predefinedMacros({ model: modelFor(os), platform, dialect }))
        assert.match(line.split(/[ (]/)[0], PREDEFINED_NAME);
    }
  }
});
