// Prints what is left of the shim's Node-API function after it has been used and garbage has been collected.
import process from "node:process";
import { callback } from "../../../mod.ts";
import { collectGarbage } from "../../support/garbage.ts";
import { sleep, UNARY } from "../tables.ts";

const { dlopen } = process;
let open = null;
process.dlopen = (module, path) => {
  dlopen(module, path);
  open = new WeakRef(module.exports.open);
};
callback(UNARY, (x) => x).close();
await sleep(1);
collectGarbage();
console.log(typeof open.deref());
