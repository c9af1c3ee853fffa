// Passes buffers that only a layer keeps alive, and prints what C then finds in them.
import process from "node:process";
import * as bun from "../../src/compat/bun.ts";
import * as deno from "../../src/compat/deno.ts";
import { collectAndOverwrite, collectFully, collectUntil } from "../support/garbage.ts";

const [owner, path] = process.argv.slice(2);
const fresh = () => new Uint8Array(4096).fill(42);
const shared = fresh();
const slot = { buffer: shared, collects: false };

/** Leaves no other reference to a fresh buffer, and takes the same path for it, so that optimised code stays valid. */
function take() {
  const { buffer } = slot;
  slot.buffer = shared;
  return buffer;
}

const refill = (buffer, collects) => void Object.assign(slot, { buffer, collects });
const refillFresh = () => refill(fresh(), true);
const maybeCollect = () => void (slot.collects && collectAndOverwrite());

/** Only optimised code forgets an argument before its function returns. Each round gives the optimiser more time. */
function report(label, attempt) {
  const found = new Set();
  for (let round = 0; round < 4; round++) {
    refill(shared, false);
    for (let count = 0; count < 50_000; count++) attempt();
    refillFresh();
    found.add(attempt());
  }
  console.log(label, [...found].join());
}

if (owner === "bun") {
  const declare = (type) =>
    bun.dlopen(path, { byte_after: { args: [type, "function"], returns: "i32" } }).symbols.byte_after;
  const [byPointer, byText] = ["ptr", "cstring"].map(declare);
  const { ptr: between } = new bun.JSCallback(maybeCollect, {});
  report("a buffer", () => byPointer(take(), between));
  report("a buffer as text", () => byText(take(), between));
  report("the address of a buffer", () => byPointer(bun.ptr(take()), between));

  let collected = 0;
  const registry = new FinalizationRegistry(() => collected++);
  for (const buffer of Array.from({ length: 10 }, fresh)) registry.register(buffer, bun.ptr(buffer));
  console.log("ptr lets go", await collectUntil(() => collected >= 8));
} else {
  const { dlopen, UnsafeCallback, UnsafePointer, UnsafePointerView } = deno;
  const definition = { name: "byte_after", parameters: ["pointer", "function"], result: "i32" };
  const { now, later } = dlopen(path, { now: definition, later: { ...definition, nonblocking: true } }).symbols;
  const { pointer: between } = new UnsafeCallback({ parameters: [], result: "void" }, maybeCollect);
  report("a pointer", () => now(UnsafePointer.of(take()), between));

  const start = () => later(UnsafePointer.of(fresh()), between);
  console.log(`a nonblocking call ${await start()}`);
  const moved = UnsafePointer.offset(UnsafePointer.of(fresh()), 1);
  await collectFully();
  console.log("a moved pointer", new UnsafePointerView(moved).getUint8());
}
