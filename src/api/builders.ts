import {
  arrayType,
  charsType,
  complexType,
  functionType,
  opaqueType,
  pointerType,
  vectorType,
} from "../abi/derived.ts";
import { booleanOption, checkOptions, wrongType } from "../abi/errors.ts";
import { resolveType } from "../abi/model.ts";
import { parseSignature } from "../abi/signature.ts";
import type { Type } from "../abi/types.ts";
import { hostModel } from "../system/host.ts";
import type { Implementation, Signature } from "./functions.ts";
import type {
  AnyRef,
  Bytes,
  Callback,
  CType,
  FlexibleSpec,
  FunctionSpec,
  Handle,
  Input,
  OpaqueSpec,
  Output,
  PointerInput,
  TypeSpec,
} from "./values.ts";

export function typeOf(site: string, spec: unknown): Type {
  return resolveType(hostModel, site, spec);
}

/** A built type's TypeScript parameters are only a promise about its values. */
export function typed<Spec>(type: object): Spec {
  return type as Spec;
}

type List<T> = readonly Input<T>[] | (ArrayBufferView & ArrayLike<Input<T>>);

/** `T[length]`, inside a struct or in memory. Without a length, a flexible array member. */
export function array<const T extends TypeSpec>(element: T, length: number): CType<List<T>, Output<T>[]>;
export function array(element: TypeSpec): FlexibleSpec;
export function array(element: TypeSpec, ...length: number[]): CType {
  if (length.length > 0 && length[0] === undefined) throw wrongType("array(): the length", "an integer", undefined);
  return typed(arrayType(typeOf("array(): the element", element), length[0]));
}

/** `char[length]` that holds a UTF-8 string and its NUL. */
export function chars(length: number): CType<string, string> {
  return typed(charsType(length));
}

/** `T _Complex`, as `{ re, im }`. */
export function complex(
  part: TypeSpec,
): CType<{ readonly re: number; readonly im: number }, { re: number; im: number }> {
  return typed(complexType(typeOf("complex(): the part", part)));
}

/** A SIMD vector of 8, 16, 32 or 64 bytes, such as `vector("f32", 4)` for `__m128`. */
export function vector<const T extends TypeSpec>(element: T, length: number): CType<List<T>, Output<T>[]> {
  return typed(vectorType(typeOf("vector(): the element", element), length));
}

/** An incomplete type, such as `FILE`. `pointer(opaque(name))` is a handle that TypeScript keeps apart from others. */
export function opaque<const Name extends string>(name: Name): OpaqueSpec<Name> {
  if (typeof name !== "string") throw wrongType("opaque(): the name", "a string", name);
  return typed(opaqueType(name));
}

type Storage<T> = bigint | null | Bytes | AnyRef<Output<T> | Output<T>[] | (Output<T> extends number ? string : never)>;

type PointerSpec<T, Options> =
  T extends OpaqueSpec<infer Name>
    ? CType<Handle<Name> | null, Handle<Name> | null>
    : T extends "void"
      ? CType<PointerInput, bigint | null>
      : CType<Storage<T> | (Options extends { readonly const: true } ? Input<T> : never), bigint | null>;

/**
 * `T *`. Buffers and refs must have room for a `T`. With `const`, a plain value is taken too, and copied for the call.
 * A function as the target lets a struct point to itself: `pointer(() => Node)`.
 */
export function pointer<const T extends TypeSpec, const Options extends { readonly const?: boolean } = object>(
  target: T,
  options?: Options,
): PointerSpec<T, Options>;
export function pointer(
  target: () => void,
  options: { readonly const: true },
): CType<PointerInput | object, bigint | null>;
export function pointer(target: () => void, options?: { readonly const?: boolean }): CType<PointerInput, bigint | null>;
export function pointer(target: unknown, options?: unknown): CType {
  const site = "pointer(): the target";
  const copies = booleanOption("pointer()", checkOptions("pointer()", options, ["const"]), "const");
  return typed(pointerType(typeof target === "function" ? () => typeOf(site, target()) : typeOf(site, target), copies));
}

/** A function pointer. As a parameter it takes a callback, or a plain function that is valid during the call. */
export function fn<const S extends Signature>(
  signature: S,
): FunctionSpec<Implementation<S> | Callback<Implementation<S>> | bigint | null, S> {
  return typed(functionType(parseSignature(hostModel, "fn()", signature)));
}
