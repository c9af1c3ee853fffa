// Sorts an array of C structs with libc's qsort and a JavaScript comparator.
import { array, chars, dlopen, fn, read, ref, sizeof, struct } from "../mod.ts";

const Planet = struct({ name: chars(12), radius: "double" });
const Compare = fn({ parameters: ["pointer", "pointer"], result: "int" });

using libc = dlopen("c", {
  qsort: { parameters: ["pointer", "size_t", "size_t", Compare], result: "void" },
});

const planets = ref(array(Planet, 3), [
  { name: "Earth", radius: 6371 },
  { name: "Mercury", radius: 2440 },
  { name: "Mars", radius: 3390 },
]);

// A plain function can be passed as it is, and lasts until the call returns.
libc.symbols.qsort(planets, 3, sizeof(Planet), (a, b) =>
  Math.sign(read(Planet, a as bigint).radius - read(Planet, b as bigint).radius),
);

console.log(planets.value.map(({ name }) => name).join(" < "));
