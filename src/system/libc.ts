// eightbyte's own calls to the C library.
import type { NativeFunction, NativeType } from "../backends/backend.ts";
import { C_LIBRARY } from "../backends/platform.ts";
import { backend, keepingErrno } from "../backends/select.ts";
import { once } from "./once.ts";

/** Links a system function on first use. The library's own calls go through these, unchecked. */
export function systemFunction(
  name: string,
  parameters: readonly NativeType[],
  result: NativeType,
  path: string = C_LIBRARY[backend.os],
): () => NativeFunction {
  return once(() => backend.link({ path, name }, { parameters, result }).call);
}

export const word: (value: number) => unknown = backend.wordFromNumber;

/** Passes each string as a C string, each view as its address and each bigint as a word. Leaves errno as it was. */
export function callSystem(
  linked: () => NativeFunction,
  ...values: (string | ArrayBufferView | bigint | number)[]
): unknown {
  const kept = values.map((value) => (typeof value === "string" ? new TextEncoder().encode(`${value}\0`) : value));
  const words = kept.map((value) => {
    if (typeof value === "object") return word(backend.addressOf(value));
    return typeof value === "bigint" ? backend.wordFromBigInt(value) : value;
  });
  const result = keepingErrno(() => linked()(...words));
  // Also keeps the views alive until the call has returned.
  kept.length = 0;
  return result;
}

export const memmove: () => NativeFunction = systemFunction("memmove", ["word", "word", "word"], "void");
const getenv = systemFunction("getenv", ["word"], "string");

export function copyMemory(to: number, from: number, size: number): void {
  memmove()(word(to), word(from), word(size));
}

/** Falls back on the C library, so that settings work where the program has only the FFI permission. */
export function environmentVariable(name: string): string | undefined {
  return backend.env(name) ?? backend.takeString(callSystem(getenv, name)) ?? undefined;
}

const write = systemFunction(backend.os === "windows" ? "_write" : "write", ["i32", "word", "word"], "i32");

/** Straight to stderr, so that the line is out before a crash. */
export function printLine(text: string): void {
  let bytes = new TextEncoder().encode(`${text}\n`);
  // A runtime may have made a pipe non-blocking, and then it is full for a moment.
  for (let refusals = 0; bytes.length > 0 && refusals < 1000;) {
    const written = callSystem(write, 2, bytes, BigInt(bytes.length)) as number;
    if (written > 0) bytes = bytes.subarray(written);
    else if (++refusals > 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
  }
}
