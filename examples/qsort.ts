// Sorts an array of C structs with libc's qsort and a JavaScript comparator.
import { alloc, array, dlopen, fn, pointer, sizeof, struct } from "../mod.ts";

const Planet = struct({ name: "cstring", radius: "double" });
const PlanetPointer = pointer(Planet, { live: true });
const Compare = fn({ parameters: [PlanetPointer, PlanetPointer], result: "int" });

using libc = dlopen("c", { qsort: { parameters: ["pointer", "size_t", "size_t", Compare] } });

const planets = alloc(array(Planet, 3), [
  { name: "Earth", radius: 6371 },
  { name: "Mercury", radius: 2440 },
  { name: "Mars", radius: 3390 },
]);

// A plain function can be passed as it is, and lasts until the call returns.
libc.symbols.qsort(planets, planets.length, sizeof(Planet), (a, b) => (a && b ? Math.sign(a.radius - b.radius) : 0));

console.log(Array.from(planets, ({ name }) => name).join(" < "));
