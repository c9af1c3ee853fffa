// Loads the library and calls it at the same time as the other Workers, with values that only this one uses.
import { dlopen, errno } from "../../../mod.ts";
import { THREADS } from "../tables.ts";
import { serve } from "./workers.ts";

serve(async ({ path, id, arrived, count }, reply) => {
  function waitForAll(round) {
    Atomics.add(arrived, 0, 1);
    Atomics.notify(arrived, 0);
    for (let seen = 0; seen < round * count; seen = Atomics.load(arrived, 0)) Atomics.wait(arrived, 0, seen);
  }
  waitForAll(1);
  const c = dlopen(path, THREADS).symbols;
  c.fail_with(id);
  waitForAll(2);
  let isRight = errno() === id;
  const text = "x".repeat(id);
  for (let n = 0; n < 1000; n++) {
    isRight &&= c.apply((x) => x + c.length(text), n) === n + id && c.scale({ x: id, y: n }, 2).x === 2 * id;
  }
  isRight &&= (await c.run_threads.async((x) => 2 * x + 1, 2, 50)) === 100;
  isRight &&= (await c.fail_with.async(id)).errno === id;
  reply({ isRight, stringAddress: c.address_of_text(text) });
});
