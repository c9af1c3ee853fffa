// Workers and processes that end while native threads still call back.
import assert from "node:assert/strict";
import { isWindows, runtime, testOnce } from "../support/runtime.ts";
import { fixture, outputOf, run } from "./libraries.ts";

const path = fixture("threads");

testOnce("Workers load and call at once, each with its own arena and errno", () => {
  assert.equal(outputOf("figures", [path, "workers", "4"]), "4 right, 4 arenas\n");
});

// Node crashes if that happens while a Worker ends, which no test can time.
testOnce("the shim's Node-API function is never collected", () => {
  assert.equal(outputOf("addon", []), "function\n");
});

const WAITING = ["idle", "with async calls in flight", "ending itself"];
const BUSY = ["in a loop", "in a callback", "in a thread's callback", "in a C loop that calls back"];
// Deno's terminate() does not stop a Worker that never returns to its event loop.
const states = runtime === "deno" ? WAITING : [...WAITING, ...BUSY];

/** Threads rightly warn about a busy Worker, if a slow machine takes 3 seconds to end it. */
function runWithWorkers(script, kind, chosen) {
  const { status, stdout, stderr } = run(script, [path, kind, ...chosen]);
  const mayWarn = chosen.some((state) => BUSY.includes(state));
  return {
    status,
    stdout,
    stderr: mayWarn ? stderr.replace(/^eightbyte: a native thread has waited .*\n/gm, "") : stderr,
  };
}

for (const kind of runtime === "node" ? ["node"] : ["node", "web"]) {
  testOnce(`threads get zero once a ${kind} Worker has ended, whatever it was doing`, () => {
    const stdout = states.map((state) => `${state}: 0 0\n`).join("");
    assert.deepEqual(runWithWorkers("end-workers", kind, states), { status: 0, stdout, stderr: "" });
  });

  testOnce(`the process exits while threads call back into ${kind} Workers`, () => {
    const { status, stderr } = runWithWorkers("exit-with-workers", kind, states.slice(0, 4));
    assert.deepEqual({ status, stderr }, { status: 7, stderr: "" });
  });
}

const EXITS = {
  naturally: 0,
  "by exit()": 7,
  "by exit() in a callback": 7,
  "by exit() in a thread's callback": 7,
  "by C's exit()": 7,
  "by an uncaught error": 1,
  "by an error in a thread's callback": 1,
};

for (const [how, expected] of Object.entries(EXITS)) {
  testOnce(`the process exits ${how} while threads call back`, () => {
    const { status, stdout, stderr } = run("exit", [path, how]);
    assert.equal(status, expected, stderr);
    assert.match(stderr, expected === 1 ? /meant to be uncaught/ : /^$/);
    // Bun skips C's exit handlers.
    if (runtime !== "bun" && !isWindows) assert.equal(stdout, "shut down\n");
  });
}
