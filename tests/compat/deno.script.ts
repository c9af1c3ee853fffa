// Tries all of Deno's FFI, and prints what happens.
import { pathToFileURL } from "node:url";
import {
  bitsThrough,
  finish,
  memory,
  observe,
  observeEach,
  path,
  randomScalar,
  specifier,
  VALUES,
  WORDS,
  warm,
} from "./observer.ts";
import { layoutOf, SIGNATURES } from "./signatures.ts";

const { dlopen, UnsafeCallback, UnsafeFnPointer, UnsafePointer, UnsafePointerView } =
  specifier === "Deno" ? Deno : await import(specifier);

const declare = (name, parameters, result, more) =>
  dlopen(path, { [name]: { parameters, result, ...more } }).symbols[name];
const ADD = { parameters: ["i32", "i32"], result: "i32" };
const multiply = new UnsafeCallback(ADD, (a, b) => a * b);
const start = UnsafePointer.of(memory);
const bits = bitsThrough(declare, { memory: UnsafePointer.value(start) });

const isPointer = (value) => typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
const plain = (value) => (isPointer(value) ? `pointer ${UnsafePointer.value(value)}` : value);
const distance = (pointer) => pointer && UnsafePointer.value(pointer) - UnsafePointer.value(start);

const SCALARS = ["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64", "bool", "pointer"];
const C_TYPES = {
  ...Object.fromEntries(SCALARS.map((type) => [type, type])),
  ...{ isize: "i64", usize: "u64", buffer: "pointer", function: "pointer" },
};
const MORE_VALUES = Object.entries({
  "a pointer": UnsafePointer.create(2n ** 63n + 5n),
  "a callback": multiply,
  "an empty view": new Uint8Array(0),
  "an empty ArrayBuffer": new ArrayBuffer(0),
  "a SharedArrayBuffer": new SharedArrayBuffer(8),
});

/** Deno aborts if a callback's result cannot become a number. */
function abortsDeno(cType, value) {
  if (cType === "bool" || cType === "pointer") return false;
  if (typeof value === "bigint") return cType !== "i64" && cType !== "u64";
  return typeof value === "symbol" || value === MORE_VALUES[0][1];
}

for (const [type, cType] of Object.entries(C_TYPES)) {
  const take = declare(`take_${cType}`, [type], "void");
  const give = declare(`give_${cType}`, [], type);
  const [pass, fetch] = ["pass", "fetch"].map((verb) => declare(`${verb}_${cType}`, ["function"], "void"));
  let held = type === "bool" ? true : cType === "pointer" ? null : 1;
  const giver = new UnsafeCallback({ parameters: [], result: type }, () => held);
  const taker = new UnsafeCallback({ parameters: [type], result: "void" }, (value) => {
    held = value;
  });
  warm(() => [take(held), give(), fetch(giver.pointer)]);

  for (const [label, value] of [...VALUES, ...MORE_VALUES]) {
    held = value;
    // The layer takes -0 for an integer, as Deno does only in optimised code.
    if (label !== "-0" || !/^[iu](8|16|32)$/.test(type))
      await observe(`${type} argument ${label}`, () => [take(value), bits.get(cType)]);
    if (!abortsDeno(cType, value))
      await observe(`${type} callback's result ${label}`, () => [fetch(giver.pointer), bits.get(cType)]);
  }
  for (const word of type === "bool" ? [0n, 1n] : WORDS) {
    bits.set(word);
    await observe(`${type} result ${word}`, () => plain(give()));
    await observe(`${type} callback's argument ${word}`, () => [pass(taker.pointer), plain(held)]);
  }
  await observe(`${type} static`, () => {
    const { global } = dlopen(path, { global: { type, name: `static_${cType}` } }).symbols;
    return cType === "pointer" ? plain(new UnsafePointerView(global).getPointer()) : global;
  });
  giver.close();
  taker.close();
}

function randomValue(type) {
  if (!type.struct) return type === "pointer" ? UnsafePointer.create(randomScalar(type)) : randomScalar(type);
  const { size, leaves } = layoutOf(type);
  const bytes = new Uint8Array(size);
  for (const { offset, size, type } of leaves) {
    for (let at = 0; at < size; at++) bytes[offset + at] = randomScalar(type === "bool" ? type : "u8");
  }
  return bytes;
}

/** C need not keep a struct's padding. */
function withoutPadding(type, value) {
  if (!type.struct) return plain(value);
  return [value.length, ...layoutOf(type).leaves.map(({ offset, size }) => value.slice(offset, offset + size))];
}

for (const { name, parameters, result, returned } of SIGNATURES) {
  const values = parameters.map(randomValue);
  let received = null;
  const echo = UnsafeCallback.threadSafe({ parameters, result }, (...given) => {
    received = given.map((value, index) => withoutPadding(parameters[index], value));
    return given[returned];
  });
  for (const nonblocking of [false, true]) {
    const mixed = declare(name, parameters, result, { nonblocking });
    const back = declare(`${name}_back`, ["function", ...parameters], result, { nonblocking });
    const bound = new UnsafeFnPointer(echo.pointer, { parameters, result, nonblocking });
    await observeEach(`${name}, nonblocking ${nonblocking}`, [
      async () => [bits.set(0n), withoutPadding(result, await mixed(...values)), bits.get()],
      async () => [withoutPadding(result, await back(echo.pointer, ...values)), received],
      async () => [withoutPadding(result, await bound.call(...values)), received],
    ]);
  }
  echo.close();
}

const takePair = declare("take_u64", [{ struct: ["i32", "i32"] }], "void");
const PAIRS = [
  Int32Array.of(1, 2, 3),
  Int32Array.of(4, 5).buffer,
  new DataView(Int32Array.of(6, 7, 8).buffer, 4),
  null,
  {},
];
await observeEach(
  "a struct",
  PAIRS.map((pair) => () => [takePair(pair), bits.get()]),
);

memory.set([104, 105, 255, 0, 1, 0xef, 0xbb, 0xbf, 0xc3, 0xa9, 0, 0x80, 0xff, 0xff]);
const view = new UnsafePointerView(UnsafePointer.offset(start, 1));
const GETTERS = ["Uint8", "Int8", "Uint16", "Int16", "Uint32", "Int32", "Float32", "Float64", "Pointer", "CString"];
for (const offset of [undefined, 0, -1, 4, 10, 100, 3n, 1.5, Number.NaN, "1", null]) {
  const at = `${typeof offset} ${offset}`;
  const isInteger = typeof offset === "bigint" || Number.isInteger(offset);
  for (const name of [...GETTERS, ...(isInteger ? ["BigUint64", "BigInt64"] : [])])
    await observe(`get${name} at ${at}`, () => plain(view[`get${name}`](offset)));
  await observeEach(`at ${at}`, [
    () => distance(UnsafePointer.offset(start, offset)),
    () => view.getArrayBuffer(3, offset),
    () => UnsafePointerView.getCString(view.pointer, offset),
    () => UnsafePointerView.getArrayBuffer(view.pointer, 2n, offset),
    () => [new Uint16Array(3).subarray(1)].flatMap((copy) => [view.copyInto(copy, offset), copy.buffer]),
    () => [new ArrayBuffer(2)].flatMap((copy) => [UnsafePointerView.copyInto(view.pointer, copy, offset), copy]),
  ]);
}
for (const [label, value] of [...VALUES, ...MORE_VALUES]) {
  // It is declared to take only bigints, and what Deno makes of other numbers follows no rule.
  if (typeof value !== "number" || (value >= -1 && value < 2 ** 53))
    await observe(`create ${label}`, () => plain(UnsafePointer.create(value)));
  // For an empty part of a buffer, Deno's `of` gives the start of the buffer.
  if (typeof value === "number" || typeof value === "bigint" || /callback|Shared|empty part/.test(label)) continue;
  await observeEach(`with ${label}`, [
    () => distance(UnsafePointer.of(value)),
    () => UnsafePointer.value(value),
    () => [UnsafePointer.equals(value, null), UnsafePointer.equals(value, start)],
  ]);
}
await observeEach("pointers", [
  () => [view.getBool(2), view.getBool(3), view.getArrayBuffer(0), view.copyInto(new ArrayBuffer(0))],
  () => [new Uint8Array(view.getArrayBuffer(1, 199)).fill(7), memory[200]],
  () => [UnsafePointer.of(memory) === start, UnsafePointer.equals(UnsafePointer.of(memory), start), Object.keys(start)],
  () => [
    UnsafePointer.of(multiply) === multiply.pointer,
    UnsafePointer.value(multiply) === UnsafePointer.value(multiply.pointer),
  ],
  () => [plain(UnsafePointer.offset(UnsafePointer.create(5n), -5)), distance(UnsafePointer.offset(start, 2 ** 40))],
  () => isPointer(UnsafePointer.of(new SharedArrayBuffer(8))),
  () => UnsafePointer.offset(null, 1),
  () => new UnsafePointerView(null).getUint8(),
  () => new UnsafePointerView(5n).getCString(),
  () => UnsafePointerView.getArrayBuffer(null, 0),
  () => view.getArrayBuffer(),
  () => view.copyInto([]),
]);

const opens = (library, symbols = { add: ADD }) => dlopen(library, symbols).symbols.add(1, 2);

await observeEach("libraries", [
  () => [opens(pathToFileURL(path)), opens(path, { add: { ...ADD, optional: true, callback: true, name: undefined } })],
  () => dlopen(path, { sum: { ...ADD, name: "add" } }).symbols.sum(1, 2, 3),
  () => dlopen("", { abs: { parameters: ["i32"], result: "i32" } }).symbols.abs(-4),
  () =>
    Object.values(dlopen(path, { absent: { ...ADD, optional: true }, gone: { type: "i32", optional: true } }).symbols),
  () => new UnsafeFnPointer(dlopen(path, { add: { type: "pointer" } }).symbols.add, ADD).call(3, 4),
  () => dlopen(path, {}).close(),
  () => declare("add", ADD.parameters, "i32")(1),
  () => declare("add", ADD.parameters, "i32", { nonblocking: true })("1", 2).catch((error) => error),
  () => opens("./no-such-library.so"),
  () => opens(path, { absent: ADD }),
  () => opens(path, { absent: { type: "i32" } }),
  () => opens(path, { add: null }),
  () => opens(path, { add: { type: "void" } }),
  () => opens(path, { add: { type: { struct: ["i32"] } } }),
  () => opens(path, { add: { result: "i32" } }),
  () => opens(path, { add: { parameters: [] } }),
  ...["int", "cstring", "toString", 5].map((type) => () => opens(path, { add: { ...ADD, result: type } })),
]);

const apply = declare("apply", ["function", "i32", "i32"], "i32");
await observeEach("callbacks", [
  () => [multiply.definition === ADD, multiply.callback(2, 3), Object.keys(multiply)],
  () => [multiply.ref(), multiply.ref(), multiply.unref(), multiply.unref(), multiply.unref()],
  () => [UnsafeCallback.threadSafe(ADD, () => 0)].flatMap((held) => [held.ref(), held.close(), held.unref()]),
  () => apply(new UnsafeCallback(ADD, () => BigInt(0.5)).pointer, 3, 4),
  () => new UnsafeCallback({ ...ADD, nonblocking: true }, () => 0),
  () => new UnsafeCallback(ADD, 1),
  () => {
    const bound = new UnsafeFnPointer(multiply.pointer, ADD);
    const product = bound.call(3, 4);
    bound.pointer = declare("address_of_add", [], "function")();
    return [product, bound.call(3, 4), Object.keys(bound)];
  },
  // Nothing but the callback keeps the process alive until the thread has reported.
  async () => {
    const events = [];
    let report = null;
    await new Promise((resolve) => {
      report = UnsafeCallback.threadSafe(
        { parameters: ["i32", "u64", "f64", "pointer"], result: "i32" },
        (...values) => {
          if (events.push(values.map(plain)) === 3) resolve();
          return 10 * values[0];
        },
      );
      declare("start_thread", ["function"], "void")(report.pointer);
    });
    const total = await declare("join_thread", [], "i32", { nonblocking: true })();
    report.close();
    return [events, total];
  },
]);
finish();
