/* Compiles cases and puts each through every direction. */
import { alignof, arg, callback, dlopen, read, sizeof, write } from "../../../mod.ts";
import { buildLibrary } from "../../support/compile.ts";
import { isArm, WARM_UP } from "../../support/runtime.ts";
import { libraryText, valuesOf } from "./c-text.ts";
import { difference } from "./values.ts";

const VECTOR_FLAGS = { 16: [], 32: ["-mavx"], 64: ["-mavx512f"] };
const ASYNC_EVERY = 8;

const HARNESS = {
  check_memory: { parameters: ["pointer", "pointer", "int"] },
  take_outcome: { parameters: ["pointer"] },
  describe: { parameters: ["pointer", "int", "pointer"], result: "pointer" },
};

export function compileCases(cases, { abi, compiler, flags, widestVector, system }) {
  const allFlags = [
    ...flags,
    // Without it, gcc 12 optimises its own va_arg of some homogeneous aggregates into reading nothing.
    ...(isArm ? ["-fno-strict-aliasing"] : VECTOR_FLAGS[widestVector]),
    "-w",
    "-Wno-psabi",
    "-Wno-packed-bitfield-compat",
  ];
  return buildLibrary(libraryText(cases, abi), { compiler, flags: allFlags, system });
}

export function openCases(path, cases) {
  const entries = cases.flatMap(({ name, signature }) => [
    [name, signature],
    [`${name}_caller`, { parameters: ["pointer"], abi: signature.abi }],
    [`${name}_values`, { type: "u8" }],
  ]);
  return dlopen(path, { ...HARNESS, ...Object.fromEntries(entries) });
}

const outcome = new Int32Array(3);

class CaseCheck {
  #case;
  #symbols;
  #values;
  #table;

  constructor(testCase, symbols) {
    this.#case = testCase;
    this.#symbols = symbols;
    this.#values = valuesOf(testCase);
    this.#table = symbols[`${testCase.name}_values`].pointer;
    symbols.take_outcome(outcome);
  }

  #fail(step, index, detail) {
    const subject = index === this.#case.arguments.length ? "result" : `a${index}`;
    throw new Error(`${step}: ${subject}${detail} (${this.#values[index].shape.c})`);
  }

  #expectInJavaScript(step, index, actual) {
    const found = difference(actual, this.#values[index]?.value);
    if (found) this.#fail(step, index, found);
  }

  #expectInC(step, count) {
    this.#symbols.take_outcome(outcome);
    const [checked, index, leaf] = outcome;
    if (index >= 0) this.#fail(step, index, `${this.#values[index].leaves[leaf].path} reached C wrong`);
    if (checked !== count) throw new Error(`${step}: C checked ${checked} values, expected ${count}`);
  }

  memory() {
    for (const [index, { shape, value, leaves }] of this.#values.entries()) {
      const layout = new Uint32Array(2 + leaves.length);
      const address = this.#symbols.describe(this.#table, index, layout);
      const ours = [sizeof(shape.type), alignof(shape.type), ...leaves.map(({ bit }) => bit)];
      const wrong = ours.findIndex((number, at) => number !== layout[at]);
      if (wrong >= 0) {
        const what = ["'s size", "'s alignment"][wrong] ?? `${leaves[wrong - 2].path}'s first bit`;
        this.#fail("layout", index, `${what} is ${ours[wrong]}, the compiler's ${layout[wrong]}`);
      }
      this.#expectInJavaScript("read", index, read(shape.type, address));
      const bytes = new Uint8Array(shape.size + 1).fill(0xa5);
      write(shape.type, bytes, value);
      if (bytes[shape.size] !== 0xa5) this.#fail("write", index, " ran past its end");
      this.#symbols.check_memory(bytes, this.#table, index);
    }
    this.#expectInC("write", this.#values.length);
  }

  /** Variadic cases take turns to use `with` and `arg`. */
  #prepareCall() {
    const { seed, name, signature, arguments: given } = this.#case;
    const fixedCount = signature.parameters.length;
    const values = given.map(({ value }) => value);
    const extraTypes = given.slice(fixedCount).map(({ shape }) => shape.type);
    const call = this.#symbols[name];
    if (signature.variadic && seed % 3 !== 0) return [call.with(...extraTypes), values];
    return [
      call,
      values.map((value, index) => (index < fixedCount ? value : arg(extraTypes[index - fixedCount], value))),
    ];
  }

  #expectCalled(step, result, times) {
    const { length } = this.#case.arguments;
    this.#expectInC(step, length * times);
    this.#expectInJavaScript(step, length, result);
  }

  call(step, times) {
    const [call, values] = this.#prepareCall();
    let result = null;
    for (let count = 0; count < times; count++) result = call(...values);
    this.#expectCalled(step, result, times);
  }

  async asyncCall() {
    const [call, values] = this.#prepareCall();
    this.#expectCalled("async call", await call.async(...values), 1);
  }

  callback(step, times) {
    const { name, signature, arguments: expected, result } = this.#case;
    let received = null;
    const implementation = callback(signature, (...values) => {
      const list = signature.variadic ? values.pop() : undefined;
      while (list && values.length < expected.length) values.push(list.next(expected[values.length].shape.type));
      received = values;
      return result?.value;
    });
    try {
      for (let count = 0; count < times; count++) this.#symbols[`${name}_caller`](implementation);
    } finally {
      implementation.close();
    }
    if (received?.length !== expected.length) throw new Error(`${step}: got ${received?.length} arguments`);
    for (const [index, value] of received.entries()) this.#expectInJavaScript(step, index, value);
    this.#expectInC(step, result ? times : 0);
  }
}

/** Throws at the first mismatch. */
export async function checkCase(testCase, symbols, isHot) {
  const check = new CaseCheck(testCase, symbols);
  check.memory();
  check.call("call", 1);
  check.callback("callback", 1);
  if (testCase.seed % ASYNC_EVERY === 0) await check.asyncCall();
  if (!isHot) return;
  check.call("hot call", WARM_UP / 10);
  check.callback("hot callback", WARM_UP / 10);
}
