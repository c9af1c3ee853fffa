// Passes buffers that only a layer keeps alive, and prints what C then finds in them.
import process from "node:process";
import * as bun from "../../src/compat/bun.ts";
import * as deno from "../../src/compat/deno.ts";
import { collectAndOverwrite, collectFully, collectUntil } from "../support/garbage.ts";

const [owner, path] = process.argv.slice(2);
const fresh = () => new Uint8Array(4096).fill(42);
const WARM_UP = 100_000;
let collects = false;

function maybeCollect() {
  if (collects) collectAndOverwrite();
}

/** Only optimised code forgets a variable before its function returns. */
function report(label, attempt) {
  for (let count = 0; count < WARM_UP; count++) attempt(() => shared);
  collects = true;
  console.log(label, attempt(fresh));
  collects = false;
}
const shared = fresh();

if (owner === "bun") {
  const declare = (type) =>
    bun.dlopen(path, { byte_after: { args: [type, "function"], returns: "i32" } }).symbols.byte_after;
  const [byPointer, byText] = ["ptr", "cstring"].map(declare);
  const { ptr: between } = new bun.JSCallback(maybeCollect, {});
  report("a buffer", (make) => byPointer(make(), between));
  report("a buffer as text", (make) => byText(make(), between));
  report("the address of a buffer", (make) => byPointer(bun.ptr(make()), between));

  let collected = 0;
  const registry = new FinalizationRegistry(() => collected++);
  for (const buffer of Array.from({ length: 10 }, fresh)) registry.register(buffer, bun.ptr(buffer));
  console.log("ptr lets go", await collectUntil(() => collected >= 8));
} else {
  const { dlopen, UnsafeCallback, UnsafePointer, UnsafePointerView } = deno;
  const definition = { name: "byte_after", parameters: ["pointer", "function"], result: "i32" };
  const { now, later } = dlopen(path, { now: definition, later: { ...definition, nonblocking: true } }).symbols;
  const { pointer: between } = new UnsafeCallback({ parameters: [], result: "void" }, maybeCollect);
  report("a pointer", (make) => now(UnsafePointer.of(make()), between));

  collects = true;
  console.log("a nonblocking call", await later(UnsafePointer.of(fresh()), between));
  const moved = UnsafePointer.offset(UnsafePointer.of(fresh()), 1);
  await collectFully();
  console.log("a moved pointer", new UnsafePointerView(moved).getUint8());
}
