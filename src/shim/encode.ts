// Writes a signature in the form that native/common/classify.h describes.
import { type CheckedSignature, type Field, isFlexible, isRecord, type Type } from "../abi/types.ts";
import type { OperatingSystem } from "../backends/backend.ts";
import { ABIS, type Abi } from "../cpu/abis.ts";
import { passedType } from "../cpu/all.ts";
import * as contract from "./generated/contract.ts";

const KINDS: Partial<Record<Type["kind"], number>> = {
  void: contract.KIND_VOID,
  float: contract.KIND_FLOAT,
  vector: contract.KIND_VECTOR,
  complex: contract.KIND_COMPLEX,
  array: contract.KIND_ARRAY,
  chars: contract.KIND_ARRAY,
  struct: contract.KIND_STRUCT,
  union: contract.KIND_UNION,
};

const DIALECTS: Partial<Record<OperatingSystem, number>> = {
  windows: contract.SIGNATURE_MSVC,
  freebsd: contract.SIGNATURE_FREEBSD,
  darwin: contract.SIGNATURE_DARWIN,
};

/** Only the element of a zero-length array can be larger and still be part of a call. */
const LARGEST_SIZE = 1 << 20;

const emptiness = new WeakMap<Type, boolean>();

/** gcc gives no stack space to an aggregate that holds nothing but padding. A flexible array counts as data. */
function isEmpty(type: Type): boolean {
  if (type.kind === "array") return (type.length === 0 && !type.flexible) || isEmpty(type.element);
  if (!isRecord(type)) return false;
  const empty =
    emptiness.get(type) ?? type.fields.every((field) => (field.bits ? field.anonymous : isEmpty(field.type)));
  emptiness.set(type, empty);
  return empty;
}

class Encoder {
  readonly types: number[] = [];
  readonly fields: number[] = [];
  typeCount = 0;
  fieldCount = 0;
  readonly #indices = new Map<Type, number>();

  indexOf(type: Type): number {
    const index = this.#indices.get(type) ?? this.#encode(type);
    this.#indices.set(type, index);
    return index;
  }

  #encode(type: Type): number {
    const kind = type.kind === "float" && type.bits === 80 ? contract.KIND_EXTENDED : KINDS[type.kind];
    const flags =
      (isEmpty(type) ? contract.TYPE_EMPTY : 0) |
      (isRecord(type) && type.fields.some((field) => isFlexible(field.type)) ? contract.TYPE_FLEXIBLE : 0) |
      (type.kind === "array" && type.length === 0 ? contract.TYPE_NO_ELEMENTS : 0);
    // A non-trivial class is passed by address, so its size plays no part and has no limit.
    if (type.nonTrivial) return this.#add(contract.KIND_STRUCT, 0, 1, contract.TYPE_NON_TRIVIAL, []);
    const fields = type.size > contract.LARGEST_IN_REGISTERS ? [] : this.#fieldsOf(type);
    return this.#add(
      kind ?? contract.KIND_INTEGER,
      Math.min(type.size, LARGEST_SIZE),
      type.align,
      flags,
      fields,
      isRecord(type) ? type.memberAlign : type.align,
    );
  }

  #fieldsOf(type: Type): number[][] {
    if (isRecord(type))
      return type.fields.filter((field) => !isFlexible(field.type)).map((field) => this.#field(field));
    if (type.kind === "chars") return [this.#integerField(type.unitSize, 0)];
    return "element" in type ? [[this.indexOf(type.element), 0, contract.NOT_A_BIT_FIELD]] : [];
  }

  #integerField(size: number, offset: number): number[] {
    return [this.#add(contract.KIND_INTEGER, size, size, 0, []), offset * 8, contract.NOT_A_BIT_FIELD];
  }

  #field({ type, offset, bits }: Field): number[] {
    if (bits?.isWholeInteger) return this.#integerField(bits.width / 8, offset);
    return [this.indexOf(type), offset * 8 + (bits?.shift ?? 0), bits?.width ?? contract.NOT_A_BIT_FIELD];
  }

  #add(
    kind: number,
    size: number,
    align: number,
    flags: number,
    fields: readonly number[][],
    memberAlign = align,
  ): number {
    this.types.push(kind, size, align, memberAlign, flags, this.fieldCount, fields.length);
    for (const field of fields) this.fields.push(...field);
    this.fieldCount += fields.length;
    return this.typeCount++;
  }
}

/** The general registers, vector registers and bytes of stack that earlier arguments have taken. */
export type Taken = readonly [gprs: number, vectors: number, stack: number];

export function encodeSignature(
  signature: CheckedSignature,
  os: OperatingSystem,
  taken: Taken = [0, 0, 0],
): Uint32Array {
  const encoder = new Encoder();
  const parameters = signature.parameters.map((_, index) => encoder.indexOf(passedType(signature, index)));
  const result = encoder.indexOf(signature.result);
  const flags =
    (signature.variadic ? contract.SIGNATURE_VARIADIC : 0) |
    (signature.method ? contract.SIGNATURE_METHOD : 0) |
    (DIALECTS[os] ?? 0);
  const header = [
    ABIS.indexOf(signature.abi as Abi),
    flags,
    encoder.typeCount,
    encoder.fieldCount,
    parameters.length,
    signature.fixedCount,
    result,
  ];
  return Uint32Array.from([...header, ...taken, ...encoder.types, ...encoder.fields, ...parameters]);
}
