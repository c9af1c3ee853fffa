// With examples/libc.ts, the program that every form of the package must run.
import { callback, dlopen, read } from "../../mod.ts";

const { qsort, strlen } = dlopen("c", {
  qsort: { parameters: ["pointer", "size_t", "size_t", "pointer"], result: "void" },
  strlen: { parameters: ["cstring"], result: "size_t" },
}).symbols;

const numbers = Int32Array.of(3, 1, 2);
const compare = callback(
  { parameters: ["pointer", "pointer"], result: "int" },
  (a, b) => read("int", a ?? 0n) - read("int", b ?? 0n),
);
qsort(numbers, numbers.length, 4, compare);
compare.close();
console.log(`sorted ${numbers.join(" ")}`);

strlen.async("eightbyte").then((length) => console.log(`length ${length}`));
