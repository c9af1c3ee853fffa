// Prints what works, and what the rest says, on a CPU that the shim does not run on.
import { callback, dlopen, ref, struct, syscall } from "../../mod.ts";

const { abs, strchr, frexp } = dlopen("c", {
  abs: { parameters: ["int"], result: "int" },
  strchr: { parameters: ["cstring", "int"], result: "cstring" },
  frexp: { parameters: ["double", "pointer"], result: "double" },
}).symbols;
const exponent = ref("int");
console.log(abs(-3), strchr("eightbyte", 98), frexp(48, exponent), exponent.value);

const call = (name, signature, ...values) => dlopen("c", { [name]: signature }).symbols[name](...values);
for (const attempt of [
  () => call("div", { parameters: ["int", "int"], result: struct({ quot: "int", rem: "int" }) }, 7, 2),
  () => call("printf", { parameters: ["cstring"], result: "int", variadic: true }, ""),
  () => call("close", { parameters: ["int"], result: "int", errno: true }, -1),
  () => abs.async(1),
  () => callback({ parameters: [], result: "void" }, () => {}),
  () => syscall("getpid"),
]) {
  try {
    console.log("ran", await attempt());
  } catch (error) {
    console.log(error.message);
  }
}
