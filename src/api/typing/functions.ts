// How TypeScript sees signatures. Nothing here exists at run time.
import type { Abi } from "../../cpu/abis.ts";
import type { OutCalls, Rooms } from "./out-parameters.ts";
import type {
  AnyRef,
  Arg,
  Bytes,
  ClassSpec,
  CType,
  FunctionSpec,
  Input,
  PartsOf,
  Passed,
  Received,
  Ref,
  RefTo,
  TypeSpec,
  VaList,
} from "./values.ts";

/** Describes a C function: `double cbrt(double)` is `{ parameters: ["double"], result: "double" }`. */
export interface Signature {
  /** The type of each parameter. The default is no parameters. */
  readonly parameters?: readonly TypeSpec[];
  /** The type of the result. The default is `"void"`. */
  readonly result?: TypeSpec;
  /** Bun's spelling of `parameters`. */
  readonly args?: readonly TypeSpec[];
  /** Bun's spelling of `result`. */
  readonly returns?: TypeSpec;
  /** Node's spelling of `parameters`. */
  readonly arguments?: readonly TypeSpec[];
  /** Node's spelling of `result`. */
  readonly return?: TypeSpec;
  /** As in Deno: every call returns a promise, as `.async` does. */
  readonly nonblocking?: boolean;
  /** Ignored. It is accepted because older tables for Deno have it. */
  readonly callback?: boolean;
  /** The parameters end in `...`. */
  readonly variadic?: boolean;
  /** Save errno after each call, for `errno()`. On Windows, also save `GetLastError`, for `lastError()`. */
  readonly errno?: boolean;
  /** The calling convention. The default is this machine's. */
  readonly abi?: Abi;
  /**
   * Use this if the function may throw or call `longjmp`. A C++ exception becomes a `NativeError`. A `longjmp` may
   * cross a callback, and a `noReturn` callback may end the call.
   */
  readonly guarded?: boolean;
  /** The function is a C++ member function, and its first parameter is `this`. */
  readonly method?: boolean;
  /**
   * Copy a string result, then free C's text with this function. Give a C function, or the name of a function in the
   * library or in libc.
   */
  readonly free?: string | Callable<never, unknown, unknown>;
  /** The symbol's name in the library, if it differs from the key in your table. */
  readonly name?: string;
  /** If the library lacks the symbol, you get `null` and no error. */
  readonly optional?: boolean;
}

/** Describes a global variable. You get a `Ref`, whose `.value` is the variable. */
export interface Global {
  /** The variable's type. */
  readonly type: TypeSpec;
  /** The symbol's name in the library, if it differs from the key in your table. */
  readonly name?: string;
  /** If the library lacks the symbol, you get `null` and no error. */
  readonly optional?: boolean;
}

export type SymbolTable = Readonly<Record<string, Signature | Global | CType>>;

/** A function type stands for its signature. Of one that was declared in C, TypeScript knows nothing. */
export type SignatureOf<S> =
  S extends FunctionSpec<unknown, infer Inner>
    ? Inner
    : PartsOf<S> extends { readonly handler: object }
      ? PartsOf<S>
      : S extends CType
        ? { parameters: CType[]; result: CType }
        : S;

export type ParametersOf<S> = S extends { readonly parameters: infer P extends readonly unknown[] }
  ? P
  : S extends
        | { readonly args: infer P extends readonly unknown[] }
        | { readonly arguments: infer P extends readonly unknown[] }
    ? P
    : [keyof S & ("parameters" | "args" | "arguments")] extends [never]
      ? []
      : TypeSpec[];

export type ResultOf<S> = S extends { readonly result: infer R }
  ? R
  : S extends { readonly returns: infer R } | { readonly return: infer R }
    ? R
    : [keyof S & ("result" | "returns" | "return")] extends [never]
      ? "void"
      : TypeSpec;

type AllPassed<P extends readonly unknown[]> = [...{ -readonly [Index in keyof P]: Passed<P[Index]> }];
type AllReceived<P extends readonly unknown[]> = { -readonly [Index in keyof P]: Received<P[Index]> };

type Settled<S> = S extends { readonly errno: true }
  ? { result: Received<ResultOf<S>>; errno: number; lastError: number }
  : Received<ResultOf<S>>;

type Returned<S> = S extends { readonly nonblocking: true } ? Promise<Settled<S>> : Received<ResultOf<S>>;

/** A C function that you can call. `Values` are its arguments. */
export interface Callable<Values extends unknown[], Result, AsyncResult> {
  (...values: Values): Result;
  /** Makes the call on another thread, and returns a promise. */
  async(...values: Values): Promise<AsyncResult>;
  /** The address of the C function. */
  readonly pointer: bigint;
}

/** A C function whose last parameters can be out-parameters. `Outputs` are the values that they point to. */
export interface WithOut<Values extends unknown[], Result, AsyncResult, Outputs extends unknown[]>
  extends Callable<Values, Result, AsyncResult> {
  /**
   * Calls the function with its last pointers left out. C gets one zeroed value to write to for each. Returns
   * `[result, ...values]`, or only the values if the result is `void`.
   */
  readonly out: OutCalls<Values, [Result] extends [undefined] ? [] : [Result], Outputs>;
}

/** An extra argument. A number needs `arg` or a printf format, since it could be an int or a double. */
export type Extra = Arg | string | boolean | Passed<"pointer">;

/**
 * A C function whose parameters end in `...`. `Values` are its fixed arguments. `Bare` is `number` if the last of them
 * can be a printf format, which lets plain numbers follow.
 */
export interface Variadic<Values extends unknown[], Result, AsyncResult, Bare = never>
  extends Callable<[...Values, ...(Extra | Bare)[]], Result, AsyncResult> {
  /** Fixes the types of the extra arguments. Returns a function that is as fast as one with fixed parameters. */
  with<const P extends readonly TypeSpec[]>(...types: P): Callable<[...Values, ...AllPassed<P>], Result, AsyncResult>;
}

type BareAfter<P> = P extends readonly [...unknown[], infer Last]
  ? string extends Passed<Last>
    ? number
    : never
  : never;
type OutputsOf<S> = S extends { readonly nonblocking: true } ? [] : Rooms<ParametersOf<S>>;

/** The JavaScript function that calls a C function with the signature `S`. */
export type CFunction<S> = S extends { readonly handler: object; readonly live: infer Declared }
  ? Declared
  : S extends { readonly variadic: true }
    ? Variadic<AllPassed<ParametersOf<S>>, Returned<S>, Settled<S>, BareAfter<ParametersOf<S>>>
    : OutputsOf<S> extends infer Outputs extends [unknown, ...unknown[]]
      ? WithOut<AllPassed<ParametersOf<S>>, Returned<S>, Settled<S>, Outputs>
      : Callable<AllPassed<ParametersOf<S>>, Returned<S>, Settled<S>>;

type CallbackValues<S> = [
  ...AllReceived<ParametersOf<S>>,
  ...(S extends { readonly variadic: true } ? [extras: VaList] : []),
];

/** The JavaScript function that implements a signature. With `Wide`, it may return all that an argument takes. */
export type Implementation<S, Wide = false> = S extends { readonly handler: infer Declared }
  ? Declared
  : ResultOf<S> extends ClassSpec<infer Out, string>
    ? (...values: [...CallbackValues<S>, result: AnyRef<Out>]) => void
    : [Input<ResultOf<S>>] extends [undefined]
      ? (...values: CallbackValues<S>) => void
      : (...values: CallbackValues<S>) => Wide extends true ? Passed<ResultOf<S>> : Input<ResultOf<S>>;

type SymbolFor<Entry> =
  | (Entry extends { readonly type: infer T } ? RefTo<T, Input<T>> : CFunction<SignatureOf<Entry>>)
  | (Entry extends { readonly optional: infer Optional } ? (true extends Optional ? null : never) : never);

export type Symbols<Table> = string extends keyof Table
  ? DeclaredSymbols
  : { readonly [Name in keyof Table]: SymbolFor<Table[Name]> };

/** The symbols from C declarations. TypeScript cannot read C, so their values are checked only at run time. */
export type DeclaredSymbols = Readonly<
  Record<string, Variadic<unknown[], unknown, unknown> & Ref & { out(...values: unknown[]): unknown[] }>
>;

/**
 * A short name such as `"m"`, a file name, a path or a file URL. Give a list of these to try each in order. You can
 * also give a library's bytes, or `null` for the process itself.
 */
export type LibraryName = string | URL | readonly (string | URL)[] | Bytes | null;

export interface LibraryOptions {
  /** Libraries that are loaded later can use this library's symbols, as with `RTLD_GLOBAL`. */
  readonly global?: boolean;
  /** The library loads even if a function that it imports is missing, as with `RTLD_LAZY`. */
  readonly lazy?: boolean;
  /**
   * The library prefers its own symbols, and those of its dependencies, to the runtime's. By default it does so
   * wherever the system allows.
   */
  readonly deep?: boolean;
  /** The library's async calls run one after another, on a thread of their own. */
  readonly serial?: boolean;
  /** Every function is `guarded`, unless its signature says otherwise. */
  readonly guarded?: boolean;
  /** Every pointer to a struct or union with known fields arrives as a live object. Only for C declarations. */
  readonly live?: boolean;
}

/** An open library. `using` closes it at the end of the block. The garbage collector never closes it. */
export interface Library<Symbols> extends Disposable {
  /** The library's functions and globals. You can keep them and drop this object. */
  readonly symbols: Symbols;
  /** Makes every later call throw. The library is unloaded once its running calls have finished. */
  close(): void;
}
