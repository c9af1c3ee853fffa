// All that a type takes, which is more than its plain `Input`: live objects, lists and the like. Types only.
// Declaration files spell these out for every parameter, so each names its parts as few times as it can.
// They can name only what mod.ts exports, so any other exported alias is a conditional type, whose name is not kept.
import type { BoolName, NumberName, NumberNames, PointerName, StringName } from "../../abi/model.ts";
import type { Callable, Implementation } from "./functions.ts";
import type { BEGINS, Identity, Layout, Owned } from "./live.ts";
import type { HandleInput } from "./modules.ts";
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
  NoHandle,
  Normal,
  OpaqueSpec,
  Output,
  PartsOf,
  Plain,
  Resolved,
  WideNumber,
} from "./values.ts";

export declare const HOLDS: unique symbol;
export declare const UNTYPED: unique symbol;

/** A part of a value in any form that it can arrive in, since `asNumber` and `live` leave the bytes alone. */
type AnyForm<Part> = null extends Part
  ? unknown
  : Part extends number | bigint
    ? number | bigint
    : Part extends (...values: never) => unknown
      ? Part
      : { [Key in keyof Part]: AnyForm<Part[Key]> };

type Forms<Out> = Out extends bigint
  ? Out | (bigint extends Out ? WideNumber : never)
  : Out extends readonly (infer Element)[]
    ? Forms<Element>[]
    : Out extends object
      ? Out | (keyof Out & symbol extends never ? AnyForm<Out> : never)
      : Out;

/**
 * Memory that a typed pointer can point to: a ref that holds an `Out`, a live object that begins with `Fields`, or
 * memory with no type, such as a pin.
 */
export interface Pointee<Out = unknown, Fields = unknown> {
  // With every member optional, TypeScript takes what declares one of them, and no plain object that has fields.
  readonly [HOLDS]?: Forms<Out> | Forms<Out>[] | (Out extends number ? string : never);
  readonly [BEGINS]?: unknown extends Fields
    ? unknown
    : [Fields] extends [never]
      ? never
      : (identity: Identity<Fields>) => void;
  readonly [UNTYPED]?: never;
}

/** A ref, a live object, a pin or an owned address, of any type. */
export interface AnyPointee {
  // Not a `Pointee`, because TypeScript would compare two of those by their arguments alone.
  readonly [HOLDS]?: unknown;
  readonly [BEGINS]?: unknown;
  readonly [UNTYPED]?: never;
}

/** Anything that stands for memory: a bigint address, a buffer, a ref, a live object, a pin or an owned address. */
export type Memory = bigint | Bytes | AnyPointee;

/** One value or a list of values. A const pointer takes either, and copies it for the call. */
export type OneOrMany<T> = T | readonly T[];

// A callback is callable for the sake of live fields, so its brand is checked here.
/** What a function pointer takes: a plain function of type `F`, or a callback made from one. */
export type FunctionInput<F> = (F & Partial<Callback<F>>) | Callback<F>;

/** Where a value goes: as an argument by itself, inside one, into memory of ours, or into `alloc`. */
export type Mode = "alone" | "call" | "owned" | "initial";
type Inside<Where> = Where extends "alone" ? "call" : Where;

type NamesOf<Key extends keyof NumberNames> = NumberNames[Key][number];
export type AnyPointer = bigint | string | null | AnyPointee;
type IsRecord<T> = PartsOf<T> extends { readonly record: true } ? true : unknown extends MembersOf<T> ? false : true;

/** What a ref may hold, to be given for a `T *`. */
type Held<T> =
  Normal<T> extends PointerName | StringName
    ? AnyPointer
    : PartsOf<T> extends { readonly target: infer Target }
      ? Resolved<Target> extends OpaqueSpec<string>
        ? Output<T>
        : IsRecord<Resolved<Target>> extends true
          ? bigint | null | Pointee<never, Layout<Resolved<Target>>>
          : AnyPointer
      : PartsOf<T> extends { readonly element: infer Element }
        ? T extends FlexibleSpec
          ? never
          : Output<Plain<Element>>[]
        : PartsOf<T> extends { readonly held: infer Declared }
          ? Declared
          : Output<T>;

type Start<T> = PartsOf<T> extends { readonly element: infer Element } ? Start<Element> : Layout<T>;

/** What any `T *` takes, beside an address. A byte pointer takes any live object. */
export type Storage<T> =
  Normal<T> extends NamesOf<"I8" | "U8"> ? null | Bytes | Pointee<Held<T>> : null | Bytes | Pointee<Held<T>, Start<T>>;

export type Text<T> = Normal<T> extends NamesOf<"I8" | "U8" | "CHAR16" | "CHAR32"> ? string : never;
type Copy<T, Where> = Where extends "initial" ? Initial<T> : Accepted<T, Inside<Where>>;

/** A handle by itself would be read as the address of one, so it is refused, while a bare address is not. */
type ForConst<T, Where> = [NonNullable<Output<T>>] extends [Handle<string>]
  ? (bigint & NoHandle) | readonly Copy<T, Where>[]
  : bigint | OneOrMany<Copy<T, Where>> | Text<Plain<T>>;

type ForMutable<T, Where> =
  | bigint
  | (Where extends "alone" ? never : Text<Plain<T>>)
  | (Where extends "owned" | "initial"
      ? IsRecord<T> extends true
        ? OneOrMany<Copy<T, Where>>
        : readonly Copy<T, Where>[]
      : never);

export type ForPointer<T, Options, Where> =
  T extends OpaqueSpec<infer Name>
    ? Handle<Name> | null | Owned<Handle<Name>>
    : T extends "void"
      ? ForName<"pointer", Where> | (Options extends { readonly const: true } ? string : never)
      : T extends CType | string | number
        ? Storage<Plain<T>> | (Options extends { readonly const: true } ? ForConst<T, Where> : ForMutable<T, Where>)
        : ForName<"pointer", "alone"> | (Options extends { readonly const: true } ? object : never);

type ForName<Name, Where> =
  Name extends NamesOf<"I32" | "U32" | "CHAR32">
    ? number | bigint
    : Name extends PointerName
      ?
          | Memory
          | null
          | Callback
          | Callable<never, unknown, unknown>
          | (Where extends "owned" | "initial" ? string : never)
      : Name extends StringName
        ? string | Memory | null
        : Name extends BoolName
          ? boolean | 0 | 1
          : Input<Name>;

/** A late pointer takes any ref, since its plain `Input` does. */
type ForLate<T> = AnyRef<symbol> extends Input<T> ? AnyRef | Callback : never;

/** A live struct or array needs no mention: its fields are values that a plain one could have. */
type ForParts<T, Parts, Where> = Parts extends { readonly target: infer Target; readonly options: infer Options }
  ? ForPointer<Resolved<Target>, Options, Where> | ForLate<T>
  : Parts extends { readonly struct: infer F }
    ? StructInput<F, Inside<Where>>
    : Parts extends { readonly union: infer F }
      ? UnionInput<F, Inside<Where>>
      : Parts extends { readonly element: infer Element }
        ? ArrayLike<Accepted<Element, Inside<Where>>> & object
        : Parts extends { readonly text: infer Units }
          ? string | Units
          : [Parts, Where] extends [{ readonly passed: infer Declared }, "alone"]
            ? Declared
            : Input<T>;

export type Accepted<T, Where = "owned"> =
  T extends ClassSpec<infer Out, string>
    ? Where extends "alone"
      ? Pointee<Out, Layout<T>> | bigint
      : never
    : T extends FlexibleSpec
      ? never
      : T extends FunctionSpec<unknown, infer S>
        ? FunctionInput<Implementation<S, true>> | bigint | null
        : T extends CType
          ? ForParts<T, PartsOf<T>, Where>
          : ForName<Normal<T>, Where>;

/** What `alloc` takes, where fields and elements may be left out. */
export type Initial<T> =
  PartsOf<T> extends { readonly initial: infer Declared }
    ? Declared
    : IsRecord<T> extends true
      ? { readonly [Key in keyof MembersOf<T>]?: Initial<MembersOf<T>[Key]> }
      : T extends FlexibleSpec
        ? never
        : PartsOf<T> extends { readonly element: infer Element }
          ? ArrayLike<Initial<Element> | undefined> & object
          : Accepted<T, "initial">;

type TargetOf<T> = PartsOf<T> extends { readonly target: infer Target } ? Resolved<Target> : unknown;

/** What a ref takes beyond its `Input`. A number's is written as it is read. The two kinds of pointer keep messages short. */
export type Assignable<T> =
  Normal<T> extends NumberName
    ? never
    : PartsOf<TargetOf<T>> extends { readonly record: true }
      ? never
      : TargetOf<T> extends OpaqueSpec<infer Name>
        ? HandleInput<Handle<Name>>
        : Accepted<T>;

/** What `addressOf` takes beside a live object. */
export type FieldKey<L> = L extends Iterable<unknown> ? number | bigint : keyof L & string;
