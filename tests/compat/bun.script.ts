// Tries all of `bun:ffi`, and prints what happens.
import { basename, dirname } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { collectUntil } from "../support/garbage.ts";
import {
  bitsThrough,
  finish,
  memory,
  observe,
  observeEach,
  path,
  randomScalar,
  specifier,
  until,
  VALUES,
  WORDS,
  warm,
} from "./observer.ts";
import { SIGNATURES } from "./signatures.ts";

const ffi = await import(specifier);
const { CFunction, CString, dlopen, FFIType, JSCallback, linkSymbols, ptr, read, toArrayBuffer, toBuffer } = ffi;

const declare = (name, args, returns) => dlopen(path, { [name]: { args, returns } }).symbols[name];
const ADD = { args: ["i32", "i32"], returns: "i32" };
const add = declare("add", ADD.args, "i32");
const multiply = new JSCallback((a, b) => a * b, ADD);
const start = ptr(memory);
const bits = bitsThrough(declare, { memory: BigInt(start), add: BigInt(add.ptr), multiply: BigInt(multiply.ptr) });

await observe("exports", () =>
  Object.keys(ffi)
    .filter((name) => name !== "native")
    .sort(),
);
await observe("FFIType", () => Object.entries(FFIType).sort());
await observe("suffix", () => ffi.suffix);

/** The fixture's type, by code. */
const C_TYPES = [
  ...["i8", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f64", "f32", "bool", "pointer", undefined],
  ...["pointer", "i64", "u64", "pointer", undefined, undefined, "pointer", "u64"],
];
const POINTERS = { "an object with ptr": { ptr: 77 }, "a bigint ptr": { ptr: 2n ** 60n }, "a C function": add };

async function observeType(type, code, values, words) {
  const cType = C_TYPES[code];
  const isText = code === FFIType.cstring;
  const take = declare(`take_${cType}`, [type], "void");
  const [pass, fetch] = ["pass", "fetch"].map((verb) => declare(`${verb}_${cType}`, ["function"], "void"));
  let held = code >= FFIType.buffer ? memory : 1;
  const argumentOnly = code >= FFIType.buffer;
  const give = argumentOnly ? undefined : declare(`give_${cType}`, [], type);
  const giver = argumentOnly ? undefined : new JSCallback(() => held, { returns: type });
  const taker =
    code === FFIType.buffer_length
      ? undefined
      : new JSCallback(
          (value) => {
            held = value;
          },
          { args: [type] },
        );
  if (words === WORDS) warm(() => [take(held), isText || give?.(), giver && fetch(giver)]);

  for (const [label, value] of values) {
    // The address of a string's copy is each runtime's own.
    if (isText && typeof value === "string") continue;
    held = value;
    await observe(`${type} argument ${label}`, () => [take(value), bits.get(cType)]);
    if (giver) await observe(`${type} callback's result ${label}`, () => [fetch(giver), bits.get(cType)]);
  }
  for (const word of isText ? [0n] : cType === "bool" ? [0n, 1n] : words) {
    bits.set(word);
    if (give) await observe(`${type} result ${word}`, give);
    if (taker) await observe(`${type} callback's argument ${word}`, () => [pass(taker), held]);
  }
  giver?.close();
  taker?.close();
}

for (const [code, cType] of C_TYPES.entries()) {
  const pointers = Object.entries(cType === "pointer" ? { ...POINTERS, "a callback": multiply } : POINTERS);
  // Bun refuses the codes of these two, and takes only their names.
  const type = ["buffer", "buffer_length"][code - FFIType.buffer] ?? code;
  if (cType) await observeType(type, code, [...VALUES, ...pointers], WORDS);
}
const FEW = ["-1", "1.5", "4294967297", "null", "a view"].map((label) => [label, VALUES.get(label)]);
for (const [name, code] of [...Object.entries(FFIType).sort(), ["size_t", FFIType.u64]]) {
  if (C_TYPES[code] && !/^\d/.test(name)) await observeType(name, code, FEW, [2n, 2n ** 64n - 1n]);
}

for (const { name, parameters, result, returned } of SIGNATURES.filter(({ hasStructs }) => !hasStructs)) {
  const values = parameters.map(randomScalar);
  const mixed = declare(name, parameters, result);
  const back = declare(`${name}_back`, ["function", ...parameters], result);
  let received = null;
  const echo = new JSCallback(
    (...given) => {
      received = given;
      return given[returned];
    },
    { args: parameters, returns: result },
  );
  await observe(name, () => [bits.set(0n), mixed(...values), bits.get(), back(echo, ...values), received]);
  echo.close();
}

const takeText = declare("take_text", ["cstring"], "i32");
const giveText = declare("give_text", [], "cstring");
const fetchText = declare("fetch_text", ["function"], "i32");
const sameText = declare("same_text", ["cstring"], "cstring");
const TEXTS = ["", "plain", "héllo ✓ 😀", "a\0b", "\ud800x", "\ufeffx", null, Uint8Array.of(104, 0xc3, 0xa9, 0)];
for (const [index, text] of TEXTS.entries()) {
  let received = null;
  const taker = new JSCallback(
    (value) => {
      received = value;
    },
    { args: ["cstring"] },
  );
  await observeEach(`text ${index}`, [
    () => [takeText(text), giveText()],
    () => sameText(text),
    () => [fetchText(new JSCallback(() => text, { returns: "cstring" })), giveText()],
    () => [CFunction({ args: ["cstring"], ptr: taker.ptr })(text), received],
  ]);
}

memory.set(new TextEncoder().encode("héllo\0world"));
memory.set([255, 255, 255, 255, 255, 255, 255, 255, 1, 0, 0, 0, 0, 0, 0, 128], 100);
const OFFSETS = [undefined, null, 0, 1, -1, 1.5, 7, 98, 104, "1", 1n];
const LENGTHS = [undefined, null, 0, -1, 1, 2.5, 9, Number.NaN, "4", 4n];
const distance = (address) => (address instanceof Error ? address : address - start);

for (const offset of [...OFFSETS, 2000, 2001, Number.NaN])
  await observe(`ptr at ${typeof offset} ${offset}`, () => distance(ptr(memory, offset)));
for (const [label, value] of [...VALUES].slice(-14)) await observe(`ptr of ${label}`, () => distance(ptr(value)));
for (const offset of OFFSETS) {
  const at = `${typeof offset} ${offset}`;
  for (const name of Object.keys(read).sort())
    await observe(`read.${name} at ${at}`, () => read[name](start + 2, offset));
  for (const length of LENGTHS) {
    for (const name of ["CString", "toArrayBuffer", "toBuffer"]) {
      await observe(`${name} at ${at} for ${typeof length} ${length}`, () => ffi[name](start + 1, offset, length));
    }
  }
}
for (const [label, pointer] of Object.entries({
  bigint: BigInt(start),
  fraction: start + 0.5,
  null: null,
  text: "1",
  view: memory,
})) {
  await observeEach(`from a ${label}`, [() => CString(pointer), () => toArrayBuffer(pointer), () => read.u8(pointer)]);
}
await observeEach("memory", [
  () => [CString(0), CString(0n), CString(), `${new CString(start)}`, new CString(start, 1).length],
  () => dlopen(path, { strlen: { args: ["cstring"], returns: "u64" } }).symbols.strlen(new CString(start)),
  () => toArrayBuffer(0, 0, 1),
  () => toArrayBuffer(start + 1000),
  () => toArrayBuffer(start, 0, 1, "free"),
  () => [toBuffer(start, 200, 2).fill(7), memory[201]],
  () => declare("take_pointer", ["ptr"], "void")(ptr(new Uint8Array(0))),
]);

const noteFreed = declare("address_of_note_freed", [], "ptr")();
const freedAt = declare("freed_at", ["i32"], "u64_fast");
for (const extras of [[noteFreed], [0x99, noteFreed]]) {
  const before = freedAt(0);
  // Several, since JavaScriptCore may find a stale reference to one.
  await observe(`a deallocator, as the last of ${extras.length}`, async () => {
    for (let count = 0; count < 20; count++) toArrayBuffer(start, 3, 4, ...extras);
    return [
      await collectUntil(() => freedAt(0) >= before + 10 && freedAt(2) === (extras[1] ? 0x99 : 0)),
      freedAt(1) - start,
    ];
  });
}

const opens = (library, symbols = { add: ADD }) => dlopen(library, symbols).symbols.add(1, 2);
const apply = declare("apply", ["function", "i32", "i32"], "i32");
process.chdir(dirname(path));
await observeEach("libraries", [
  () => [add.name, add.length, add.native === add, add(1), add(1, 2, 3)],
  () => [opens(pathToFileURL(path)), opens(pathToFileURL(path).href), opens(basename(path))],
  () => opens(path, { add: { ...ADD, ptr: multiply.ptr }, low_bits: {} }),
  () => opens(path, { add: { ...ADD, ptr: 0, threadsafe: true, other: 1 } }),
  () => opens(path, { add: {} }),
  () => Object.keys(dlopen(path, { low_bits: {}, add: ADD }).symbols),
  () => Object.assign(dlopen(path, { add: ADD }).symbols, { add: 5 }).add,
  () => [dlopen(path, { add: ADD }).close].flatMap((close) => [close(), close()]),
  () => opens(""),
  () => opens(null),
  () => opens(path, {}),
  () => opens(path, { add: null }),
  () => opens(path, { add: ADD, absent: ADD }),
  ...["nope", "5", "toString", "void", "napi_env", "napi_value"].map(
    (type) => () => opens(path, { add: { args: [type] } }),
  ),
  () => {
    try {
      return opens("./no-such-library.so");
    } catch ({ name, code }) {
      return [name, code];
    }
  },
]);
await observeEach("function pointers", [
  () => [CFunction({ ...ADD, ptr: add.ptr })(3, 4), new CFunction({ ...ADD, ptr: BigInt(multiply.ptr) })(3, 4)],
  () => [CFunction({ ...ADD, ptr: add.ptr })].flatMap((bound) => [bound.ptr === add.ptr, bound.close(), bound(1, 2)]),
  () =>
    [linkSymbols({ sum: { ...ADD, ptr: add.ptr } })].flatMap((linked) => [linked.symbols.sum(3, 4), linked.close()]),
  () => declare("address_of_add", [], "function")() === add.ptr,
  () => CFunction(ADD),
  () => CFunction({ ...ADD, ptr: multiply }),
  () => linkSymbols({ sum: ADD }),
  () => linkSymbols({}),
]);

const closed = new JSCallback(() => 0, ADD);
class Doubling extends JSCallback {}
await observeEach("callbacks", [
  () => [
    apply(multiply, 3, 4),
    apply(multiply.ptr, 3, 4),
    apply(add, 3, 4),
    apply(new Doubling((a) => 2 * a, ADD), 3, 4),
  ],
  () => [multiply.threadsafe, +multiply === multiply.ptr, multiply instanceof JSCallback],
  () => [closed[Symbol.dispose](), closed.ptr, +closed, closed.close()],
  () => apply(closed, 3, 4),
  () => apply(new JSCallback(() => BigInt(0.5), ADD), 3, 4),
  () => new JSCallback(1, ADD),
  () => new JSCallback(() => {}),
  () => new JSCallback(() => {}, { args: ["buffer_length"] }),
]);

const events = [];
const threadsafe = (args) =>
  new JSCallback((...values) => events.push(values), { args, returns: "i32", threadsafe: true });
await observeEach("threadsafe", [
  async () => {
    const later = threadsafe(ADD.args);
    events.push([later.threadsafe, apply(later, 3, 4), apply(later, 5, 6)]);
    later.close();
    queueMicrotask(() => events.push("microtask"));
    await until(() => events.length === 4);
    return events.splice(0);
  },
  async () => {
    declare("start_thread", ["function"], "void")(threadsafe(["i32", "u64", "f64", "ptr"]));
    await until(() => events.length === 3);
    declare("join_thread", [], "void")();
    return events;
  },
]);
finish();
