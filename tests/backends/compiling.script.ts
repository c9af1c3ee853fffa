// Closes libraries, ends Workers and exits, each while the engine's own threads still compile calls into C.
import { setFlagsFromString } from "node:v8";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { dlopen } from "../../mod.ts";
import { collectGarbage } from "../support/garbage.ts";
import { runtime } from "../support/runtime.ts";

const OPTIMISE =
  runtime === "bun"
    ? "for (let i = 0; i < 1500; i++) f(i)"
    : "%PrepareFunctionForOptimization(f); f(1); f(2); %OptimizeFunctionOnNextCall(f, 'concurrent'); f(3)";

/** Long functions, each with a source of its own, keep the compiler busy for some milliseconds. */
function startCompiling() {
  if (runtime === "node") setFlagsFromString("--allow-natives-syntax");
  const optimise = new Function("f", OPTIMISE);
  const library = dlopen("c", { abs: { parameters: ["int"], result: "int" } });
  const { abs } = library.symbols;
  for (let i = 0; i < 300; i++) abs(i);
  for (let i = 0; i < 8; i++) {
    const body = `let sum = ${Math.random()}; ${"sum += abs(-x);".repeat(100)} return sum;`;
    optimise(new Function("abs", `return (x) => { ${body} }`)(abs));
  }
  return library;
}

/** Node's terminate() has a known crash, and older Deno does not report a Worker that ends by itself. */
function runWorker() {
  const worker = new Worker(new URL(import.meta.url));
  return new Promise((resolve) => {
    if (runtime === "node") worker.on("exit", resolve);
    else worker.on("message", () => resolve(worker.terminate()));
  });
}

if (isMainThread) {
  for (let round = 0; round < 5; round++) {
    startCompiling().close();
    collectGarbage();
    await runWorker();
  }
  console.log(startCompiling().symbols.abs(-7));
} else {
  startCompiling();
  parentPort.postMessage("compiling");
}
