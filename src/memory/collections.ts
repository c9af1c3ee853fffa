// Runs something soon after the engine has next collected garbage.
import { once } from "../system/once.ts";

const sentinels = once(() => new FinalizationRegistry<() => void>((run) => run()));

/** Gives a function that asks for one run of `task`. Asking again before that run changes nothing. */
export function afterCollection(task: () => void): () => void {
  let isAsked = false;
  function run(): void {
    isAsked = false;
    task();
  }
  return () => {
    if (isAsked) return;
    isAsked = true;
    sentinels().register({}, run);
  };
}
