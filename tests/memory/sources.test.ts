// Every kind of source, given to every kind of pointer. C must see the address that the memory really has.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ours from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { other } from "../support/other-copy.ts";
import { noGuard, WARM_UP } from "../support/runtime.ts";

const { addressOf, alloc, array, at, bind, callback, dlopen, opaque, pointer, read, ref, struct, view } = ours;

const path = buildLibrary(`
  #include <stdarg.h>
  typedef struct { void *pointer; } Small;
  typedef struct { void *pointer; double more[4]; } Large;
  void *alone(void *pointer) { return pointer; }
  void *beside(void *pointer, Small small) { return pointer; }
  void *small(Small value) { return value.pointer; }
  void *large(Large value) { return value.pointer; }
  void *behind(void **pointers) { return *pointers; }
  void *variadic(int count, ...) { va_list list; va_start(list, count); void *first = va_arg(list, void *); va_end(list); return first; }
  void *given(void *(*give)(void)) { return give(); }
  void mark(char *bytes) { bytes[15] = 42; }
`);

const STAMP = "struct Stamp { int seconds, rest; unsigned more, last; };";
const stampOf = ({ cdef }) => cdef(STAMP).types["struct Stamp"];
const Stamp = stampOf(ours);
const nothing = () => {};

function sourcesOf({ alloc, array, at, own, pin, ref, struct }, Stamp) {
  const inBuffer = () => at(Stamp, new Uint8Array(40), 8);
  return {
    ref: ref(Stamp),
    live: alloc(Stamp),
    nested: alloc(struct({ before: "u64", stamp: Stamp }), {}).stamp,
    element: alloc(array(Stamp, 2))[1],
    "live in a buffer": inBuffer(),
    "pin of a buffer": pin(new Uint8Array(40).subarray(8)),
    "pin of a ref": pin(ref(Stamp)),
    "pin of a live object": pin(alloc(Stamp)),
    "pin of an element": pin(alloc(array(Stamp, 2))[1]),
    "owned live object": own(alloc(Stamp), nothing),
    "pin of an owned live object": pin(own(inBuffer(), nothing)),
    "owned address": own(pin(ref(Stamp)).pointer, nothing),
  };
}

const inC = ours.pin(new Uint8Array(16)).pointer;
const theirs = sourcesOf(other, stampOf(other));
const SOURCES = {
  bigint: inC,
  "live in C's memory": at(Stamp, inC),
  "typed array": new Uint8Array(16),
  subarray: new Uint8Array(2000).subarray(24),
  DataView: new DataView(new ArrayBuffer(32), 16),
  ArrayBuffer: new ArrayBuffer(16),
  SharedArrayBuffer: new SharedArrayBuffer(16),
  view: view(ref(Stamp), 16),
  ...sourcesOf(ours, Stamp),
  ...Object.fromEntries(Object.entries(theirs).map(([name, source]) => [`another copy's ${name}`, source])),
};

const POINTERS = {
  "void *": "pointer",
  "const void *": pointer("void", { const: true }),
  "char *": pointer("char"),
  "int *": pointer("i32"),
  "Stamp *": pointer(Stamp),
  "const Stamp *": pointer(Stamp, { const: true }),
  "live Stamp *": pointer(Stamp, { live: true }),
  "opaque Stamp *": pointer(opaque(Stamp.name)),
};

/** Each way takes a pointer's type, and gives how to make the call with a source, at once and as `.async`. */
function waysFor(type) {
  const result = "pointer";
  const Small = struct({ pointer: type });
  const c = dlopen(path, {
    alone: { parameters: [type], result },
    errno: { name: "alone", parameters: [type], result, errno: true },
    guarded: { name: "alone", parameters: [type], result, guarded: !noGuard },
    beside: { parameters: [type, struct({ pointer: "pointer" })], result },
    small: { parameters: [Small], result },
    large: { parameters: [struct({ pointer: type, more: array("f64", 4) })], result },
    behind: { parameters: [pointer(Small, { const: true })], result },
    variadic: { parameters: ["int"], result, variadic: true },
  }).symbols;
  return {
    alone: [c.alone, (source) => [source]],
    bound: [bind(c.alone.pointer, { parameters: [type], result }), (source) => [source]],
    errno: [c.errno, (source) => [source]],
    guarded: [c.guarded, (source) => [source]],
    "beside a struct": [c.beside, (source) => [source, { pointer: null }]],
    "in a small struct": [c.small, (pointer) => [{ pointer }]],
    "in a large struct": [c.large, (pointer) => [{ pointer, more: [0, 0, 0, 0] }]],
    "in a copy": [c.behind, (pointer) => [{ pointer }]],
    "in memory of ours": [c.behind, (pointer) => [alloc(Small, { pointer })]],
    variadic: [c.variadic.with(type), (source) => [1, source]],
  };
}

test("addressOf gives the bytes that the source itself reads", () => {
  const { mark } = dlopen(path, "void mark(void *);").symbols;
  for (const [name, source] of Object.entries(SOURCES)) {
    ours.write("u8", source, 0, 15);
    mark(addressOf(source));
    assert.equal(read("u8", source, 15), 42, name);
  }
});

for (const [pointerName, type] of Object.entries(POINTERS)) {
  test(`every source goes to a ${pointerName} as its address, cold and hot`, async () => {
    const sources = Object.entries(SOURCES).map(([name, source]) => ({ name, source, address: addressOf(source) }));
    for (const [way, [call, argumentsFor]] of Object.entries(waysFor(type))) {
      const check = ({ name, source, address }) =>
        assert.equal(call(...argumentsFor(source)), address, `${name}, ${way}`);
      sources.forEach(check);
      const later = await Promise.all(sources.map(({ source }) => call.async(...argumentsFor(source))));
      assert.deepEqual(
        later.map((outcome) => outcome.result ?? outcome),
        sources.map(({ address }) => address),
        `${way}, async`,
      );
      // These two have a quick path for each kind of source. The rest share one.
      const calls = way === "alone" || way === "beside a struct" ? WARM_UP / 4 : 2000;
      const warm = argumentsFor(SOURCES.live);
      for (let count = 0; count < calls; count++) call(...warm);
      sources.forEach(check);
    }
    const { given } = dlopen(path, "void *given(void *);").symbols;
    for (const { name, source, address } of sources) {
      using give = callback({ result: type }, () => source);
      assert.equal(given(give), address, `${name}, from a callback`);
    }
  });
}
