// What each kind of C type knows about itself. The rest of this folder builds, names and compares such types:
//   scalars, derived, layout  build numbers; arrays and pointers; structs and unions
//   model                     gives each name its type on one platform
//   likeness                  tells when two types are the same
//   signature, plan           check a function's types, and say where its values travel
//   errors, limits            the wording of errors, and how large anything may be
import { markAsOurs } from "./errors.ts";
import { MAX_NESTING, MAX_TYPE_SIZE } from "./limits.ts";

/** What every C type has. Being an instance of this class is what marks a value as a type. */
export class TypeBase {
  /** How messages spell the type. */
  readonly name: string = "";
  /** Equal keys mean interchangeable types, so generated code can be shared. */
  readonly key: string = "";
  readonly size: number = 0;
  readonly align: number = 1;
  readonly depth: number = 0;
  /** Roughly how many scalars code for this type would handle inline. */
  readonly weight: number = 1;
  /** Storing a value leaves some bytes unwritten, so the memory is cleared first. */
  readonly hasGaps: boolean = false;
  readonly hasPointers: boolean = false;
  readonly nonTrivial: boolean = false;
  /** For a typedef with an alignment of its own, the type it names. Calls go by that one. */
  declare readonly natural?: Type;
}

markAsOurs(TypeBase.prototype);

export interface IntegerType extends TypeBase {
  readonly kind: "integer";
  readonly signed: boolean;
  /** Its plain value is a bigint. True for Windows' 32-bit `long` too, so that bindings are portable. */
  readonly big: boolean;
  /** Takes numbers and bigints, and arrives as a number. 64 bits are then read as signed. */
  readonly asNumber?: boolean;
  /** A pointer to such units may stand for text. */
  readonly isCharacter: boolean;
}

export interface FloatType extends TypeBase {
  readonly kind: "float";
  readonly bits: 16 | 32 | 64 | 80 | 128;
}

/** `opaque` is an incomplete type: like `void`, it can only be pointed to. */
export interface PlainType extends TypeBase {
  readonly kind: "bool" | "void" | "opaque" | "va_list";
}

/** Text that lies inline. */
export interface CharsType extends TypeBase {
  readonly kind: "chars";
  readonly unitSize: StringType["unitSize"];
}

/**
 * Gives the class of a type's live objects, and what its constructor takes after a region and a position. Those classes
 * are built on the codecs and the calls, which in turn make live objects. So the API hands this down inside each live type.
 */
export type ClassFinder = (type: Type) => readonly [Class: object, ...values: unknown[]];

/** Gives a function that calls an address. It is handed down for the same reason. */
export type Binder = (address: number, signature: CheckedSignature, name: string) => (...values: unknown[]) => unknown;

export interface PointerType extends TypeBase {
  readonly kind: "pointer";
  /** Called late, so that a struct can point to itself. */
  readonly target: () => Type;
  /** Also takes a plain value of the target type, copied for the call. */
  readonly copies: boolean;
  /** With this, it arrives as a live object if the target is complete. */
  readonly live?: ClassFinder;
  /** It was declared as an array or as wide text, so room for one target is not enough. */
  readonly isToMany?: boolean;
}

export interface StringType extends TypeBase {
  readonly kind: "string";
  readonly unitSize: 1 | 2 | 4;
}

export interface FunctionType extends TypeBase {
  readonly kind: "function";
  readonly signature: CheckedSignature;
  /** With this, it arrives as a function. */
  readonly live?: Binder;
}

export interface SequenceType extends TypeBase {
  readonly kind: "array" | "vector" | "complex";
  readonly element: Type;
  readonly length: number;
  /** `T member[]`, which has no value of its own. */
  readonly flexible: boolean;
}

export interface Field {
  /** Only a label if the field is anonymous. */
  readonly name: string;
  readonly type: Type;
  readonly offset: number;
  /** An unnamed bit-field, or an aggregate whose members belong to its parent. */
  readonly anonymous: boolean;
  /** For a bit-field: `shift` counts from the lowest bit of the byte at `offset`. */
  readonly bits?: {
    readonly shift: number;
    readonly width: number;
    /** gcc treats a bit-field as a plain integer if it has the width and the alignment of one, unless it is packed. */
    readonly isWholeInteger: boolean;
  };
}

export interface RecordType extends TypeBase {
  readonly kind: "struct" | "union";
  readonly fields: readonly Field[];
  /** The alignment that it has from its members, without any of its own. */
  readonly memberAlign: number;
  /** Its value is its bytes, as in Deno's own FFI. */
  readonly isRaw?: boolean;
  /** A JavaScript module declared it, so a pointer to it is live unless that says otherwise. */
  readonly isLiveByDefault?: boolean;
}

export type Type =
  IntegerType | FloatType | PlainType | CharsType | PointerType | StringType | FunctionType | SequenceType | RecordType;

export interface CheckedSignature {
  /** The declared parameters, then the extra ones of a particular variadic call. */
  readonly parameters: readonly Type[];
  readonly fixedCount: number;
  readonly result: Type;
  readonly variadic: boolean;
  readonly errno: boolean;
  readonly method: boolean;
  /** The convention's name. */
  readonly abi: string;
  /** C++ exceptions, longjmp and noReturn callbacks may end it. Left out, its library decides. */
  readonly guarded?: boolean;
  /** Deno's option: the function itself makes an async call. */
  readonly nonblocking?: boolean;
  /** What frees a string result: a C function, or the name of one. */
  readonly free?: string | object;
}

type Definition<T extends Type> = Omit<T, keyof TypeBase> & Partial<TypeBase> & { name: string };

let identities = 0;

/** Without a `key`, the type is interchangeable with no other. */
export function defineType<T extends Type>(definition: Definition<T>): T {
  const type = Object.assign(new TypeBase(), definition, { key: definition.key ?? `#${identities++}` });
  if (type.depth > MAX_NESTING) {
    throw new RangeError(`${type.kind}(): types nest at most ${MAX_NESTING} deep, got ${type.depth}`);
  }
  if (type.size > MAX_TYPE_SIZE) {
    throw new RangeError(`${type.kind}(): a type has at most ${MAX_TYPE_SIZE} bytes, got ${type.size}`);
  }
  return Object.freeze(type) as unknown as T;
}

export function isRecord(type: Type): type is RecordType {
  return type.kind === "struct" || type.kind === "union";
}

/** A value of such a type is checked before any of its bytes is written. */
export function isNumber(type: Type): boolean {
  return type.kind === "integer" || type.kind === "float" || type.kind === "bool";
}

export function isAddress(type: Type): type is PointerType | StringType | FunctionType {
  return type.kind === "pointer" || type.kind === "string" || type.kind === "function";
}

export function isFlexible(type: Type): boolean {
  return type.kind === "array" && type.flexible;
}

export function isIncomplete(type: Type): boolean {
  return type.kind === "void" || type.kind === "opaque";
}

/** Refuses the types that have no place in memory. */
export function checkStorable(site: string, type: Type): Type {
  if (isIncomplete(type)) {
    throw new TypeError(`${site} must have a size, got ${type.name}. Use a pointer to it.`);
  }
  if (type.kind === "va_list") throw new TypeError(`${site} cannot be va_list, which is only a parameter type`);
  if (isFlexible(type)) {
    throw new TypeError(`${site} needs a length, got ${type.name}. Only a struct's last field may have none.`);
  }
  return type;
}

/** The fields that users can name, with those of anonymous members lifted into their parent. */
export function namedFields(fields: readonly Field[], offset = 0, found: Field[] = []): Field[] {
  for (const field of fields) {
    if (!field.anonymous) found.push(offset === 0 ? field : { ...field, offset: offset + field.offset });
    else if (isRecord(field.type) && field.type.weight > 0)
      namedFields(field.type.fields, offset + field.offset, found);
  }
  return found;
}

/** The bytes that a value occupies: its size, less any tail padding in which a flexible array starts. */
export function valueSize(type: Type): number {
  const last = type.kind === "struct" ? type.fields.at(-1) : undefined;
  return last && endsOpen(type) ? last.offset + valueSize(last.type) : type.size;
}

/** Whether a struct ends in a flexible array, at any depth. */
export function endsOpen(type: Type): boolean {
  const last = type.kind === "struct" ? type.fields.at(-1)?.type : undefined;
  return last !== undefined && (last.kind === "array" ? last.length === 0 : endsOpen(last));
}

/** Visits each place that can hold a pointer. In a union, several may share an offset. */
export function forEachPointer(type: Type, offset: number, visit: (offset: number, type: Type) => void): void {
  if (!type.hasPointers) return;
  if (isRecord(type)) {
    for (const field of type.fields) forEachPointer(field.type, offset + field.offset, visit);
  } else if (type.kind === "array") {
    for (let index = 0; index < type.length; index++)
      forEachPointer(type.element, offset + index * type.element.size, visit);
  } else {
    visit(offset, type);
  }
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}
