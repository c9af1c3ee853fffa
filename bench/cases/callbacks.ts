// Calls from C into JavaScript.
import process from "node:process";
import koffi from "koffi";
import { callback } from "../../mod.ts";
import { runtime } from "../../tests/support/runtime.ts";
import { hasOwnFfi, ours, own, path, theirs, Vec } from "../setup.ts";

/** Below the number of calls that koffi allows in flight. */
const IN_FLIGHT = 200;

const repeat = (caller, target) => (count) => caller(target, count);

function viaOurs(name, parameters, result, implementation) {
  return repeat(ours(name, ["pointer", "int"], "double"), callback({ parameters, result }, implementation));
}

function viaKoffi(name, prototype, implementation) {
  return repeat(
    theirs.func(`double ${name}(void *, int)`),
    koffi.register(implementation, koffi.pointer(koffi.proto(prototype))),
  );
}

function viaOwn(implementation) {
  const [parameters, result] = [["i32", "i32"], "i32"];
  if (runtime === "node") {
    const library = new (process.getBuiltinModule("node:ffi").DynamicLibrary)(path);
    const pointer = library.registerCallback({ arguments: parameters, return: result }, implementation);
    const caller = library.getFunction("call_scalar", { arguments: ["pointer", "i32"], return: "f64" });
    return (count) => library && caller(pointer, count);
  }
  const created =
    runtime === "deno"
      ? new Deno.UnsafeCallback({ parameters, result }, implementation)
      : new (process.getBuiltinModule("bun:ffi").JSCallback)(implementation, { args: parameters, returns: result });
  const caller = own("call_scalar", ["pointer", "i32"], "f64");
  return (count) => caller(created.pointer ?? created.ptr, count);
}

function inBatches(start) {
  return async (count) => {
    let total = 0;
    for (let batch = 0; batch < count; batch++) {
      for (const result of await Promise.all(Array.from({ length: IN_FLIGHT }, (_, i) => start(i, batch))))
        total += result;
    }
    return total;
  };
}

export default [
  {
    name: "scalar callback",
    target: { koffiTimes: 1, ownTimes: 1.3 },
    create: () => ({
      eightbyte: viaOurs("call_scalar", ["int", "int"], "int", (a, b) => a + b),
      koffi: viaKoffi("call_scalar", "int Scalar(int, int)", (a, b) => a + b),
      own: hasOwnFfi && viaOwn((a, b) => a + b),
    }),
  },
  {
    name: "struct callback",
    target: { koffiTimes: 3 },
    create: () => ({
      eightbyte: viaOurs("call_vec", [Vec, Vec], Vec, (a, b) => ({ x: a.x + b.x, y: a.y + b.y })),
      koffi: viaKoffi("call_vec", "Vec VecAdd(Vec, Vec)", (a, b) => ({ x: a.x + b.x, y: a.y + b.y })),
    }),
  },
  {
    name: `async call, ${IN_FLIGHT} in flight`,
    target: { koffiTimes: 1 },
    per: IN_FLIGHT,
    checkCount: 3,
    create() {
      const add = theirs.func("int add(int, int)");
      const promised = (a, b) =>
        new Promise((resolve, reject) => add.async(a, b, (error, sum) => (error ? reject(error) : resolve(sum))));
      return { eightbyte: inBatches(ours("add", ["int", "int"], "int").async), koffi: inBatches(promised) };
    },
  },
];
