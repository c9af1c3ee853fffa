// The long runs, on the runtime that runs this file. scripts/test/soak.mjs starts it.
import { jumpsPath, throwsPath } from "../calls/guarded/libraries.ts";
import { runScript } from "../support/runtime.ts";
import { fixture, run } from "./libraries.ts";

/** A leak of 16 bytes in each of a million calls would show. */
const MOST_GROWTH_MIB = 12;

const exactly = (expected) => (output) => output === expected;

function isFlat(output) {
  const [before, after] = output.match(/\d+/g) ?? [];
  return after - before <= MOST_GROWTH_MIB;
}

/** While objects survive their first collection, V8 keeps growing its young generation, by up to 100 MiB. */
const FIXED_NURSERY = { NODE_OPTIONS: "--max-semi-space-size=4", DENO_V8_FLAGS: "--max-semi-space-size=4" };
/** Cached functions die old, and V8 lets that garbage pile up by another 80 MiB before it settles. */
const FIXED_HEAP = {
  NODE_OPTIONS: "--max-semi-space-size=4 --max-old-space-size=48",
  DENO_V8_FLAGS: "--max-semi-space-size=4,--max-old-space-size=48",
};

const RUNS = [
  ["4 threads x 10,000 callbacks", ["threads"], exactly("40000 calls, 40000 distinct, 40000 right")],
  ["10,000 concurrent async calls", ["async"], exactly("10000 right")],
  ["12 Workers", ["workers", "12"], exactly("12 right, 12 arenas")],
  ["memory at 1 and 10 million mixed calls", ["calls"], isFlat, FIXED_NURSERY],
  ["memory at 1 and 10 million live objects made and dropped", ["live"], isFlat, FIXED_NURSERY],
  ["memory at 200,000 and 1 million objects owned, in one turn", ["owned"], isFlat, FIXED_HEAP],
  [
    "memory at 200,000 and 1 million stores of a function, a string and a buffer, in one turn",
    ["stores"],
    isFlat,
    FIXED_HEAP,
  ],
  ["memory at 200,000 and 1 million addresses bound", ["addresses"], isFlat, FIXED_HEAP],
  ["memory around 1 million callbacks made and closed", ["cycles"], isFlat],
];

function report(title, holds, { status, stdout, stderr }) {
  const isGood = status === 0 && holds(stdout.trim());
  console.log(`${isGood ? "ok" : "FAILED"} ${title}: ${stdout.trim()}${isGood ? "" : `\n${stderr}`}`);
}

const path = fixture("threads");
for (const [title, args, holds, env] of RUNS)
  report(title, holds, run("figures", [path, ...args], { env, timeout: 300_000 }));

for (const kind of ["exception", "longjmp", "noReturn"]) {
  const outcome = runScript(new URL("../calls/guarded/script.ts", import.meta.url), {
    args: [jumpsPath(), throwsPath(), kind],
    env: FIXED_NURSERY,
  });
  report(`memory around 100,000 errors by ${kind}`, isFlat, outcome);
}
