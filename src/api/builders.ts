// The public builders of types, other than structs and unions.

import {
  arrayType,
  charsType,
  complexType,
  functionType,
  numberType,
  opaqueType,
  pointerType,
  vectorType,
} from "../abi/derived.ts";
import { booleanOption, checkLength, checkOptions, wrongType } from "../abi/errors.ts";
import { MAX_TYPE_SIZE } from "../abi/limits.ts";
import { resolveType, type StringName } from "../abi/model.ts";
import { parseSignature } from "../abi/signature.ts";
import { isFlexible, isIncomplete, type StringType, type Type } from "../abi/types.ts";
import { findClass } from "../live/entry.ts";
import { hostModel } from "../system/host.ts";
import type { Implementation, Signature } from "./typing/functions.ts";
import type {
  AnyRef,
  Bytes,
  Callback,
  CType,
  FlexibleSpec,
  Folded,
  FunctionSpec,
  Handle,
  Input,
  IntegerSpec,
  OpaqueSpec,
  Output,
  PartsOf,
  PointerInput,
  TypeSpec,
} from "./typing/values.ts";

export function typeOf(site: string, spec: unknown): Type {
  return resolveType(hostModel, site, spec);
}

/** A built type's TypeScript parameters are only a promise about its values. */
export function typed<Spec>(type: object): Spec {
  return type as Spec;
}

/**
 * The same integer type, but its values arrive as numbers and not as bigints. You can pass either.
 *
 * A 64-bit value is read as signed, so `(size_t)-1` arrives as -1, and you can pass -1 back. A value from C that is not
 * a safe integer is a `RangeError`.
 *
 * ```ts
 * const { strlen } = dlopen("c", { strlen: { parameters: ["cstring"], result: asNumber("size_t") } }).symbols;
 * strlen("four") + 1; // 5
 * ```
 */
export function asNumber<const T extends IntegerSpec>(type: T): CType<number | bigint, number, { readonly number: T }> {
  return typed(numberType(typeOf("asNumber(): the type", type)));
}

type List<T> = readonly Input<T>[] | (ArrayBufferView & ArrayLike<Input<T>>);
/** As an alias it is worked out late, so a struct can hold an array of live pointers to itself. */
type Outputs<T> = Output<T>[];

/**
 * The array type `T[length]`, for a struct's field or for `alloc` and `at`.
 *
 * ```ts
 * sizeof(struct({ rgb: array("u8", 3) })); // 3
 * [...alloc(array("int", 2), [7, 8])]; // [7, 8]
 * ```
 */
export function array<const T extends TypeSpec>(
  element: T,
  length: number | bigint,
): CType<List<T>, Outputs<T>, { readonly element: T }>;
/** The array type `T[]`, which has no length of its own. Use it as a struct's last field, or with `at`. */
export function array<const T extends TypeSpec>(element: T): FlexibleSpec<{ readonly element: T }>;
export function array(element: TypeSpec, ...given: unknown[]): CType {
  const length = given.length > 0 ? checkLength("array(): the length", given[0], MAX_TYPE_SIZE) : undefined;
  return typed(arrayType(typeOf("array(): the element", element), length));
}

export function stringTypeOf(site: string, spec: unknown): StringType {
  const type = typeOf(site, spec === undefined ? "cstring" : spec);
  if (type.kind === "string") return type;
  throw new TypeError(`${site} must be "cstring", "wstring", "string16" or "string32", got ${type.name}`);
}

/**
 * The type `char[length]`, read and written as a UTF-8 string. The length includes the NUL. Give a string `type`, such
 * as `"wstring"`, for an array of wider characters.
 *
 * ```ts
 * alloc(struct({ name: chars(16) }), { name: "wren" }).name; // "wren"
 * ```
 */
export function chars(
  length: number | bigint,
  type: StringName,
): CType<string, string, { readonly text: Uint8Array | Uint16Array | Uint32Array }>;
/** The type `char[length]`, read and written as a UTF-8 string. The length includes the NUL. */
export function chars(length: number | bigint): CType<string, string, { readonly text: Uint8Array }>;
export function chars(length: unknown, type?: unknown): CType {
  // `lengths.map(chars)` passes an index.
  const text = stringTypeOf("chars(): the type", typeof type === "number" ? undefined : type);
  return typed(charsType(typeof length === "bigint" ? Number(length) : (length as number), text));
}

/**
 * The type `T _Complex`. Its value is `{ re, im }`.
 *
 * ```ts
 * const { cabs } = dlopen("m", { cabs: { parameters: [complex("double")], result: "double" } }).symbols;
 * cabs({ re: 3, im: 4 }); // 5
 * ```
 */
export function complex(
  part: TypeSpec,
): CType<{ readonly re: number; readonly im: number }, { re: number; im: number }> {
  return typed(complexType(typeOf("complex(): the part", part)));
}

/**
 * A SIMD vector type, such as `__m128`. It must have 8, 16, 32 or 64 bytes. Its value is an array.
 *
 * ```ts
 * ref(vector("f32", 4), [1, 2, 3, 4]).value; // [1, 2, 3, 4]
 * ```
 */
export function vector<const T extends TypeSpec>(
  element: T,
  length: number,
): CType<List<T>, Outputs<T>, { readonly element: T }> {
  return typed(vectorType(hostModel, typeOf("vector(): the element", element), length));
}

/**
 * A type whose fields are hidden, such as `FILE`. A pointer to it arrives as a handle: a bigint that TypeScript keeps
 * apart from other kinds of handle.
 *
 * ```ts
 * const File = pointer(opaque("FILE"));
 * const libc = dlopen("c", { tmpfile: { result: File }, fclose: { parameters: [File], result: "int" } }).symbols;
 * libc.fclose(libc.tmpfile()); // 0
 * ```
 */
export function opaque<const Name extends string>(name: Name): OpaqueSpec<Name> {
  if (typeof name !== "string") throw wrongType("opaque(): the name", "a string", name);
  return typed(opaqueType(name));
}

type Storage<T> = bigint | null | Bytes | AnyRef<Output<T> | Output<T>[] | (Output<T> extends number ? string : never)>;

type PointerInputs<T, Options> =
  T extends OpaqueSpec<infer Name>
    ? Handle<Name> | null
    : T extends "void"
      ? PointerInput
      : PartsOf<T> extends { readonly pointed: infer Declared }
        ? Declared
        : Storage<T> | (Options extends { readonly const: true } ? Input<T> : never);

type PointerParts<T, Options> = Options extends { readonly live: true }
  ? { readonly target: T; readonly options: Options }
  : [PartsOf<T>, Options extends { readonly live: false } ? false : true] extends [{ readonly record: true }, true]
    ? { readonly target: T; readonly options: Options & { readonly live: true } }
    : { readonly target: Folded<T>; readonly options: Options };

interface PointerOptions {
  /**
   * C does not write through the pointer. So you can also pass a plain value or a list, which is copied for the call.
   */
  readonly const?: boolean;
  /**
   * The pointer arrives as a live object or `null`, and not as a bigint. A pointer to a struct or union gives that
   * struct or union. Any other pointer gives a live array with no length of its own.
   */
  readonly live?: boolean;
}

/**
 * The pointer type `T *`. A buffer or ref that you pass must have room for a `T`. A live object must be a `T` or begin
 * with one. For a struct that points to itself, give the target as a function: `pointer(() => Node)`.
 *
 * ```ts
 * const Node = struct({ value: "int", next: pointer(() => Node) });
 * alloc(Node, { next: alloc(Node, { value: 2 }) }).next?.value; // 2
 * ```
 */
export function pointer<const T extends TypeSpec, const Options extends PointerOptions = object>(
  target: T,
  options?: Options,
): CType<
  PointerInputs<T, Options>,
  T extends OpaqueSpec<infer Name> ? Handle<Name> | null : bigint | null,
  PointerParts<T, Options>
>;
/** A pointer to a type that is not defined yet, as in a struct that points to itself: `pointer(() => Node)`. */
export function pointer<Late extends () => void, const Options extends PointerOptions = object>(
  target: Late,
  options?: Options,
): CType<
  Options extends { readonly const: true } ? PointerInput | object : PointerInput,
  bigint | null,
  PointerParts<Late, Options>
>;
export function pointer(target: unknown, given?: unknown): CType {
  const options = checkOptions("pointer()", given, POINTER_OPTIONS);
  const [copies, live] = [booleanOption("pointer()", options, "const"), booleanOption("pointer()", options, "live")];
  const resolved = typeof target === "function" ? () => targetOf(target(), live) : targetOf(target, live);
  const isLive = live || (options.live === undefined && "isLiveByDefault" in resolved);
  return typed(pointerType(resolved, copies, isLive ? findClass : undefined, target === "wchar_t"));
}

const POINTER_OPTIONS = ["const", "live"];

function targetOf(spec: unknown, live: boolean): Type {
  const type = typeOf("pointer(): the target", spec);
  if (!live || !(isIncomplete(type) || isFlexible(type) || type.kind === "va_list")) return type;
  throw new TypeError(`pointer(): the target must have a size for option "live", got ${type.name}`);
}

/**
 * A function pointer type. A parameter of this type takes a plain function, which lasts for that call. If C keeps the
 * pointer, pass a `callback()`.
 *
 * ```ts
 * const Operations = struct({ twice: fn({ parameters: ["int"], result: "int" }) });
 * alloc(Operations, { twice: (x) => 2 * x }).twice?.(4); // 8
 * ```
 */
export function fn<const S extends Signature>(
  signature: S,
): FunctionSpec<Implementation<S> | Callback<Implementation<S>> | bigint | null, S> {
  return typed(functionType(parseSignature(hostModel, "fn()", signature)));
}
