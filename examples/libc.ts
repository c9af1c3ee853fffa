// Three things that neither Bun's nor Deno's own FFI can do well: a struct by value, varargs and errno.
import { arg, chars, dlopen, errno, read, struct } from "../mod.ts";

const div_t = struct({ quot: "int", rem: "int" });

using libc = dlopen("c", {
  div: { parameters: ["int", "int"], result: div_t },
  sprintf: { parameters: ["pointer", "cstring"], result: "int", variadic: true },
  fopen: { parameters: ["cstring", "cstring"], result: "pointer", errno: true },
});
const { div, sprintf, fopen } = libc.symbols;

const { quot, rem } = div(7, 2);
console.log(`div(7, 2) = ${quot} remainder ${rem}`);

const text = new Uint8Array(64);
sprintf(text, "%s is about %.2f", "pi", arg("double", Math.PI));
console.log(read(chars(64), text));

if (fopen("/no/such/file", "r") === null) console.log(`fopen failed with errno ${errno()}`);
