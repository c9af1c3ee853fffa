// overflow.ts LIBRARY: fills the stack in several ways, cold and hot.
import process from "node:process";
import { callback, dlopen } from "../../../mod.ts";
import { CALLERS, UNARY } from "../tables.ts";

const c = dlopen(process.argv[2], CALLERS).symbols;
const identity = callback(UNARY, (x) => x);
const again = callback(UNARY, (x) => (x < 0 ? x : c.apply(again, x)));
const thrice = callback(UNARY, (x) => (x === 1 ? c.apply_thrice(thrice) : x));
const huge = { bytes: new Uint8Array(60000) };
const large = callback(UNARY, () => c.nest(large, 0, "", huge, huge));
const recurse = () => c.apply(identity, 0) + recurse();
const ways = {
  "through callbacks": () => c.apply(again, 0),
  "through C that calls three times": () => c.apply_thrice(thrice),
  "through large frames": () => c.apply(large, 0),
  "in JavaScript, calling C at each level": recurse,
};

function overflowEachWay() {
  for (const [name, overflow] of Object.entries(ways)) {
    try {
      overflow();
    } catch (error) {
      console.log(`${name}: ${error.name}, then ${c.apply(identity, 1)}`);
    }
  }
}

overflowEachWay();
for (let count = 0; count < 200_000; count++) c.apply(again, -1);
overflowEachWay();
