// The options, resolved into the job that every step of reading the headers is given.
//   frees, overrides, pkg-config  --free, --declare and --pkg-config
//   request                       the command line
//   targets                       --target, and values that are for some targets only
//   target-library                the library that a module is for

import type { Parse, Toolchain } from "../clang/clang.ts";
import type { Target } from "../model/target.ts";
import type { Filters } from "../survey/selection.ts";
import type { Survey } from "../survey/survey.ts";
import type { Frees } from "./frees.ts";
import type { Override } from "./overrides.ts";
import type { TargetLibrary } from "./target-library.ts";

export interface Job {
  /** A "js" module has getters, and macros that name types. */
  readonly form: "ts" | "js";
  readonly target: Target;
  readonly toolchain: Toolchain;
  readonly headers: readonly string[];
  readonly flags: readonly string[];
  readonly parse: Parse;
  /** Of the first reading, which has only the overrides after the headers. */
  readonly survey: Survey;
  readonly library: TargetLibrary;
  readonly filters: Filters;
  readonly overrides: ReadonlyMap<string, Override>;
  readonly frees: Frees;
  isOptional(name: string): boolean;
}
