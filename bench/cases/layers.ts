// Calls through `eightbyte/bun` and `eightbyte/deno`. On its own runtime, each is that runtime's FFI.
import * as bun from "../../src/compat/bun.ts";
import * as deno from "../../src/compat/deno.ts";
import { integerLoop, ours, path, theirs } from "../setup.ts";

const LAYERS = {
  bun: {
    declare: (name, args, returns) => bun.dlopen(path, { [name]: { args, returns } }).symbols[name],
    pointerTo: Number,
  },
  deno: {
    declare: (name, parameters, result) => deno.dlopen(path, { [name]: { parameters, result } }).symbols[name],
    pointerTo: (address) => deno.UnsafePointer.create(address),
  },
};

export default Object.entries(LAYERS).flatMap(([name, { declare, pointerTo }]) => [
  {
    name: `layer: \`add\` through \`eightbyte/${name}\``,
    target: { koffiTimes: 3 },
    create: () => ({
      eightbyte: integerLoop("f(i, 1)", { f: declare("add", ["i32", "i32"], "i32") }),
      koffi: integerLoop("f(i, 1)", { f: theirs.func("int add(int, int)") }),
    }),
  },
  {
    name: `layer: a pointer through \`eightbyte/${name}\``,
    target: { koffiTimes: 1 },
    create() {
      const values = [0, 1].map((which) => ours("cell", ["i32"], "pointer")(which));
      const step = "f(values[i & 1])";
      return {
        eightbyte: integerLoop(step, { f: declare("peek", ["pointer"], "i32"), values: values.map(pointerTo) }),
        koffi: integerLoop(step, { f: theirs.func("int peek(void *)"), values }),
      };
    },
  },
]);
