// How TypeScript sees C types and their values. Nothing in this folder exists at run time.
// Its files refer to each other, as the types do: a struct holds a function pointer, which takes a pointer to a struct.
//   inputs                     all that a type takes
//   records, live              structs and unions as plain values, and as live objects
//   functions, out-parameters  signatures, and `f.out`
//   modules                    what a module's declarations are written with
import type {
  BigIntName,
  BoolName,
  BunCodes,
  NumberName,
  NumberNames,
  PointerName,
  StringName,
  TypeName,
} from "../../abi/model.ts";
import type { Accepted, HOLDS } from "./inputs.ts";
import type { LivePointer } from "./live.ts";

declare const VALUES: unique symbol;
export declare const BRAND: unique symbol;

/**
 * A C type made by one of the builders. `In` is what it takes and `Out` what it gives.
 * `_Parts`, here and below, is what it was built from. No member uses it, so it never makes two types differ.
 */
export interface CType<In = unknown, Out = unknown, _Parts = unknown> {
  readonly [VALUES]: { readonly input: In; readonly output: Out };
}

/** A type that can stand anywhere: a name such as `"int"`, a built type, a value of Bun's `FFIType`, or Deno's struct. */
export type TypeSpec = TypeName | CType | keyof BunCodes | { readonly struct: readonly TypeSpec[] };

/** What `asNumber` takes. Whether a built type is an integer is known only at run time. */
export type IntegerSpec = Exclude<
  TypeSpec,
  FloatName | PointerName | BoolName | StringName | "void" | "va_list" | { readonly struct: unknown }
>;

type FloatName = NumberNames["F16" | "F32" | "F64" | "F80" | "F128"][number] | "long double";

/** A struct or union, which knows its fields' names. */
export interface RecordSpec<In, Out, Name extends string, _Parts = unknown> extends CType<In, Out> {
  readonly [BRAND]: { readonly fields: Name };
}

/** A non-trivial C++ class: a ref or address stands for it in a call. */
export interface ClassSpec<Out, Name extends string, _Parts = unknown> extends CType<never, Out> {
  readonly [BRAND]: { readonly fields: Name; readonly nonTrivial: true };
}

/** A function pointer, which can also stand for its signature. */
export interface FunctionSpec<In, Signature> extends CType<In, bigint | null> {
  readonly [BRAND]: { readonly signature: Signature };
}

/** An incomplete type, which can only be pointed to. */
export interface OpaqueSpec<Name extends string> extends CType<never, never> {
  readonly [BRAND]: { readonly opaque: Name };
}

/** `T member[]`, which adds nothing to its struct's value. */
export interface FlexibleSpec<_Parts = unknown> extends CType<never, never> {
  readonly [BRAND]: { readonly flexible: true };
}

/**
 * One of `{ struct }` or `{ union }` with the fields, `{ element }`, `{ complex }`, `{ text }`, `{ number }`, or `{ target, options }`.
 * A JavaScript module's types have their answers written out instead: see modules.ts.
 * It is `unknown` for a name, for a type declared in C, and for one whose annotation leaves it out.
 */
export type PartsOf<T> =
  T extends ClassSpec<unknown, string, infer Parts>
    ? Parts
    : T extends RecordSpec<unknown, unknown, string, infer Parts>
      ? Parts
      : T extends FlexibleSpec<infer Parts>
        ? Parts
        : T extends CType<unknown, unknown, infer Parts>
          ? Parts
          : unknown;

/** A type without its `asNumber`. */
export type Plain<T> = PartsOf<T> extends { readonly number: infer Inner } ? Plain<Inner> : T;

type Wrap<T> = () => T;
type Wrap4<T> = Wrap<Wrap<Wrap<Wrap<T>>>>;

/**
 * A declaration file spells a type out as a tree, and the pointers of a real header would make that too long to write.
 * TypeScript writes only ten levels of one anonymous type, so this ends the tree at a pointer to a struct or union.
 */
export type Folded<T> = T extends RecordSpec<unknown, unknown, string> | (() => void) ? Wrap4<Wrap4<Wrap4<T>>> : T;

type Known<T> = 0 extends 1 & T ? unknown : T;

/** A pointer's target, which may be folded or have been given as a function. Unknown if it was cut off. */
export type Resolved<Target> = Known<Target> extends () => infer Inner ? Resolved<Inner> : Known<Target>;

/** A field with more to it than a type: made by `bits` or `member`. */
export interface MemberSpec<Type = unknown, Anonymous extends boolean = boolean> {
  readonly [BRAND]: { readonly member: Type; readonly anonymous: Anonymous };
}

/** A pointer to `opaque(Name)`. Handles of different names do not mix. */
export type Handle<Name extends string> = bigint & { readonly [BRAND]: Name };

/** Anything but a handle. */
export interface NoHandle {
  readonly [BRAND]?: never;
}

/** Storage for one C value. It can be passed wherever a pointer is expected. */
export interface Ref<In = unknown, Out = In> {
  /** The value, decoded on each read and checked on each write. */
  get value(): Out;
  set value(value: In);
  /** The storage's address. */
  readonly pointer: bigint;
  readonly [HOLDS]?: Out;
}

/** A number that lies in memory as a bigint's type does. */
export type WideNumber = number & { readonly [BRAND]: "wide" };

/** A ref to an `asNumber` type, or to an array of them. It also serves for a pointer to the plain type. */
export interface NumberRef<In, Out, Held extends Out> extends Ref<In, Out> {
  readonly [HOLDS]?: Held;
}

type Widened<T> =
  PartsOf<T> extends { readonly element: infer Element }
    ? [Widened<Element>] extends [never]
      ? never
      : Widened<Element>[]
    : PartsOf<T> extends { readonly number: unknown }
      ? Output<Plain<T>> extends number
        ? never
        : WideNumber
      : never;

export type RefTo<T, In> = [Widened<T>] extends [never]
  ? Ref<In, Output<T>>
  : NumberRef<In, Output<T>, Extract<Widened<T>, Output<T>>>;

/** A JavaScript function behind a C function pointer. */
export interface Callback<Function = unknown> extends Disposable {
  /** The function pointer. */
  readonly pointer: bigint;
  /** Frees the callback. If C calls it afterwards, C gets zero and the call is reported. */
  close(): void;
  readonly [BRAND]: Function;
}

/** The extra arguments of a variadic callback, or a `va_list` parameter. It lasts until the callback returns. */
export interface VaList {
  /** Reads the next argument, as `va_arg` does. */
  next<const T extends TypeSpec>(type: T): Received<T>;
}

/** An extra argument with its type, made by `arg`. */
export interface Arg {
  readonly [BRAND]: "arg";
}

/** Makes a misspelt key an error, which inference alone would let through. */
export type OnlyKeys<Given, Known> = { readonly [Key in Exclude<keyof Given, keyof Known>]: never };

/** Memory that JavaScript holds. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

/** A ref that holds an `Out`, whatever it takes. */
export type AnyRef<Out = unknown> = Ref<never, Out>;

/** What a pointer parameter takes. */
export type PointerInput = bigint | null | Bytes | AnyRef | Callback;

export type Normal<T> = T extends keyof BunCodes
  ? BunCodes[`${T}` extends `${infer Code extends keyof BunCodes}` ? Code : never]
  : T;

type NamedInput<Name> = Name extends NumberName
  ? number
  : Name extends BigIntName
    ? bigint | number
    : Name extends BoolName
      ? boolean
      : Name extends PointerName
        ? PointerInput
        : Name extends StringName
          ? string | null | bigint | ArrayBufferView | AnyRef
          : Name extends "va_list"
            ? VaList | bigint
            : Name extends { readonly struct: unknown }
              ? Bytes
              : undefined;

type NamedOutput<Name> = Name extends NumberName
  ? number
  : Name extends BigIntName
    ? bigint
    : Name extends BoolName
      ? boolean
      : Name extends PointerName
        ? bigint | null
        : Name extends StringName
          ? string | null
          : Name extends "va_list"
            ? VaList
            : Name extends { readonly struct: unknown }
              ? Uint8Array<ArrayBuffer>
              : undefined;

/** The JavaScript values that a C type takes. */
export type Input<T> = T extends CType<infer In> ? In : NamedInput<Normal<T>>;

/** A pointer to a module's struct is typed as the module types its own. */
type NullFor<Target> = PartsOf<Target> extends { readonly record: true } ? never : null;

/** The JavaScript value that a C type gives. */
export type Output<T> =
  T extends CType<unknown, infer Out, infer Parts>
    ? Parts extends { readonly target: infer Target; readonly options: { readonly live: true } }
      ? LivePointer<Resolved<Target>> | NullFor<Resolved<Target>>
      : Out
    : NamedOutput<Normal<T>>;

/** All that an argument takes. */
export type Passed<T> = Accepted<T, "alone">;

/** As `Output`, for a result or a callback's parameter. */
export type Received<T> = T extends ClassSpec<infer Out, string> ? AnyRef<Out> : Output<T>;
