// Has native threads call back, gets into the given state, and says so.
import process from "node:process";
import { callback, dlopen } from "../../../mod.ts";
import { THREADS, UNARY, until } from "../tables.ts";
import { serve } from "./workers.ts";

/** Large enough to be unmapped when it is freed, so that a late write crashes. */
const SIZE = 40 << 20;

serve(async ({ path, kind, state }, reply) => {
  const c = dlopen(path, THREADS).symbols;
  let onCall = () => {};
  const pestered = callback(UNARY, () => {
    onCall();
    return 1;
  });
  const answersBefore = c.answer_count();
  c.start_pestering(pestered, 2);
  await until(() => c.answer_count() > answersBefore + 20);

  const ready = () => reply(pestered.pointer);
  function spin() {
    ready();
    for (;;) c.add(1, 2);
  }
  if (state === "idle") ready();
  if (state === "in a loop") spin();
  if (state === "in a callback") c.apply(() => c.apply(spin, 0), 0);
  if (state === "in a thread's callback") onCall = spin;
  if (state === "in a C loop that calls back") {
    ready();
    for (;;) c.fill_until_zero(pestered, new Uint8Array(1), 1);
  }
  if (state === "with async calls in flight") {
    const bytes = new Uint8Array(SIZE);
    c.fill_until_zero.async(pestered, bytes, SIZE);
    await until(() => bytes[SIZE - 1] > 0);
    for (let count = 0; count < 40; count++) c.pass_gate.async(0);
    ready();
  }
  if (state === "ending itself") {
    ready();
    onCall = () => (kind === "web" ? (globalThis.close ?? process.exit)() : process.exit());
  }
});
