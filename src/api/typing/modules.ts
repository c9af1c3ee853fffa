// What the declarations of a JavaScript module from bindgen are written with. Users keep those, so the names and the
// parameters here never change. Nothing here exists at run time.
import type { Callable, Library, LibraryName, LibraryOptions } from "./functions.ts";
import type { AnyPointer, FunctionInput, Memory, OneOrMany, Pointee, Storage, UNTYPED } from "./inputs.ts";
import type { InPlace, LiveArray, Owned } from "./live.ts";
import type { BRAND, Callback, CType, Handle, NoHandle, RecordSpec } from "./values.ts";

declare const DECLARED: unique symbol;
declare const POINTS_TO: unique symbol;
declare const ADDRESSES: unique symbol;

/**
 * Marks a live struct or union in a module from bindgen. `Value` is its copy as a plain object. `Inner` names the
 * structs that it begins with.
 */
export interface Struct<Name extends string, Value, Inner extends string = never> extends InPlace<Name | Inner> {
  readonly [DECLARED]?: [Name, Value];
}

type Declared<L> = L extends { readonly [DECLARED]?: infer Both extends [string, unknown] } ? Both : never;

// An `L` is both an `In` and an `Initial`. Naming it too would give a function in a literal two signatures, and its
// parameters no types.
/**
 * A struct or union type in a module from bindgen. `L` is its live object. You can pass an `In` for it, and give
 * `alloc` an `Initial`.
 */
export type StructType<L, In, Initial> = RecordSpec<
  In,
  Declared<L>[1],
  keyof L & string,
  {
    readonly record: true;
    readonly live: L;
    readonly layout: Declared<L>[0];
    readonly initial: Initial;
    readonly pointed: Pointer<L> | OneOrMany<In>;
  }
>;

/** What a ref may hold, to stand for a pointer that arrives as `Gives`. */
type HeldFor<Gives> =
  Gives extends Handle<string>
    ? Gives | null
    : typeof DECLARED extends keyof Gives
      ? bigint | null | Pointee<never, Declared<Gives>[0]>
      : AnyPointer;

/**
 * A pointer type in a module from bindgen. It arrives as `Gives`. It takes `Passed` as an argument, and `Stored` in
 * memory. For a function pointer, `Handler` is the JavaScript function that implements it.
 */
export type AddressType<Gives, Passed, Stored, Handler = undefined> = CType<
  Stored,
  Gives,
  {
    readonly live: Gives;
    readonly layout: "pointer";
    readonly initial: Stored;
    readonly passed: Passed;
    readonly held: HeldFor<Gives>;
    readonly handler: Handler;
  }
>;

/** The inner pointer of a pointer to a pointer. It arrives as `Gives`. */
export type Address<Gives> = AddressType<Gives, Gives | null, Gives | null>;

/** The integer type `T`, arriving as a number. `asNumber(T)` returns this type. */
export type AsNumber<T> = CType<number | bigint, number, { readonly number: T }>;

/** A live struct stands for its type, which keeps hovers short. */
type SpecOf<T> = typeof DECLARED extends keyof T ? StructType<T, never, never> : T;

/**
 * No value is one. TypeScript explains a wrong argument by the member of a union that shares most keys with it, and
 * this one is explained in a line, where a `Pointee` takes ten.
 */
interface AddressOf<T> {
  readonly [key: symbol]: unknown;
  readonly pointer?: unknown;
  readonly [POINTS_TO]: T;
}

/** What you can pass for a `T *`: a live object or a ref of that type, a buffer, an address or `null`. */
export type Pointer<T> = bigint | Storage<SpecOf<T>> | AddressOf<T>;

/** As `AddressOf`. For a handle, TypeScript picks the member whose brand fits. */
interface HandleOf<T> {
  readonly [BRAND]: string;
  readonly [POINTS_TO]: T;
}

/** What you can pass for a pointer to an opaque type: the handle, an owned handle from `own`, or `null`. */
export type HandleInput<T extends bigint> = T | (Owned<T> & NoHandle) | null | HandleOf<T>;

/** What you can pass for a `void *`: any memory, an address, a callback, a C function or `null`. */
export type VoidPointer = Memory | Callback | Callable<never, unknown, unknown> | null;

/** It adds no value to a `FunctionPointer`. TypeScript explains a wrong one by this member, in half the lines. */
interface Fn<F> {
  (
    ...values: F extends (...values: infer Values) => unknown ? Values : never
  ): F extends (...values: never) => infer Result ? Result : never;
  /** No callback has this, so the explanation ends at the two signatures. */
  readonly [BRAND]?: [F];
}

/** What you can pass for a function pointer: a function, a callback, an address or `null`. */
export type FunctionPointer<F> = Fn<F> | FunctionInput<F> | bigint | null;

/** A `T *` from C, as a live array with no length of its own. */
export type Elements<T> = LiveArray<SpecOf<T>, number | undefined>;

/** A field `T field[n]`, as a live array. */
export type FixedElements<T> = LiveArray<SpecOf<T>>;

/**
 * Marks the `symbols` of a module from bindgen. `Addresses` has the type of `addressOf(symbols, name)` for each global.
 */
export class Globals<Addresses> {
  // Being protected keeps these out of `keyof` and of a spread.
  declare protected readonly [ADDRESSES]: Addresses;
  // With this it is no `Memory`.
  declare protected readonly [UNTYPED]: unknown;
}

/**
 * A module's `openLibrary`, which opens a library file that you choose. It takes a library and options as `dlopen`
 * does.
 */
export type OpenLibrary<Symbols> = (library: LibraryName, options?: Omit<LibraryOptions, "live">) => Library<Symbols>;
