import assert from "node:assert/strict";
import { test } from "node:test";
import {
  alignof,
  array,
  bind,
  bits,
  callback,
  chars,
  complex,
  dlopen,
  explain,
  fn,
  member,
  offsetof,
  opaque,
  pointer,
  sizeof,
  struct,
  union,
  vector,
} from "../../mod.ts";
import { path, Tagged, Vec } from "../calls/fixture.ts";
import { CPU_ABIS, isArm } from "../support/runtime.ts";

const open = (signature, options) => () => dlopen(path, { add: signature }, options);
const bytes = (size) => struct({ bytes: array("u8", size) });

function nested(depth) {
  return Array.from({ length: depth }).reduce((inner) => struct({ inner }), "int");
}

const REFUSED = {
  "an unknown type name": [
    open({ parameters: ["int", "doubel"] }),
    TypeError,
    /^add\(\): parameter 2 has the unknown type name "doubel". Did you mean "double"\?/,
  ],
  "a C pointer spelling": [open({ result: "int *" }), TypeError, /the result .* Write "pointer"/],
  "a name from Object.prototype": [open({ result: "constructor" }), TypeError, /unknown type name/],
  "a misspelt signature key": [
    open({ paramaters: [] }),
    TypeError,
    /unknown option "paramaters". Did you mean "parameters"\?/,
  ],
  "a misspelt dlopen option": [open({}, { globl: true }), TypeError, /^dlopen\(\): unknown option "globl"/],
  "a misspelt struct option": [
    () => struct({}, { packed: true }),
    TypeError,
    /unknown option "packed". Did you mean "pack"\?/,
  ],
  "a misspelt pointer option": [() => pointer("int", { readonly: true }), TypeError, /The options are const/],
  "a misspelt key of a global": [open({ type: "int", optinal: true }), TypeError, /Did you mean "optional"/],
  "a flag that is no boolean": [open({ errno: 1 }), TypeError, /option "errno" must be a boolean, got 1/],
  "an unknown convention": [open({ abi: "ms" }), TypeError, /must be "sysv" or "win64"/],
  "both spellings": [open({ parameters: [], args: [] }), TypeError, /not both/],
  "an undefined result": [
    open({ result: undefined }),
    TypeError,
    /the result must be a type or a type name, got undefined/,
  ],
  "a void parameter": [open({ parameters: ["void"] }), TypeError, /parameter 1 cannot be void/],
  "an ellipsis as a type": [open({ parameters: ["..."] }), TypeError, /Write variadic: true/],
  "a table that is a Map": [() => dlopen(path, new Map()), TypeError, /the symbols must be an object, got a Map/],
  "a type as a declaration": [open(Vec), TypeError, /needs a signature, or { type } for a global/],
  "an opaque result": [open({ result: opaque("FILE") }), TypeError, /got FILE. Use a pointer/],
  "an array by value": [open({ parameters: [array("int", 2)] }), TypeError, /only by pointer or inside a struct/],
  "a method without this": [
    open({ method: true, parameters: ["int"] }),
    TypeError,
    /must be the pointer "this", got i32/,
  ],
  "a symbol name with NUL": [open({ name: "add\0ed" }), TypeError, /the name must be a symbol's name/],
  "257 parameters": [open({ parameters: new Array(257).fill("int") }), RangeError, /at most 256 arguments, got 257/],
  "arguments over 64 KiB": [
    open({ parameters: [bytes(65536), bytes(1)] }),
    RangeError,
    /at most 65536 bytes by value, got 65537/,
  ],
  "a result over 64 KiB": [open({ result: bytes(65537) }), RangeError, /at most 65536 bytes/],
  "nesting 65 deep": [() => nested(65), RangeError, /at most 64 deep, got 65/],
  "a type over 1 GiB": [() => array("f64", 2 ** 28), RangeError, /at most 1073741824 bytes/],
  "a negative length": [() => array("int", -1), RangeError, /the length must be an integer from 0/],
  "an undefined length": [() => array("int", undefined), TypeError, /the length must be an integer/],
  "chars(0)": [() => chars(0), RangeError, /from 1/],
  "a field named by an integer": [() => struct({ b: "int", 0: "int" }), TypeError, /reorders/],
  "fields as an array": [() => struct(["int"]), TypeError, /the fields must be an object/],
  "a flexible array that is not last": [
    () => struct({ a: array("int"), b: "int" }),
    TypeError,
    /field "a" needs a length/,
  ],
  "a name that an anonymous member repeats": [
    () => struct({ x: "int", _: member(Vec, { anonymous: true }) }),
    TypeError,
    /two fields are named "x"/,
  ],
  "an anonymous scalar": [() => union({ a: member("int", { anonymous: true }) }), TypeError, /can be anonymous/],
  "a pack of 3": [() => struct({}, { pack: 3 }), RangeError, /a power of two, got 3/],
  "a bit-field wider than its type": [() => bits("u8", 9), RangeError, /from 0 to 8, got 9/],
  "a float bit-field": [() => bits("f32", 3), TypeError, /integer or bool/],
  "a bit-field as a parameter": [() => fn({ parameters: [bits("int", 3)] }), TypeError, /must be a type/],
  "a 12-byte vector": [() => vector("f32", 3), RangeError, /8, 16, 32 or 64 bytes/],
  "a complex of integers": [() => complex("int"), TypeError, /must be floats/],
  "sizeof void": [() => sizeof("void"), TypeError, /must have a size/],
  "offsetof a missing field": [() => offsetof(Tagged, "tga"), TypeError, /has no field "tga"/],
  "offsetof a bit-field": [() => offsetof(struct({ a: bits("int", 1) }), "a"), TypeError, /bit-field/],
};

for (const [title, [action, type, message]] of Object.entries(REFUSED)) {
  test(`refused at once: ${title}`, () => assert.throws(action, { name: type.name, message }));
}

test("what is exactly at a limit is accepted", () => {
  assert.equal(sizeof(nested(64)), 4);
  assert.equal(open({ parameters: [bytes(65536), "int"], result: bytes(65536) })().symbols.add.length, 2);
  assert.equal(open({ parameters: new Array(256).fill("int") })().symbols.add.length, 256);
});

test("a type that repeats its parts costs no more than its text", () => {
  const doubled = Array.from({ length: 60 }).reduce((inner) => union({ a: inner, b: inner }), "float");
  assert.equal(sizeof(doubled), 4);
  assert.throws(() => open({ parameters: [doubled], abi: CPU_ABIS[0] })().symbols.add, /too many nested fields/);
});

test("sizeof, alignof and offsetof see through anonymous members", () => {
  assert.deepEqual([sizeof(Tagged), alignof(Tagged), offsetof(Tagged, "d")], [16, 8, 8]);
});

test("a convention of another CPU is an error, though explain shows it", () => {
  const [abi, message] = isArm
    ? ["sysv", /sysv convention is for x86-64 CPUs, and this is arm64/]
    : ["darwin-arm64", /darwin-arm64 convention is for arm64 CPUs, and this is x86-64/];
  for (const use of [open({ abi }), () => bind(1n, { abi }), () => callback({ abi }, () => {})])
    assert.throws(use, message);
  assert.equal(explain({ parameters: ["int"], abi }).parameters[0].parts[0].location, isArm ? "rdi" : "x0");
});
