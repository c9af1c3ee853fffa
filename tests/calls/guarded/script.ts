// What needs a process of its own.
import { once } from "node:events";
import process from "node:process";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { callback, dlopen } from "../../../mod.ts";
import { BODY, HANDLER, JUMPS, THROWS } from "./tables.ts";

const [jumps, throws, name] = isMainThread ? process.argv.slice(2) : workerData;
const c = dlopen(jumps, JUMPS, { guarded: true }).symbols;
const cxx = dlopen(throws, THROWS, { guarded: true }).symbols;
const collect = () => (globalThis.Bun ? Bun.gc(true) : globalThis.gc?.());

function refuse(message) {
  throw new Error(message);
}

function messageOf(action) {
  try {
    action();
  } catch (error) {
    return error.message;
  }
}

const handler = callback(HANDLER, refuse, { noReturn: true });
const jumper = callback(BODY, (n) => {
  try {
    return c.fail(n, `text ${n}`);
  } finally {
    if (n % 5000 === 1) collect();
  }
});

/** Each says whether error number `n` came out right. */
const KINDS = {
  exception: (n) => messageOf(() => cxx.attempt(1, `error ${n}`)) === `error ${n}`,
  longjmp: (n) => c.protect(jumper, n) === -n,
  noReturn: (n) => messageOf(() => c.report(handler, `error ${n}`)) === `error ${n}`,
};

function repeat(kind, first, last) {
  for (let n = first; n <= last; n++) {
    if (!KINDS[kind](n) || c.add(n, 1) !== n + 1) throw new Error(`${kind} ${n} went wrong`);
    if (n % 5000 === 0) collect();
  }
  return Math.round(process.memoryUsage().rss / 2 ** 20);
}

if (name in KINDS) {
  console.log(`${repeat(name, 1, 30_000)} MiB, then ${repeat(name, 30_001, 130_000)} MiB`);
} else if (name === "unguarded") {
  try {
    c.plain_report(handler, "bad");
  } catch ({ message, cause }) {
    console.log(`${message}, because ${cause.message}`);
  }
} else if (name === "overflow") {
  c.use_stack(8300);
} else if (isMainThread) {
  const outcomes = [];
  for (let count = 0; count < 4; count++) {
    const worker = new Worker(new URL(import.meta.url), { workerData: [jumps, throws] });
    const exit = once(worker, "exit");
    const [{ mark, wasThere }] = await once(worker, "message");
    // The oldest Deno ends a Worker only when told to.
    if (globalThis.Deno) await worker.terminate();
    else await exit;
    // Some runtimes report the exit before the thread has cleaned up.
    for (let waits = 0; waits < 500 && c.has_mark(mark); waits++)
      await new Promise((resolve) => setTimeout(resolve, 10));
    outcomes.push(!wasThere ? "unmarked" : c.has_mark(mark) ? "leaked" : "freed");
  }
  console.log(outcomes.join(" "));
} else {
  for (const kind in KINDS) repeat(kind, 1, 200);
  const mark = c.leave_mark();
  parentPort.postMessage({ mark, wasThere: c.has_mark(mark) });
}
