// How TypeScript sees `f.out`. Nothing here exists at run time.
import type { Text } from "./inputs.ts";
import type { Live } from "./live.ts";
import type { MembersOf } from "./records.ts";
import type {
  ClassSpec,
  FlexibleSpec,
  Normal,
  OpaqueSpec,
  Output,
  PartsOf,
  Plain,
  RecordSpec,
  Resolved,
} from "./values.ts";

type EndsOpen<T> = [Extract<MembersOf<T>[keyof MembersOf<T>], FlexibleSpec>] extends [never] ? false : true;

type ValueIn<T> =
  T extends ClassSpec<unknown, string>
    ? []
    : T extends RecordSpec<unknown, unknown, string>
      ? EndsOpen<T> extends true
        ? []
        : [Live<T>]
      : Normal<T> extends OpaqueSpec<string> | "void" | "va_list" | "wchar_t"
        ? []
        : PartsOf<T> extends { readonly element: unknown } | { readonly text: unknown }
          ? []
          : [Text<Plain<T>>] extends [never]
            ? [Output<T>]
            : [];

/** The value that a parameter gives if it is left out, or none if it cannot be. */
type Room<Parameter> =
  PartsOf<Parameter> extends { readonly target: infer Target; readonly options: infer Options }
    ? Options extends { readonly const: true }
      ? []
      : ValueIn<Resolved<Target>>
    : [];

/** The values of all the last parameters that can be left out. */
export type Rooms<Parameters, Later extends unknown[] = []> = Parameters extends readonly [...infer Earlier, infer Last]
  ? Room<Last> extends [infer Value]
    ? Rooms<Earlier, [Value, ...Later]>
    : Later
  : Later;

/** One overload for each number of arguments that is left out. */
export type OutCalls<Values extends unknown[], Result extends unknown[], Outputs, Later extends unknown[] = []> = ((
  ...values: Values
) => [...Result, ...Later]) &
  ([Values, Outputs] extends [[...infer Fewer, unknown], [...infer Earlier, infer Last]]
    ? OutCalls<Fewer, Result, Earlier, [Last, ...Later]>
    : unknown);
