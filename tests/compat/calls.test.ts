// What the layers say when they refuse, and where they differ from their runtimes. differential.check.ts has the rest.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import * as bun from "../../src/compat/bun.ts";
import * as deno from "../../src/compat/deno.ts";
import { coldAndHot, runtime } from "../support/runtime.ts";

const LIBC = { linux: "libc.so.6", darwin: "libSystem.B.dylib", win32: "msvcrt.dll" }[process.platform];
const bytesOf = (text) => new TextEncoder().encode(`${text}\0`);

if (runtime !== "node") {
  test(`eightbyte/${runtime} is this runtime's own`, () => {
    const [layer, own] = runtime === "bun" ? [bun, process.getBuiltinModule("bun:ffi")] : [deno, Deno];
    const names = Object.keys(layer).filter((name) => name !== "default");
    assert.ok(names.includes("dlopen"));
    for (const name of names) assert.equal(layer[name], own[name], name);
  });
}

if (runtime !== "bun") {
  const TABLE = {
    abs: { args: ["i32"], returns: "i32" },
    strchr: { args: ["ptr", "i32"], returns: "cstring" },
    qsort: { args: ["ptr", "usize", "usize", "function"] },
  };

  test("eightbyte/bun coerces, reads text and calls back", () => {
    const { abs, strchr, qsort } = bun.dlopen(LIBC, TABLE).symbols;
    coldAndHot(abs, () => assert.deepEqual([abs(-2.5), abs(-3n), abs(), abs(2 ** 32 - 4)], [2, 3, 0, 4]));
    const text = bytesOf("wren");
    assert.deepEqual([strchr(bun.ptr(text), 101), strchr(text, 1)], ["en", null]);
    const numbers = Int32Array.of(2, 3, 1);
    const compare = new bun.JSCallback((a, b) => bun.read.i32(a) - bun.read.i32(b), {
      args: ["ptr", "ptr"],
      returns: "i32",
    });
    qsort(numbers, 3, 4, compare);
    compare.close();
    assert.deepEqual([...numbers], [1, 2, 3]);
    assert.throws(() => qsort(numbers, 3, 4, compare), /^TypeError: qsort\(\): argument 4 must be an open JSCallback/);
  });

  test("eightbyte/bun names what it refuses", () => {
    const { abs, strchr } = bun.dlopen(LIBC, TABLE).symbols;
    assert.throws(() => abs("1"), /^TypeError: abs\(\): argument 1 must be a number, got "1"$/);
    assert.throws(() => strchr(bun.ptr(new Uint8Array(0)), 0), /argument 1 must be a pointer.*must not be empty/);
    assert.throws(
      () => bun.read.u8(0),
      /^TypeError: read.u8\(\): the pointer must be an address, and not NULL, got 0$/,
    );
    assert.throws(() => bun.dlopen(LIBC, { absent: {} }), /^TypeError: dlopen\(\): .* has no symbol "absent"$/);
    assert.throws(
      () => bun.dlopen(LIBC, { abs: { args: ["long"] } }),
      /abs\(\): the type of argument 1 must be an FFIType.*"long"/,
    );
    assert.throws(() => bun.dlopen(LIBC, { abs: { returns: "buffer" } }), /the type of the result cannot be buffer/);
    for (const type of ["napi_env", bun.FFIType.napi_value])
      assert.throws(() => bun.dlopen(LIBC, { abs: { args: [type] } }), /is napi_\w+, which works only in Bun's own cc/);
    assert.throws(() => bun.cc({ source: "a.c", symbols: TABLE }), /cc\(\) needs the C compiler inside Bun/);
    assert.throws(() => bun.viewSource(TABLE), /there is none on this runtime/);
  });

  test("eightbyte/bun differs from Bun as the manual says", () => {
    const library = bun.dlopen(LIBC, { ...TABLE, strlen: { args: [bun.FFIType.buffer], returns: "u64_fast" } });
    const text = bytesOf("wren");
    assert.deepEqual(new bun.CString(bun.ptr(text)), Object("wren"));
    assert.equal(library.symbols.strlen(text), 4);
    assert.equal(library.symbols.strchr(Uint8Array.of(97, 255, 0), 97), "a\ufffd");
    library.close();
    assert.throws(() => library.symbols.strlen(text), /closed/);
    assert.throws(() => library.symbols.abs(1), /closed/);
  });
}

if (runtime !== "deno") {
  const PAIR = { struct: ["i32", "i32"] };
  const TABLE = {
    abs: { parameters: ["i32"], result: "i32" },
    div: { parameters: ["i32", "i32"], result: PAIR },
    strchr: { parameters: ["buffer", "i32"], result: "pointer", nonblocking: true },
    strlen: { parameters: ["pointer"], result: "usize" },
  };

  test("eightbyte/deno passes numbers, pointers and structs, also without blocking", async () => {
    const { abs, div, strchr, strlen } = deno.dlopen(LIBC, TABLE).symbols;
    coldAndHot(abs, () => {
      assert.equal(abs(-2), 2);
      assert.throws(() => abs(1.5), /^TypeError: abs\(\): argument 1 must be a 32-bit integer, got 1.5$/);
    });
    assert.deepEqual([...new Int32Array(div(7, 2).buffer)], [3, 1]);
    const text = bytesOf("wren");
    const found = await strchr(text, 101);
    assert.deepEqual(
      [deno.UnsafePointerView.getCString(found), strlen(found), await strchr(text, 1)],
      ["en", 2n, null],
    );
  });

  test("eightbyte/deno names what it refuses", () => {
    const { strlen } = deno.dlopen(LIBC, TABLE).symbols;
    const taking = (type) => () => deno.dlopen(LIBC, { abs: { parameters: [type], result: "void" } });
    const recursive = { struct: [] };
    recursive.struct.push(recursive);
    assert.throws(() => strlen(1n), /^TypeError: strlen\(\): argument 1 must be a pointer object or null, got 1n$/);
    assert.throws(taking({ struct: ["u8", "int"] }), /abs\(\): the type of argument 1, field 2, must be .* got "int"$/);
    assert.throws(taking(recursive), /is a struct that contains itself/);
    assert.throws(() => new deno.UnsafeFnPointer(null, TABLE.abs).call(1), /must be a function's address, got null/);
  });

  test("eightbyte/deno differs from Deno as the manual says", () => {
    const library = deno.dlopen(LIBC, {
      ...TABLE,
      takesPair: { name: "abs", parameters: [PAIR], result: "void" },
      absent: { ...TABLE.strchr, optional: true },
    });
    const { abs, takesPair, absent } = library.symbols;
    assert.deepEqual([abs(-0), absent], [0, null]);
    assert.throws(() => takesPair(new Uint8Array(4)), /argument 1 must have at least 8 bytes/);
    library.close();
    library.close();
    assert.throws(() => abs(1), /closed/);
  });
}
