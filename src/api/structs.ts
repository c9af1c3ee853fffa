// The public builders of structs and unions, and the questions about a type's layout.
import {
  booleanOption,
  checkObject,
  checkOptions,
  choiceOption,
  markAsOurs,
  suggest,
  wrongType,
} from "../abi/errors.ts";
import { checkAlignment, checkBitField, type Member, recordType } from "../abi/layout.ts";
import type { DataModel } from "../abi/model.ts";
import { checkStorable, isFlexible, isRecord, namedFields, type RecordType } from "../abi/types.ts";
import { ValueRef } from "../marshal/refs.ts";
import { BYTE_LENGTH, TYPE } from "../memory/addressable.ts";
import { asAddressable } from "../memory/sources.ts";
import { hostModel } from "../system/host.ts";
import { typed, typeOf } from "./builders.ts";
import type { AnyLive } from "./typing/live.ts";
import type { Fields, StructSpec, UnionSpec } from "./typing/records.ts";
import type { AnyRef, ClassSpec, MemberSpec, OnlyKeys, RecordSpec, TypeSpec } from "./typing/values.ts";

export interface RecordOptions {
  /** The maximum alignment of any field, as with `#pragma pack(n)`. `pack: 1` makes a packed struct. */
  readonly pack?: number;
  /** The minimum alignment of the whole struct or union. */
  readonly align?: number;
  /** The type is a C++ class with its own copy constructor or destructor, so it is never copied byte by byte. */
  readonly nonTrivial?: boolean;
  /** Whose rules lay out the bit-fields. The default is this system's. */
  readonly bitLayout?: "gcc" | "ms";
}

export interface MemberOptions {
  /** The field has no name in C, so its key is only a label. A struct's or union's members belong to the parent. */
  readonly anonymous?: boolean;
  /** The field needs no alignment, as with `__attribute__((packed))`. */
  readonly packed?: boolean;
  /** The field's minimum alignment, as with `_Alignas`. */
  readonly align?: number;
}

/** What `bits` and `member` return. */
class Declaration {
  readonly member: Omit<Member, "name">;

  constructor(member: Omit<Member, "name">) {
    this.member = member;
  }
}

markAsOurs(Declaration.prototype);

function declared(site: string, spec: unknown): Omit<Member, "name"> {
  return spec instanceof Declaration ? spec.member : { type: typeOf(site, spec) };
}

/** `model` says how bit-fields are laid out. */
export function record(model: DataModel, kind: RecordType["kind"], fields: unknown, given: unknown): RecordType {
  const site = `${kind}()`;
  const options = checkOptions(site, given, ["pack", "align", "nonTrivial", "bitLayout"]);
  const members = Object.entries(checkObject(`${site}: the fields`, fields)).map(([name, spec]) => {
    const fieldSite = `${site}: field ${JSON.stringify(name)}`;
    if (/^(0|[1-9]\d*)$/.test(name))
      throw new TypeError(`${fieldSite} cannot be named by an integer, as JavaScript reorders such keys`);
    return { ...declared(fieldSite, spec), name };
  });
  return recordType(kind, members, {
    pack: options.pack as number | undefined,
    align: options.align as number | undefined,
    nonTrivial: booleanOption(site, options, "nonTrivial"),
    bitLayout: choiceOption(site, options, "bitLayout", ["gcc", "ms"]) ?? model.bitLayout,
    alignsUnnamedBits: model.alignsUnnamedBits,
  });
}

/**
 * A struct type. List the fields in C's order. A struct's value is a plain object.
 *
 * ```ts
 * const result = struct({ quot: "int", rem: "int" });
 * dlopen("c", { div: { parameters: ["int", "int"], result } }).symbols.div(7, 2); // { quot: 3, rem: 1 }
 * ```
 */
export function struct<const F extends Fields, const Options extends RecordOptions = object>(
  fields: F,
  options?: Options & OnlyKeys<Options, RecordOptions>,
): StructSpec<F, Options> {
  return typed(record(hostModel, "struct", fields, options));
}

/**
 * A union type. To pass a union, give an object with exactly one member. On a union from C, you can read any member.
 *
 * ```ts
 * ref(union({ real: "f32", raw: "u32" }), { real: 1 }).value.raw; // 0x3f800000
 * ```
 */
export function union<const F extends Fields, const Options extends RecordOptions = object>(
  fields: F,
  options?: Options & OnlyKeys<Options, RecordOptions>,
): UnionSpec<F, Options> {
  return typed(record(hostModel, "union", fields, options));
}

/**
 * A bit-field, as `type name : width` in C. A bit-field of width 0 is padding, and has no value.
 *
 * ```ts
 * sizeof(struct({ mode: bits("u8", 3), level: bits("u8", 5) })); // 1
 * ```
 */
export function bits<const T extends TypeSpec, const Width extends number>(
  type: T,
  width: Width,
): MemberSpec<T, 0 extends Width ? (number extends Width ? false : true) : false> {
  const base = typeOf("bits(): the type", type);
  return typed(new Declaration({ type: base, width: checkBitField("bits()", base, width) }));
}

/**
 * Makes one field of a struct or union anonymous, packed or more strictly aligned.
 *
 * ```ts
 * offsetof(struct({ tag: "u8", value: member("u32", { packed: true }) }), "value"); // 1
 * ```
 */
export function member<const T extends TypeSpec | MemberSpec, const Options extends MemberOptions>(
  type: T,
  options: Options & OnlyKeys<Options, MemberOptions>,
): MemberSpec<
  T extends MemberSpec<infer Inner> ? Inner : T,
  Options extends { readonly anonymous: true } ? true : T extends MemberSpec<unknown, true> ? true : false
> {
  const inner = declared("member(): the type", type);
  const checked = checkOptions("member()", options, ["anonymous", "packed", "align"]);
  return typed(
    new Declaration({
      ...inner,
      anonymous: booleanOption("member()", checked, "anonymous") || inner.anonymous,
      packed: booleanOption("member()", checked, "packed") || inner.packed,
      align: checkAlignment('member(): option "align"', checked.align) ?? inner.align,
    }),
  );
}

/**
 * The size in bytes of a type, a ref's value or a live object.
 *
 * ```ts
 * sizeof(struct({ tag: "u8", value: "f64" })); // 16
 * sizeof(alloc(array("int", 3))); // 12
 * ```
 */
export function sizeof(type: TypeSpec | AnyRef | (AnyLive & object)): number {
  const size = sizeOfObject(type) ?? checkStorable("sizeof(): the type", typeOf("sizeof(): the type", type)).size;
  if (size !== UNBOUNDED) return size;
  throw new TypeError("sizeof(): the argument must have a size, got an array of no declared length");
}

const UNBOUNDED = Number.POSITIVE_INFINITY;

function sizeOfObject(value: unknown): number | undefined {
  if (value instanceof ValueRef) return value[BYTE_LENGTH]();
  const type = asAddressable(value)?.[TYPE];
  return type && isFlexible(type) ? UNBOUNDED : type?.size;
}

/**
 * A type's alignment in bytes.
 *
 * ```ts
 * alignof(struct({ tag: "u8", value: "f64" })); // 8
 * ```
 */
export function alignof(type: TypeSpec): number {
  return checkStorable("alignof(): the type", typeOf("alignof(): the type", type)).align;
}

/**
 * A field's distance in bytes from the start of its struct. You can also name a member of an anonymous field.
 *
 * ```ts
 * offsetof(struct({ tag: "u8", value: "f64" }), "value"); // 8
 * ```
 */
export function offsetof<Name extends string>(
  type: RecordSpec<unknown, unknown, Name> | ClassSpec<unknown, Name>,
  field: NoInfer<Name>,
): number {
  const parent = typeOf("offsetof(): the type", type);
  if (!isRecord(parent)) throw new TypeError(`offsetof(): the type must be a struct or union, got ${parent.name}`);
  if (typeof field !== "string") throw wrongType("offsetof(): the field", "a string", field);
  const fields = namedFields(parent.fields);
  const found = fields.find(({ name }) => name === field);
  const quoted = JSON.stringify(field);
  if (!found)
    throw new TypeError(
      `offsetof(): ${parent.name} has no field ${quoted}.${suggest(
        field,
        fields.map(({ name }) => name),
      )}`,
    );
  if (found.bits) throw new TypeError(`offsetof(): ${quoted} is a bit-field, which has no byte offset`);
  return found.offset;
}
