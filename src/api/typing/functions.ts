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

/** The declaration of a C function. */
export interface Signature {
  /** The parameters' types. None if left out. */
  readonly parameters?: readonly TypeSpec[];
  /** The result's type. `"void"` if left out. */
  readonly result?: TypeSpec;
  /** Bun's spelling of `parameters`. */
  readonly args?: readonly TypeSpec[];
  /** Bun's spelling of `result`. */
  readonly returns?: TypeSpec;
  /** Node's spelling of `parameters`. */
  readonly arguments?: readonly TypeSpec[];
  /** Node's spelling of `result`. */
  readonly return?: TypeSpec;
  /** As in Deno: the function itself is `.async`. */
  readonly nonblocking?: boolean;
  /** Older tables for Deno have it. It changes nothing. */
  readonly callback?: boolean;
  /** The parameters end in `...`. */
  readonly variadic?: boolean;
  /** Capture errno, and on Windows the last error, right after each call. */
  readonly errno?: boolean;
  /** The calling convention. The host's if left out. */
  readonly abi?: Abi;
  /** A C++ exception becomes a `NativeError`, a `longjmp` may cross a callback, and a `noReturn` callback may end the call. */
  readonly guarded?: boolean;
  /** A C++ member function, whose first parameter is `this`. */
  readonly method?: boolean;
  /** For a string result: the C function that frees it after the copy, or its name in the library or in libc. */
  readonly free?: string | Callable<never, unknown, unknown>;
  /** The symbol's name in the library, if it is not the table's key. */
  readonly name?: string;
  /** A missing symbol is `null` instead of an error. */
  readonly optional?: boolean;
}

/** The declaration of a global variable. */
export interface Global {
  readonly type: TypeSpec;
  readonly name?: string;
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

/** A C function that takes `Values`. */
export interface Callable<Values extends unknown[], Result, AsyncResult> {
  (...values: Values): Result;
  /** Makes the call on another thread. */
  async(...values: Values): Promise<AsyncResult>;
  /** The function's own address. */
  readonly pointer: bigint;
}

/** A C function whose last parameters are pointers to `Outputs`. */
export interface WithOut<Values extends unknown[], Result, AsyncResult, Outputs extends unknown[]>
  extends Callable<Values, Result, AsyncResult> {
  /** Calls it with room for one value for each last pointer that is left out. Gives the result, if any, and the values. */
  readonly out: OutCalls<Values, [Result] extends [undefined] ? [] : [Result], Outputs>;
}

/** An extra argument. A number needs `arg` or a printf format, since it could be an int or a double. */
export type Extra = Arg | string | boolean | Passed<"pointer">;

/** A variadic C function, whose fixed parameters take `Values`. `Bare` is `number` if the last can be a printf format. */
export interface Variadic<Values extends unknown[], Result, AsyncResult, Bare = never>
  extends Callable<[...Values, ...(Extra | Bare)[]], Result, AsyncResult> {
  /** A function, as fast as a fixed one, that takes extra arguments of these types. */
  with<const P extends readonly TypeSpec[]>(...types: P): Callable<[...Values, ...AllPassed<P>], Result, AsyncResult>;
}

type BareAfter<P> = P extends readonly [...unknown[], infer Last]
  ? string extends Passed<Last>
    ? number
    : never
  : never;
type OutputsOf<S> = S extends { readonly nonblocking: true } ? [] : Rooms<ParametersOf<S>>;

/** The JavaScript function for a signature. */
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

/** TypeScript cannot read C, so each of these may be a function or a global, and its values are checked at run time. */
export type DeclaredSymbols = Readonly<
  Record<string, Variadic<unknown[], unknown, unknown> & Ref & { out(...values: unknown[]): unknown[] }>
>;

/**
 * A short name such as `"m"`, a file name, a path, a file URL, or a list of these to try in order.
 * Or else the bytes of a library, or `null` for the process itself.
 */
export type LibraryName = string | URL | readonly (string | URL)[] | Bytes | null;

export interface LibraryOptions {
  /** Lets libraries loaded later use this one's symbols (RTLD_GLOBAL). */
  readonly global?: boolean;
  /** Looks up the functions that it needs only as they are called (RTLD_LAZY), so that some may be missing. */
  readonly lazy?: boolean;
  /** It prefers its own symbols and its dependencies' to the runtime's. Left out, that is done wherever they clash. */
  readonly deep?: boolean;
  /** Its async calls run in order, on one thread of their own. */
  readonly serial?: boolean;
  /** The default for each function's `guarded`. */
  readonly guarded?: boolean;
  /** For C source: every pointer to a complete struct or union arrives as a live object. */
  readonly live?: boolean;
}

/** An open library. */
export interface Library<Symbols> extends Disposable {
  /** Its functions and globals. They stay valid without this object. */
  readonly symbols: Symbols;
  /** Makes every later call throw, and unloads the library once no call is in flight. */
  close(): void;
}
