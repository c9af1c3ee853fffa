// A callback undoes the optimised code of its caller, under each kind of call that has a result.
import { bind, callback, dlopen } from "../../../mod.ts";
import { buildLibrary } from "../../support/compile.ts";

const SOURCE = `
  typedef struct { double x, y; } Vec;
  static int (*stored)(int);
  void store(int (*function)(int)) { stored = function; }
  int integer(int n) { return n ? stored(n) : 0; }
  double real(double n) { return n ? stored(n) : 0; }
  long long wide(int n) { return n ? stored(n) : 0; }
  double vec(Vec v) { return v.x ? stored(v.x) : 0; }
  int lent(int (*function)(int), int n) { return n ? function(n) : 0; }
`;
const c = dlopen(buildLibrary(SOURCE), SOURCE.replace(/static.*/, "").replace(/\) \{.*\}$/gm, ");")).symbols;
const UNARY = { parameters: ["int"], result: "int" };
const bound = bind(c.integer.pointer, UNARY);
const CALLS = [
  "c.integer(n)",
  "c.real(n)",
  "Number(c.wide(n))",
  "c.vec({ x: n, y: 0 })",
  "bound(n)",
  "c.lent(n ? change : null, n)",
];

const totals = CALLS.map((call, index) => {
  // Each has a shape and a loop of its own, which are optimised for a field that holds an integer.
  const state = { [`field${index}`]: 1 };
  function change() {
    state[`field${index}`] = 2.5;
    return 0;
  }
  using stored = call.includes("lent") ? undefined : callback(UNARY, change);
  c.store(stored ?? null);
  const body = `const step = (n) => ${call} + state.field${index};
    let total = 0;
    for (let count = 999_999; count >= 0; count--) total += step(count === 0 ? 1 : 0);
    return total;`;
  return new Function("c", "bound", "state", "change", body)(c, bound, state, change);
});
console.log(totals.join(" "));
