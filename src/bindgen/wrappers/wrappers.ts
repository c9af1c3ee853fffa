// Turns macros and inline functions into a library of C functions: plan each, have clang probe it, and compile.
import type { Expansions } from "../constants/constants.ts";
import type { Skipped } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import type { Macro } from "../survey/survey.ts";
import { type Compiled, compileWrappers } from "./compile.ts";
import { planWrappers, type Synonym } from "./plan.ts";
import { probeWrappers } from "./probe.ts";

export type { Synonym };

/** `unread` has the expansion of each object-like macro that is no constant. */
export function buildWrappers(
  job: Job,
  macros: readonly Macro[],
  unread: Expansions,
  skipped: Skipped[],
): Compiled & { readonly aliases: readonly Synonym[] } {
  const { wrappers, aliases } = planWrappers(job, macros, unread, skipped);
  return { ...compileWrappers(job, probeWrappers(job, wrappers, skipped), skipped), aliases };
}
