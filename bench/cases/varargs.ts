// Variadic calls.
import { arg } from "../../mod.ts";
import { floor, loop, ours, theirs } from "../setup.ts";

const sum = () => ours("sum", ["int"], "double", { variadic: true });
const others = () => ({
  koffi: loop('f(3, "double", i, "double", 0.5, "double", 0.25)', { f: theirs.func("double sum(int, ...)") }),
  c: floor("sum"),
});

export default [
  {
    name: "three variadic doubles, `f.with`",
    target: { koffiTimes: 15 },
    create: () => ({
      eightbyte: loop("f(3, i, 0.5, 0.25)", { f: sum().with("double", "double", "double") }),
      ...others(),
    }),
  },
  {
    name: "three variadic doubles, `arg`",
    target: { koffiTimes: 2 },
    create: () => ({
      eightbyte: loop('f(3, arg("double", i), arg("double", 0.5), arg("double", 0.25))', { f: sum(), arg }),
      ...others(),
    }),
  },
];
