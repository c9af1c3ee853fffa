// exit.ts LIBRARY HOW: leaves the process while native threads call back and a C exit handler waits to join them.
import process from "node:process";
import { callback, dlopen } from "../../../mod.ts";
import { THREADS, UNARY, until } from "../tables.ts";

const [path, how] = process.argv.slice(2);
const c = dlopen(path, THREADS).symbols;
let onCall = () => {};
const pestered = callback(UNARY, () => {
  onCall();
  return 1;
});
c.shut_down_at_exit(callback(UNARY, () => c.add(1, 2)));
c.start_pestering(pestered, 3);
if (how !== "naturally") {
  c.fill_until_zero.async(pestered, new Uint8Array(1 << 20), 1 << 20);
  // This one never returns.
  c.use_after_gate.async("", new Uint8Array(1), 0, null, null, null);
}
await until(() => c.answer_count() > 50);

const exit = () => process.exit(7);
function fail() {
  throw new Error("meant to be uncaught");
}
if (how === "by exit()") exit();
if (how === "by an uncaught error") setTimeout(fail);
if (how === "by exit() in a callback") c.apply(exit, 0);
if (how === "by exit() in a thread's callback") onCall = exit;
if (how === "by an error in a thread's callback") onCall = fail;
if (how === "by C's exit()") dlopen("c", { exit: { parameters: ["int"], result: "void" } }).symbols.exit(7);
