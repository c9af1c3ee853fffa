// The fixture, as each contender loads it.
import process from "node:process";
import koffi from "koffi";
import { dlopen, struct } from "../mod.ts";
import { buildLibrary } from "../tests/support/compile.ts";
import { isNodeApi, runtime } from "../tests/support/runtime.ts";

export const path = buildLibrary(new URL("fixture.c", import.meta.url));

export function ours(name, parameters, result, options = {}) {
  return dlopen(path, { [name]: { parameters, result, ...options } }).symbols[name];
}

export const theirs = koffi.load(path);

/** Node closes a library that has been collected. */
const opened = [];

/** Where there is none, that contender is left out, and so is the first release, which needs one. */
export const hasOwnFfi = !isNodeApi;

/** A function through the runtime's own FFI. */
export function own(name, parameters, result) {
  if (runtime === "deno") return Deno.dlopen(path, { [name]: { parameters, result } }).symbols[name];
  if (runtime === "node") {
    const library = new (process.getBuiltinModule("node:ffi").DynamicLibrary)(path);
    opened.push(library);
    return library.getFunction(name, { arguments: parameters, return: result });
  }
  return process.getBuiltinModule("bun:ffi").dlopen(path, { [name]: { args: parameters, returns: result } }).symbols[
    name
  ];
}

export const floor = (name) => ours(`loop_${name}`, ["int"], "double");

/** The same struct for both libraries. */
function both(name, fields) {
  koffi.struct(name, fields);
  return struct(Object.fromEntries(Object.entries(fields).map(([key, type]) => [key, type === "Vec" ? Vec : type])));
}

export const Vec = both("Vec", { x: "double", y: "double" });
export const Mixed = both("Mixed", { id: "int32_t", weight: "float", value: "double" });
export const Box = both("Box", { min: "Vec", max: "Vec" });
export const Point = both("Point", { x: "float", y: "float" });
export const Color = both("Color", { r: "uint8_t", g: "uint8_t", b: "uint8_t", a: "uint8_t" });
export const Big = both("Big", { a: "double", b: "double", c: "double", d: "double", e: "double", f: "double" });

/** Results that are objects, strings or bigints go here, so that no engine can avoid making them. */
export const kept = new Array(64).fill(null);

let loops = 0;

/**
 * `count => total`: adds up `step(i)`. Each loop is compiled from its own text, as a program's would be,
 * so that no contender shares the engine's type feedback with another.
 */
export function loop(step, bindings, add = `total += ${step}`) {
  const body = `const { ${Object.keys(bindings)} } = bindings;
    const keep = (i, value) => (kept[i & 63] = value);
    return (count) => { let total = 0; for (let i = 0; i < count; i++) ${add}; return total; }; // ${loops++}`;
  return new Function("bindings", "kept", body)(bindings, kept);
}

/** A double that is added to across a call takes longer than the fastest calls do, and would hide them. */
export function integerLoop(step, bindings) {
  return loop(step, bindings, `total = (total + ${step}) & 0x3fffffff`);
}
