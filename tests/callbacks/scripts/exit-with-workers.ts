// exit-with-workers.ts LIBRARY KIND STATE...: exits with a Worker in each state.
import process from "node:process";
import { dlopen } from "../../../mod.ts";
import { THREADS } from "../tables.ts";
import { startWorker } from "./workers.ts";

const [path, kind, ...states] = process.argv.slice(2);
dlopen(path, THREADS).symbols.shut_down_at_exit(null);
const url = new URL("pestered-worker.ts", import.meta.url);
await Promise.all(states.map((state) => startWorker(kind, url, { path, kind, state }).reply));
process.exit(7);
