import assert from "node:assert/strict";
import { test } from "node:test";
import { array, bind, callback, chars, dlopen, fn, read, struct } from "../../mod.ts";
import { fixture } from "../callbacks/libraries.ts";
import { returning } from "../callbacks/tables.ts";
import { cannotCompileFor, systemFor } from "../support/compile.ts";
import { CPU_ABIS, isArm, testUnless } from "../support/runtime.ts";

const Mixed = struct({ x: "double", n: "i64" });
const Triple = struct({ words: array("i64", 3) });
const doubles = (...values) => values.map((value) => ["double", value]);
/** What fixtures/lists.c passes. */
const EXTRAS = [
  ["int", -1],
  ["double", 0.5],
  ["cstring", "two"],
  [Mixed, { x: 3.5, n: 4n }],
  ["float", 5.25],
  ["bool", true],
  ["i8", -6],
  [Triple, { words: [7n, 8n, 9n] }],
  ...doubles(1.5, 2.5, 3.5, 4.5, 5.5),
  [Mixed, { x: 6.5, n: 7n }],
  ["double", 8.5],
  ["i64", 1n << 40n],
  ["i128", 3n << 100n],
  ["pointer", null],
];

const path = fixture("lists");

function checkExtras(list) {
  assert.deepEqual(
    EXTRAS.map(([type]) => list.next(type)),
    EXTRAS.map(([, value]) => value),
  );
}

function open(abi) {
  const variadic = (result, ...parameters) => fn({ parameters, result, variadic: true, abi });
  const LIST = { ...returning("int", "int", "va_list"), abi };
  const prefix = isArm ? "own" : abi;
  const { symbols } = dlopen(fixture("lists", { system: systemFor(abi) }), {
    variadic: { name: `${prefix}_variadic`, abi, ...returning("int", variadic("int", "int")) },
    crowded: {
      name: `${prefix}_crowded`,
      abi,
      ...returning("int", variadic("int", "double", ...Array(7).fill("int"))),
    },
    hidden: { name: `${prefix}_hidden`, abi, ...returning(Triple, variadic(Triple, "int")) },
    list: { name: `${prefix}_list`, abi, ...returning("int", fn(LIST)) },
    take: { name: `${prefix}_take`, ...returning("double", "va_list"), abi },
  });
  return { ...symbols, LIST };
}

for (const abi of CPU_ABIS) {
  const lack = cannotCompileFor(abi);
  const c = lack || open(abi);
  const test = (name, body) => testUnless(lack, name, body);

  test(`a ${abi} callback reads its extra arguments or its va_list by type`, async () => {
    const check = (first, list) => checkExtras(list) ?? first;
    for (const call of [c.variadic, c.list]) {
      assert.equal(call(check), 42);
      assert.equal(await call.async(check), 42);
    }
  });

  test(`a ${abi} callback finds its extra arguments after fixed ones on the stack or a hidden pointer`, () => {
    const crowded = (...values) => checkExtras(values.pop()) ?? values.reduce((sum, value) => sum + 4 * value, 0);
    assert.equal(c.crowded(crowded), 113);
    assert.deepEqual(
      c.hidden((first, list) => checkExtras(list) ?? { words: [first, 0, 1] }),
      { words: [42n, 0n, 1n] },
    );
  });

  test(`a ${abi} list is forwarded from where it has been read to, any number of times`, () => {
    function forward(_, list) {
      list.next("int");
      assert.deepEqual([c.take(list), c.take(list), list.next("double")], [116.5, 116.5, 0.5]);
      return 1;
    }
    assert.deepEqual([c.variadic(forward), c.list(forward)], [1, 1]);
  });

  test(`a ${abi} list still reads right after other variadic callbacks, cold and hot`, () => {
    using inner = callback(c.LIST, (_, list) => list.next("int"));
    const outer = (rounds) => (_, list) => {
      for (let round = 0; round < rounds; round++) assert.equal(c.list(inner), -1);
      return checkExtras(list) ?? c.variadic((first) => first);
    };
    for (const rounds of [1, 20_000]) assert.equal(c.variadic(outer(rounds)), 42);
  });

  test(`a ${abi} list is refused after its callback, in the other convention and in an async call`, async () => {
    const other = bind(1n, { parameters: ["va_list"], abi: CPU_ABIS.find((name) => name !== abi) });
    let kept = null;
    let pending = null;
    c.list((_, list) => {
      kept = list;
      assert.throws(() => other(list), new RegExp(`argument 1 must be a \\S+ va_list, got a ${abi} one`));
      assert.throws(() => list.next("void"), TypeError);
      assert.throws(() => list.next("va_list"), TypeError);
      pending = c.take.async(list);
      return 0;
    });
    await assert.rejects(pending, /a va_list must be a bigint address in an async call/);
    assert.throws(() => kept.next("int"), /lasts only until its callback returns/);
    assert.throws(() => c.take(kept), /lasts only until its callback returns/);
    assert.throws(() => c.take([1]), /must be a callback's argument list or a bigint address/);
  });
}

test("a logging callback forwards its arguments to vsnprintf", () => {
  const { log_list, log_variadic, format_list } = dlopen(path, {
    log_list: returning("void", fn(returning("void", "cstring", "va_list"))),
    log_variadic: returning("void", fn({ ...returning("void", "cstring"), variadic: true })),
    format_list: returning("int", "pointer", "size_t", "cstring", "va_list"),
  }).symbols;
  for (const log of [log_list, log_variadic]) {
    const text = new Uint8Array(32);
    log((format, list) => format_list(text, text.length, format, list));
    assert.equal(read(chars(32), text), "x=3 0.25");
  }
});
