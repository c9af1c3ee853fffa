// The GNU Scientific Library: complex numbers by value, and the integral of a JavaScript function.
// First: eightbyte bindgen gsl/gsl_complex_math.h gsl/gsl_integration.h --library gsl --preload gslcblas -o bindings/gsl.ts
import { ref } from "eightbyte";
import { symbols as gsl } from "./bindings/gsl.ts";

const product = gsl.gsl_complex_mul(gsl.gsl_complex_rect(2, 3), { dat: [4, -1] });
console.log(`(2 + 3i)(4 - i) = ${product.dat[0]} + ${product.dat[1]}i`);

const [area, error] = [ref("double"), ref("double")];
const workspace = gsl.gsl_integration_workspace_alloc(1000);
// A const gsl_function * takes a plain object, and the function in it lasts for the call.
const bell = { function: (x: number) => Math.exp(-x * x), params: null };
gsl.gsl_integration_qags(bell, -10, 10, 0, 1e-10, 1000, workspace, area, error);
gsl.gsl_integration_workspace_free(workspace);
console.log(`the area under exp(-x^2) is ${area.value.toFixed(10)}`);
