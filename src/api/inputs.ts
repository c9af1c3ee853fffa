/* All that a type takes, which is more than its plain `Input`: live objects, lists and the like. Types only. */
import type { NumberName, NumberNames, PointerName, StringName } from "../abi/model.ts";
import type { Callable, Implementation } from "./functions.ts";
import type { BEGINS, Identity, Live, LiveArray, Owned, Pinned } from "./live-types.ts";
import type { MembersOf, StructInput, UnionInput } from "./records.ts";
import type {
  AnyRef,
  Bytes,
  Callback,
  ClassSpec,
  CType,
  FlexibleSpec,
  FunctionSpec,
  Handle,
  Input,
  Normal,
  OpaqueSpec,
  Output,
  PartsOf,
  Ref,
  Resolved,
} from "./values.ts";

export declare const HOLDS: unique symbol;
declare const FROM_FIELD: unique symbol;

/**
 * A ref that holds an `Out`, a live object that `Begins` fits, or what was read from a pointer field.
 * With every member optional, TypeScript takes what declares one of them, and no plain object that has fields.
 */
export interface Pointee<Out = unknown, Begins = unknown> {
  readonly [HOLDS]?: Out;
  readonly [BEGINS]?: Begins;
  readonly [FROM_FIELD]?: never;
}

/** An address, or memory that JavaScript holds. */
export type Memory = bigint | Bytes | Pointee | Owned | Pinned;

/** Where a value goes: as an argument by itself, inside one, into memory of ours, or into `alloc`. */
export type Mode = "alone" | "call" | "owned" | "initial";
type Inside<Where> = Where extends "alone" ? "call" : Where;

type NamesOf<Key extends keyof NumberNames> = NumberNames[Key][number];
export type Character = NamesOf<"I8" | "U8" | "CHAR16" | "CHAR32">;
type AnyPointer = bigint | string | null | Pointee;

/** What a ref may hold, to be given for a `T *`. */
type Held<T> =
  | Output<T>
  | Output<T>[]
  | (Output<T> extends number ? string : never)
  | (Normal<T> extends PointerName | StringName ? AnyPointer : never)
  | (PartsOf<T> extends { readonly target: infer Target } ? HeldPointer<Resolved<Target>> : never);

type HeldPointer<Target> =
  Target extends OpaqueSpec<string>
    ? never
    : unknown extends MembersOf<Target>
      ? AnyPointer
      : bigint | null | Live<Target>;

/** A bare address is no handle. One would be read as the address of a handle. */
type Address<T> = [NonNullable<Output<T>>] extends [Handle<string>]
  ? bigint & Partial<Record<keyof Omit<Handle<string>, keyof bigint>, never>>
  : bigint;

type Begins<T> =
  Normal<T> extends NamesOf<"I8" | "U8">
    ? unknown
    : unknown extends Identity<T>
      ? unknown
      : (identity: Identity<T>) => void;

/** What any `T *` takes. */
export type Storage<T> = null | Bytes | Pointee<Held<T>, Begins<T>> | Owned | Pinned;

type Copied<T, Where> =
  | readonly (Where extends "initial" ? Initial<T> : Accepted<T, Inside<Where>>)[]
  | (Normal<T> extends Character ? string : never);
type Single<T, Where> = Exclude<
  Where extends "initial" ? Initial<T> : Accepted<T, Inside<Where>>,
  Handle<string> | Owned<Handle<string>>
>;

type ForPointer<T, Options, Where> =
  T extends OpaqueSpec<infer Name>
    ? Handle<Name> | null | Owned<Handle<Name>>
    : T extends "void"
      ? ForName<"pointer">
      : T extends CType | string | number
        ?
            | Storage<T>
            | (Options extends { readonly const: true }
                ? Address<T> | Single<T, Where> | Copied<T, Where>
                :
                    | bigint
                    | (Where extends "owned" | "initial"
                        ? Copied<T, Where> | (unknown extends MembersOf<T> ? never : Single<T, Where>)
                        : Where extends "call"
                          ? Extract<Copied<T, Where>, string>
                          : never))
        : ForName<"pointer">;

type ForName<Name> =
  Name extends NamesOf<"I32" | "U32" | "CHAR32">
    ? number | bigint
    : Name extends PointerName
      ? Memory | null | Callback | Callable<never, unknown, unknown>
      : Name extends StringName
        ? string | Memory | null
        : Input<Name>;

type ForParts<T, Parts, Where> = Parts extends { readonly target: infer Target; readonly options: infer Options }
  ? ForPointer<Resolved<Target>, Options, Where> | (Target extends () => void ? AnyRef | Callback : never)
  : Parts extends { readonly struct: infer F }
    ? StructInput<F, Inside<Where>> | Live<T>
    : Parts extends { readonly union: infer F }
      ? UnionInput<F, Inside<Where>> | Live<T>
      : Parts extends { readonly element: infer Element }
        ? Input<T> | readonly Accepted<Element, Inside<Where>>[] | LiveArray<Element>
        : Parts extends { readonly text: infer Units }
          ? string | Units
          : Input<T>;

export type Accepted<T, Where = "owned"> =
  T extends ClassSpec<infer Out, string>
    ? Where extends "alone"
      ? Pointee<Out, Begins<T>> | bigint
      : never
    : T extends FlexibleSpec
      ? never
      : T extends FunctionSpec<unknown, infer S>
        ? (Implementation<S> & Partial<Callback<Implementation<S>>>) | Callback<Implementation<S>> | bigint | null
        : T extends CType
          ? ForParts<T, PartsOf<T>, Where>
          : ForName<Normal<T>>;

/** What `alloc` takes, where fields and elements may be left out. */
export type Initial<T> =
  unknown extends MembersOf<T>
    ? PartsOf<T> extends { readonly element: infer Element }
      ? T extends FlexibleSpec
        ? never
        : Accepted<T> | readonly (Initial<Element> | undefined)[]
      : Accepted<T, "initial">
    : { readonly [Key in keyof MembersOf<T>]?: Initial<MembersOf<T>[Key]> } | Live<T>;

/** The ref for a type. A number's is written as it is read. */
export type RefOf<T> = Ref<Input<T> | (Normal<T> extends NumberName ? never : Accepted<T>), Output<T>>;

/** What `addressOf` takes beside a live object. */
export type FieldKey<L> = L extends Iterable<unknown> ? number | bigint : keyof L & string;
