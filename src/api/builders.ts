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
 * An integer type that takes numbers and bigints, and arrives as a number. 64 bits are read as signed, so `(size_t)-1`
 * is -1, and goes back as that. A value that is no safe integer is a `RangeError`.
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
 * `T[length]`, inside a struct or in memory. Without a length, a flexible array member, or an unbounded live array.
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
 * `char[length]` that holds a UTF-8 string and its NUL, or as many units of another string type.
 *
 * ```ts
 * alloc(struct({ name: chars(16) }), { name: "wren" }).name; // "wren"
 * ```
 */
export function chars(
  length: number | bigint,
  type: StringName,
): CType<string, string, { readonly text: Uint8Array | Uint16Array | Uint32Array }>;
export function chars(length: number | bigint): CType<string, string, { readonly text: Uint8Array }>;
export function chars(length: unknown, type?: unknown): CType {
  // `lengths.map(chars)` passes an index.
  const text = stringTypeOf("chars(): the type", typeof type === "number" ? undefined : type);
  return typed(charsType(typeof length === "bigint" ? Number(length) : (length as number), text));
}

/**
 * `T _Complex`, as `{ re, im }`.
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
 * A SIMD vector of 8, 16, 32 or 64 bytes, such as `vector("f32", 4)`.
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
 * An incomplete type, such as `FILE`. `pointer(opaque(name))` is a handle that TypeScript keeps apart from others.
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
  /** Also takes a plain value, or an array of them, copied for the call. */
  readonly const?: boolean;
  /** Arrives as a live object or `null`. Unless the target is a struct or union, that is an unbounded live array. */
  readonly live?: boolean;
}

/**
 * `T *`. Buffers and refs must have room for a `T`, and a live object must begin with one.
 * A function as the target lets a struct point to itself: `pointer(() => Node)`.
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
 * A function pointer. As a parameter it takes a callback, or a plain function that is valid during the call.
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
