// Generates the code that leaves a function's arguments in the block of native/ffi/block.h, and has the shim call it.
import type { NativeFunction, NativeSignature, NativeType } from "../backend.ts";
import {
  BLOCK_DOUBLES,
  BLOCK_RESULT,
  BLOCK_RETURNS_DOUBLE,
  BLOCK_TARGET,
  BLOCK_WORDS,
  MOST_DOUBLES,
  MOST_WORDS,
} from "./generated/block.ts";
import type { Ffi } from "./module.ts";

/** By this the crash report knows a stub's frame from one of the program's, even in a bundle. */
const URL_IN_TRACES = "native:eightbyte";

const store = (kind: string, at: number, value: string | number): string => `block.set${kind}(${at}, ${value}, true);`;

const storeLow = (at: number, value: string): string => store("Int32", at, value);

const STORES: Partial<Record<NativeType, typeof storeLow>> = {
  i32: storeLow,
  u32: storeLow,
  f64: (at, value) => store("Float64", at, value),
  word: (at, value) => `if (typeof ${value} === "bigint") ${store("BigUint64", at, value)}
    else { ${storeLow(at, value)} ${storeLow(at + 4, `Math.floor(${value} / ${2 ** 32})`)} }`,
};

const RESULTS: Partial<Record<NativeType, string>> = {
  void: "",
  i32: "Int32",
  u32: "Uint32",
  i64: "BigInt64",
  u64: "BigUint64",
  string: "BigUint64",
  f64: "Float64",
};

/** It has the types of eightbyte's own calls, and no others. */
export function compileStub(ffi: Ffi, block: DataView, address: number, signature: NativeSignature): NativeFunction {
  const { parameters, result } = signature;
  const names = parameters.map((_, index) => `a${index}`);
  let [doubles, words] = [0, 0];
  const stores = parameters.map((type, index) => {
    const at = type === "f64" && ffi.doublesAreApart ? BLOCK_DOUBLES + 8 * doubles++ : BLOCK_WORDS + 8 * words++;
    return STORES[type]?.(at, names[index]);
  });
  const kind = RESULTS[result];
  if (kind === undefined || stores.includes(undefined) || doubles > MOST_DOUBLES || words > MOST_WORDS) {
    throw new Error(`eightbyte's Node-API backend cannot link ${result} (${parameters.join(", ")})`);
  }
  const code = `return (${names}) => {
    ${stores.join("\n")}
    ${store("Float64", BLOCK_TARGET, address)}
    ${store("Int32", BLOCK_RETURNS_DOUBLE, Number(result === "f64"))}
    call();
    ${kind && `return block.get${kind}(${BLOCK_RESULT}, true);`}
  };
  //# sourceURL=${URL_IN_TRACES}`;
  return new Function("block", "call", code)(block, ffi.call);
}
