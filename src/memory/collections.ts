// Runs something soon after the engine has next collected garbage.
import { once } from "../system/once.ts";

/** JavaScriptCore takes any word on the stack for a pointer, so one alone could outlive every collection. */
const SENTINELS = 3;

const registry = once(() => new FinalizationRegistry<() => void>((run) => run()));

/** Gives a function that asks for one run of `task`. Asking again before that run changes nothing. */
export function afterCollection(task: () => void): () => void {
  let asked: (() => void) | undefined;
  function ask(): void {
    const run = (): void => {
      if (asked !== run) return;
      asked = undefined;
      task();
    };
    asked = run;
    for (let count = 0; count < SENTINELS; count++) registry().register({}, run);
  }
  return () => void (asked ?? ask());
}
