// Turns macros and inline functions into a library of C functions. The entry of this folder.
//
//   plan.ts        what each name becomes, with parameters.ts for the types of a macro's parameters
//   settle.ts      which of those are sound, by asking clang through probe.ts and copies.ts
//   variants.ts    the same macro for other kinds of number
//   source.ts      a wrapper as C
//   compile.ts     the library, with compiler.ts, linking.ts, agreement.ts for the layouts and slots.ts for the imports
import type { Expansions } from "../constants/constants.ts";
import type { Skipped } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import type { Macro } from "../survey/survey.ts";
import { type Compiled, compileWrappers } from "./compile.ts";
import { type Plan, planWrappers, type Synonym, type TypeMacro, typeBehind } from "./plan.ts";
import { settleWrappers } from "./settle.ts";
import { withVariants } from "./variants.ts";

export { type Synonym, type TypeMacro, typeBehind };

/** `unread` has the expansion of each object-like macro that is no constant. */
export function buildWrappers(
  job: Job,
  macros: readonly Macro[],
  unread: Expansions,
  skipped: Skipped[],
): Compiled & Omit<Plan, "wrappers"> {
  const plan = planWrappers(job, macros, unread, skipped);
  const wrappers = withVariants(job, settleWrappers(job, plan.wrappers, skipped));
  return { ...plan, ...compileWrappers(job, wrappers, skipped) };
}
