// The types that are built from other types: arrays, vectors, text, pointers and function pointers.
import { checkInteger } from "./errors.ts";
import { MAX_TYPE_SIZE } from "./limits.ts";
import { CSTRING, POINTER_SHAPE } from "./scalars.ts";
import {
  type CharsType,
  type CheckedSignature,
  type ClassFinder,
  checkStorable,
  defineType,
  type FunctionType,
  type IntegerType,
  isIncomplete,
  isRecord,
  type PlainType,
  type PointerType,
  type SequenceType,
  type StringType,
  type Type,
} from "./types.ts";

function sequenceType(kind: SequenceType["kind"], element: Type, length: number | undefined, align: number) {
  const parameters = kind === "complex" || length === undefined ? "" : `, ${length}`;
  return defineType<SequenceType>({
    kind,
    name: `${kind}(${element.name}${parameters})`,
    key: `${kind}(${element.key}${parameters})`,
    element,
    length: length ?? 0,
    flexible: length === undefined,
    size: element.size * (length ?? 0),
    align,
    depth: element.depth + (kind === "array" ? 1 : 0),
    weight: Math.max(element.weight, 1) * Math.min(length || 1, 4),
    hasGaps: element.hasGaps,
    hasPointers: element.hasPointers,
    nonTrivial: element.nonTrivial,
  });
}

/** Without a length, a flexible array member. */
export function arrayType(element: Type, length: number | undefined): SequenceType {
  checkStorable("array(): the element", element);
  if (length !== undefined) checkInteger("array(): the length", length, 0, MAX_TYPE_SIZE);
  return sequenceType("array", element, length, element.align);
}

export function vectorType(
  { widestAlignment }: { readonly widestAlignment: number },
  element: Type,
  length: number,
): SequenceType {
  if ((element.kind !== "integer" && element.kind !== "float") || element.size > 8) {
    throw new TypeError(`vector(): the element must be an integer or float of up to 8 bytes, got ${element.name}`);
  }
  const size = element.size * checkInteger("vector(): the length", length, 1, 64);
  if (![8, 16, 32, 64].includes(size)) {
    throw new RangeError(`vector(): the size must be 8, 16, 32 or 64 bytes, got ${length} x ${element.size}`);
  }
  return sequenceType("vector", element, length, Math.min(size, widestAlignment));
}

export function complexType(element: Type): SequenceType {
  if (element.kind !== "float") throw new TypeError(`complex(): the parts must be floats, got ${element.name}`);
  return sequenceType("complex", element, 2, element.align);
}

export function charsType(length: number, text: StringType = CSTRING): CharsType {
  checkInteger("chars(): the length", length, 1, MAX_TYPE_SIZE);
  const { unitSize } = text;
  const name = `chars(${length}${unitSize === 1 ? "" : `, ${text.name}`})`;
  return defineType({
    kind: "chars",
    name,
    key: name,
    size: length * unitSize,
    align: unitSize,
    unitSize,
    hasGaps: true,
  });
}

const numbers = new WeakMap<Type, IntegerType>();

export function numberType(type: Type): IntegerType {
  if (type.kind !== "integer") throw new TypeError(`asNumber(): the type must be an integer, got ${type.name}`);
  if (type.asNumber) return type;
  const natural = type.natural && { natural: numberType(type.natural) };
  const number =
    numbers.get(type) ?? defineType<IntegerType>({ ...type, ...natural, key: `number(${type.key})`, asNumber: true });
  numbers.set(type, number);
  return number;
}

export function opaqueType(name: string): PlainType {
  return defineType({ kind: "opaque", name });
}

/** A large header asks for the same few pointers thousands of times. */
const pointers = new WeakMap<Type, PointerType[]>();

/** A function as `target` is called once, when the target is first needed. */
export function pointerType(
  target: Type | (() => Type),
  copies: boolean,
  live?: ClassFinder,
  isToMany = false,
): PointerType {
  if (typeof target === "function") {
    let known: Type | undefined;
    return defineType({
      kind: "pointer",
      name: "pointer",
      target: () => (known ??= target()),
      copies,
      live,
      isToMany,
      ...POINTER_SHAPE,
    });
  }
  const variants = pointers.get(target) ?? [];
  if (variants.length === 0) pointers.set(target, variants);
  const variant = +copies + (live ? 2 : 0) + 4 * +isToMany;
  variants[variant] ??= defineType({
    kind: "pointer",
    name: target.kind === "pointer" ? "pointer(pointer)" : `pointer(${target.name})`,
    key: target.kind === "pointer" ? undefined : `${variant}*${target.key}`,
    target: () => target,
    copies,
    live,
    isToMany,
    ...POINTER_SHAPE,
  });
  return variants[variant];
}

/** What a pointer arrives as, and how that is made. */
export interface LiveTarget {
  /** The struct or union, or else an array of any number of the pointer's targets. */
  readonly type: Type;
  readonly findClass: ClassFinder;
}

export function liveTarget(pointer: Type): LiveTarget | undefined {
  if (pointer.kind !== "pointer" || !pointer.live || isIncomplete(pointer.target())) return undefined;
  const target = pointer.target();
  return { type: isRecord(target) ? target : arrayType(target, undefined), findClass: pointer.live };
}

export function functionType(signature: CheckedSignature): FunctionType {
  return defineType({ kind: "function", name: "fn", signature, ...POINTER_SHAPE });
}
