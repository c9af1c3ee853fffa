// How TypeScript sees live objects. Nothing here exists at run time.
// A mapped field has one type for reading and writing, so each is the narrowest that serves the usual assignments.
import type { NumberNames, PointerName, StringName } from "../../abi/model.ts";
import type { Implementation, ParametersOf, ResultOf } from "./functions.ts";
import type { Accepted, ForPointer, Memory, Pointee, Storage, Text, UNTYPED } from "./inputs.ts";
import type { MembersOf } from "./records.ts";
import type {
  Callback,
  ClassSpec,
  CType,
  FlexibleSpec,
  FunctionSpec,
  Normal,
  OpaqueSpec,
  Output,
  PartsOf,
  Plain,
  Received,
  RecordSpec,
  Resolved,
} from "./values.ts";

export declare const BEGINS: unique symbol;
declare const OWNED: unique symbol;

type NumberKind<Name> = {
  [Key in keyof NumberNames]: Name extends NumberNames[Key][number] ? Key : never;
}[keyof NumberNames];

/** Signs are left out, as C only warns about those. */
type NameLayout<Name> = Name extends PointerName | StringName
  ? "pointer"
  : [NumberKind<Name>] extends [never]
    ? Output<Name>
    : NumberKind<Name> extends `${"I" | "U" | "CHAR"}${infer Bits}`
      ? Bits
      : NumberKind<Name>;

/** What tells one type from another. It follows no pointer. */
export type Layout<T> = T extends CType
  ? unknown extends MembersOf<T>
    ? PartsOf<T> extends { readonly layout: infer Declared }
      ? Declared
      : PartsOf<T> extends { readonly element: infer Element }
        ? Layout<Element>[]
        : PartsOf<T> extends { readonly target: unknown }
          ? "pointer"
          : PartsOf<T> extends { readonly number: infer Inner }
            ? Layout<Inner>
            : T extends FunctionSpec<unknown, unknown>
              ? "pointer"
              : Output<T>
    : { [Key in keyof MembersOf<T>]: Layout<MembersOf<T>[Key]> }
  : NameLayout<Normal<T>>;

/** Neither wider nor narrower for another layout. */
export type Identity<Fields> = [(layout: Fields) => Fields];

/** TypeScript does not know which field comes first, so that is left to the check at run time. */
type Beginnings<Fields> = unknown extends Fields
  ? unknown
  : Fields extends readonly (infer Element)[]
    ? Beginnings<Element>
    :
        | Identity<Fields>
        | (Fields extends object ? { [Key in keyof Fields]: Beginnings<Fields[Key]> }[keyof Fields] : never);

/** Marks a live object for TypeScript. The mark is optional, so you can assign a plain object to a nested struct. */
export interface InPlace<Fields> {
  readonly [BEGINS]?: (identity: Beginnings<Fields>) => void;
}

export type AnyLive = { readonly [BEGINS]?: unknown };

/** A C array that you read and write in place. */
export interface LiveArray<Element, Length extends number | undefined = number> extends InPlace<Layout<Element>> {
  /** The number of elements. For an `array(type)` in C's memory, the number is unknown and this is `undefined`. */
  readonly length: Length;
  [index: number]: Field<Element>;
  /** Reads an element, about twenty times faster than `array[index]` does. The index cannot be negative. */
  at(index: number | bigint): Field<Element>;
  [Symbol.iterator](): IterableIterator<undefined extends Length ? NonNullable<Field<Element>> : Field<Element>>;
}

/** What a live pointer arrives as. */
export type LivePointer<Target> = unknown extends Target
  ? Live<Target>
  : Target extends RecordSpec<unknown, unknown, string> | ClassSpec<unknown, string>
    ? Live<Target>
    : LiveArray<Target, number | undefined>;

/** A string or a list can be assigned, but what is read is an address, and so can be passed on as one. */
type Assigned<Value> = Value & Pointee<never, never>;

type PointerField<Target, Options> =
  Target extends OpaqueSpec<string>
    ? Exclude<ForPointer<Target, object, "alone">, Owned>
    : Target extends RecordSpec<unknown, unknown, string>
      ? Live<Target> | null
      : (unknown extends Target ? "void" : Target) extends "void"
        ? Field<"pointer">
        : [Target, Options] extends [Exclude<Target, ClassSpec<unknown, string>>, { readonly live: true }]
          ? LivePointer<Target> | null
          : bigint | Storage<Plain<Target>> | Assigned<readonly Accepted<Target>[] | Text<Plain<Target>>>;

/** Wide enough to call it with, and narrow enough to write it with. */
type Parameter<T> = null extends Received<T> ? (bigint extends Received<T> ? Memory | null : Received<T>) : Received<T>;
type Parameters<P extends readonly unknown[]> = { -readonly [Index in keyof P]: Parameter<P[Index]> };

type FunctionField<S> = ((
  ...values: [...Parameters<ParametersOf<S>>, ...(S extends { readonly variadic: true } ? unknown[] : [])]
) => [Received<ResultOf<S>>] extends [undefined] ? void : Received<ResultOf<S>>) &
  Partial<Callback<Implementation<S, true>>>;

type Field<T> = T extends CType
  ? T extends FunctionSpec<unknown, infer S>
    ? FunctionField<S> | null
    : PartsOf<T> extends { readonly target: infer Target; readonly options: infer Options }
      ? PointerField<Resolved<Target>, Options>
      : unknown extends MembersOf<T>
        ? PartsOf<T> extends { readonly element: unknown }
          ? Live<T>
          : PartsOf<T> extends { readonly live: infer Declared }
            ? Declared
            : Output<T>
        : Live<T>
  : Normal<T> extends PointerName
    ? Exclude<Accepted<"pointer", "alone">, Callback | ((...values: never) => unknown)> | Assigned<Callback | string>
    : Output<T>;

/** Tells a live union from a literal, which may not have more than one member. */
type UnionMark<T> = PartsOf<T> extends { readonly union: unknown } ? { toJSON(): unknown } : unknown;

/**
 * A live object: the struct, union or array `T`, read and written in place. If `T` comes from C declarations,
 * TypeScript does not know its fields.
 */
export type Live<T> =
  PartsOf<T> extends { readonly element: infer Element }
    ? LiveArray<Element, T extends FlexibleSpec ? number | undefined : number>
    : PartsOf<T> extends { readonly record: true; readonly live: infer Declared }
      ? Declared
      : unknown extends MembersOf<T>
        ? (unknown extends Output<T> ? Record<string, unknown> : Output<T>) & InPlace<Layout<T>>
        : { -readonly [Key in keyof MembersOf<T>]: Field<MembersOf<T>[Key]> } & InPlace<Layout<T>> & UnionMark<T>;

/** What `own` returns for an address. Pass it to C in place of the address. Disposing of it runs the release. */
export interface Owned<Address extends bigint = bigint> extends Disposable {
  /** The address. Keeping this bigint does not stop the release from running. */
  readonly pointer: Address;
  readonly [OWNED]: true;
  readonly [UNTYPED]?: never;
}

/** What `pin` returns. Pass it to C in place of the memory. The memory stays alive until you dispose of the pin. */
export interface Pinned extends Disposable {
  /** The address of the pinned memory. */
  readonly pointer: bigint;
  readonly [UNTYPED]?: never;
}
