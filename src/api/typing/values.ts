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

// `_Parts`, here and below, is what a type was built from. No member uses it, so it never makes two types differ.
/** A C type from a function such as `struct` or `pointer`. You can pass an `In` for it, and it arrives as an `Out`. */
export interface CType<In = unknown, Out = unknown, _Parts = unknown> {
  readonly [VALUES]: { readonly input: In; readonly output: Out };
}

/**
 * Any C type: a name such as `"int"`, a type from a function such as `struct`, a value of Bun's `FFIType`, or Deno's
 * `{ struct: [...] }`.
 */
export type TypeSpec = TypeName | CType | keyof BunCodes | { readonly struct: readonly TypeSpec[] };

/** What `asNumber` takes. Whether a built type is an integer is known only at run time. */
export type IntegerSpec = Exclude<
  TypeSpec,
  FloatName | PointerName | BoolName | StringName | "void" | "va_list" | { readonly struct: unknown }
>;

type FloatName = NumberNames["F16" | "F32" | "F64" | "F80" | "F128"][number] | "long double";

/** A struct or union type. `Name` lists the names of its fields. */
export interface RecordSpec<In, Out, Name extends string, _Parts = unknown> extends CType<In, Out> {
  readonly [BRAND]: { readonly fields: Name };
}

/** The type of a non-trivial C++ class. It cannot be copied, so you pass a ref or an address for it. */
export interface ClassSpec<Out, Name extends string, _Parts = unknown> extends CType<never, Out> {
  readonly [BRAND]: { readonly fields: Name; readonly nonTrivial: true };
}

/** A function pointer type, from `fn`. You can also use it wherever a signature is expected. */
export interface FunctionSpec<In, Signature> extends CType<In, bigint | null> {
  readonly [BRAND]: { readonly signature: Signature };
}

/** A type whose fields are hidden, from `opaque`. You can only point to it. */
export interface OpaqueSpec<Name extends string> extends CType<never, never> {
  readonly [BRAND]: { readonly opaque: Name };
}

/** The type `T[]`, from `array(type)`. A struct's plain object leaves out a field of this type. */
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

/** A field of a struct or union, from `bits` or `member`. */
export interface MemberSpec<Type = unknown, Anonymous extends boolean = boolean> {
  readonly [BRAND]: { readonly member: Type; readonly anonymous: Anonymous };
}

/** A pointer to `opaque(Name)`. It is a bigint that TypeScript keeps apart from handles with other names. */
export type Handle<Name extends string> = bigint & { readonly [BRAND]: Name };

/** Any value that is not a `Handle`. */
export interface NoHandle {
  readonly [BRAND]?: never;
}

/** Memory for one C value. Pass a ref where C code would pass `&variable`. */
export interface Ref<In = unknown, Out = In> {
  /** The value. Reading gives a copy of what is in memory now. Assigning checks the new value and stores it. */
  get value(): Out;
  set value(value: In);
  /** The address of the value. */
  readonly pointer: bigint;
  readonly [HOLDS]?: Out;
}

/** A number whose C type would arrive as a bigint without `asNumber`. */
export type WideNumber = number & { readonly [BRAND]: "wide" };

/** A ref to an `asNumber` type, or to an array of such a type. A pointer to the plain type takes it too. */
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

/** A JavaScript function that C can call, from `callback`. It works until you close it, with `close()` or `using`. */
export interface Callback<Function = unknown> extends Disposable {
  /** The function pointer that C calls. Its signature is not checked when you pass it. */
  readonly pointer: bigint;
  /** Frees the callback. If C calls it afterwards, C gets zero, and you get an error or a warning. */
  close(): void;
  readonly [BRAND]: Function;
}

/** The extra arguments of a variadic callback, or a `va_list` parameter. It lasts until the callback returns. */
export interface VaList {
  /** Reads the next argument, as `va_arg` does. */
  next<const T extends TypeSpec>(type: T): Received<T>;
}

/** An extra argument of a variadic call, with its C type. `arg` returns one. */
export interface Arg {
  readonly [BRAND]: "arg";
}

/** Makes a misspelt key an error, which inference alone would let through. */
export type OnlyKeys<Given, Known> = { readonly [Key in Exclude<keyof Given, keyof Known>]: never };

/** A buffer: a typed array, a `DataView`, an `ArrayBuffer` or a `SharedArrayBuffer`. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

/** Any ref whose `.value` reads as an `Out`. */
export type AnyRef<Out = unknown> = Ref<never, Out>;

/** What you can pass for a pointer: an address, `null`, a buffer, a ref or a callback. */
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

/** The plain JavaScript values that you can pass for the C type `T`. */
export type Input<T> = T extends CType<infer In> ? In : NamedInput<Normal<T>>;

/** A pointer to a module's struct is typed as the module types its own. */
type NullFor<Target> = PartsOf<Target> extends { readonly record: true } ? never : null;

/** The JavaScript value that the C type `T` arrives as. */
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
