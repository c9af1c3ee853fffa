// For scripts whose cases make something, let go of all but one way to it, collect, and look at what is left.
import assert from "node:assert/strict";
import { collectFully, collectUntil, IS_CONSERVATIVE } from "./garbage.ts";

const isAliveIn = (weak) => () => weak.deref() !== undefined;

/** Gives a new buffer to `use`, and returns its result and a way to ask whether the buffer is still there. */
export function withBuffer(use) {
  const bytes = new Uint8Array(1000).fill(1);
  bytes[999] = 0;
  const weak = new WeakRef(bytes.buffer);
  return [use(bytes), isAliveIn(weak)];
}

/** Letting go is late. This takes enough rounds for whatever nothing holds to be freed and overwritten. */
export const collectAll = () => collectFully(5);

export async function expectKept(use, check = () => {}) {
  const [result, isAlive] = withBuffer(use);
  await collectAll();
  assert.ok(isAlive());
  await check(result, isAlive);
  return result;
}

const STILL_THERE = "it was not let go";
export const expectLetGo = async (isAlive) => assert.ok(await collectUntil(() => !isAlive()), STILL_THERE);

export const counter = (counted) => () => counted.count++;

async function attempt(name, run, retries) {
  try {
    await run();
  } catch (error) {
    if (error.message === STILL_THERE && retries > 0) await attempt(name, run, retries - 1);
    else console.log(`${name}: ${error.stack}`);
  }
}

/** Prints each case that fails, and then "done". */
export async function runCases(cases) {
  for (const [name, run] of Object.entries(cases)) await attempt(name, run, IS_CONSERVATIVE ? 3 : 0);
  console.log("done");
}
