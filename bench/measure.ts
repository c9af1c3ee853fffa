// Times one case for each contender, after checking that they agree.
import process from "node:process";
import { setImmediate } from "node:timers/promises";

const ROUND_MILLISECONDS = Number(process.env.BENCH_ROUND_MS ?? 20);
const ROUNDS = 15;

async function milliseconds(run, count) {
  // Node's own FFI keeps a handle for each buffer until the event loop turns, which would slow every later collection.
  await setImmediate();
  const start = performance.now();
  await run(count);
  return performance.now() - start;
}

/** Warms `run` up, and finds how many iterations fill a round. */
async function calibrate(run) {
  let count = 1;
  for (let full = 0; full < 5;) {
    if ((await milliseconds(run, count)) < ROUND_MILLISECONDS) count = Math.ceil(count * 1.5);
    else full++;
  }
  return count;
}

/** Nanoseconds per iteration for each contender: the median of rounds in which they take turns. */
export async function measure({ name, contenders, checkCount = 1000, per = 1 }) {
  const entries = Object.entries(contenders).filter(([, run]) => run);
  const counts = [];
  for (const [, run] of entries) counts.push(await calibrate(run));
  const rounds = entries.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, [, run]] of entries.entries()) {
      rounds[index].push(((await milliseconds(run, counts[index])) * 1e6) / counts[index] / per);
    }
  }
  const totals = [];
  for (const [, run] of entries) totals.push(await run(checkCount));
  if (!totals.every((total) => total > 0 && total === totals[0])) {
    throw new Error(`${name}: ${entries.map(([contender], index) => `${contender} gave ${totals[index]}`).join(", ")}`);
  }
  const pick = process.env.BENCH_BEST ? 0 : ROUNDS >> 1;
  const times = entries.map(([contender], index) => [contender, rounds[index].sort((a, b) => a - b)[pick]]);
  return { times: Object.fromEntries(times), total: totals[0] };
}
