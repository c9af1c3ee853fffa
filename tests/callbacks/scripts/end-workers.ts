// end-workers.ts LIBRARY KIND STATE...: ends a Worker in each state, and prints what its callback then gives.
import process from "node:process";
import { dlopen } from "../../../mod.ts";
import { sleep, THREADS, until } from "../tables.ts";
import { startWorker } from "./workers.ts";

const [path, kind, ...states] = process.argv.slice(2);
const c = dlopen(path, THREADS).symbols;
for (const state of states) {
  c.set_gate(0);
  const worker = startWorker(kind, new URL("pestered-worker.ts", import.meta.url), { path, kind, state });
  const pointer = await worker.reply;
  await sleep(10);
  if (state !== "ending itself") await worker.terminate();
  await until(() => c.zero_count() > 20);
  c.stop_pestering();
  c.set_gate(1);
  console.log(`${state}: ${c.apply(pointer, 1)} ${await c.apply.async(pointer, 1)}`);
}
