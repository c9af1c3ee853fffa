// When two types are the same, though they were built apart. Fields and layout count, and the names of types do not.
import { isAddress, isIncomplete, isRecord, type Type } from "./types.ts";

/** 64 bits, so that the text of nested types cannot grow without end. */
function digest(text: string): string {
  let [low, high] = [0x811c9dc5, 0x2545f491];
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    low = Math.imul(low ^ unit, 0x01000193);
    high = Math.imul(((high << 13) | (high >>> 19)) ^ unit, 0x5bd1e995);
  }
  return `${(low >>> 0).toString(36)}.${(high >>> 0).toString(36)}`;
}

function describeLayout(type: Type, inner: (type: Type) => string): string {
  if (isRecord(type)) {
    const fields = type.fields.map(({ name, type, offset, anonymous, bits }) => [
      anonymous ? "" : name,
      inner(type),
      offset,
      bits?.shift,
      bits?.width,
    ]);
    return digest(JSON.stringify([type.kind, type.size, fields]));
  }
  if ("element" in type) return `${type.kind}(${inner(type.element)} ${type.length})`;
  if (type.kind === "integer") return `${type.signed ? "i" : "u"}${type.size * 8}`;
  if (type.kind === "chars") return `chars(${type.size} ${type.unitSize})`;
  if (isIncomplete(type)) return "void";
  return isAddress(type) ? "*" : type.name;
}

function remembered(find: (type: Type) => string): (type: Type) => string {
  const known = new WeakMap<Type, string>();
  return (type) => known.get(type) ?? (known.set(type, find(type)).get(type) as string);
}

/** Equal for types whose bytes mean the same. All pointers are alike. */
export const layoutPrint: (type: Type) => string = remembered((type) => describeLayout(type, layoutPrint));

/** Also looks at what pointers point to, but one step only, since a type can lead back to itself. */
export const typePrint: (type: Type) => string = remembered((type) =>
  type.kind === "pointer" && isRecord(type.target())
    ? `*${layoutPrint(type.target())}`
    : describeLayout(type, typePrint),
);

/** The prints of a struct or union, and of each that it begins with. An array begins with its element. */
export function beginnings(type: Type): string[] {
  if (!isRecord(type)) return "element" in type ? beginnings(type.element) : [];
  return [typePrint(type), ...type.fields.flatMap((field) => (field.offset === 0 ? beginnings(field.type) : []))];
}

export function isSame(one: Type, other: Type): boolean {
  return one === other || typePrint(one) === typePrint(other);
}

function beginsWith(type: Type, target: Type): boolean {
  if (isSame(type, target) || (isAddress(type) && isAddress(target))) return true;
  if (target.kind === "array" && beginsWith(type, target.element)) return true;
  if (isRecord(type)) return type.fields.some(({ offset, bits, type }) => !offset && !bits && beginsWith(type, target));
  if ("element" in type) return beginsWith(type.element, target);
  // C only warns about a difference in sign.
  if (type.kind === "chars") return target.kind === "integer" && target.size === type.unitSize;
  return type.kind === "integer" && target.kind === "integer" && type.size === target.size;
}

/** Whether the address of a `type` may be given where C wants a `target *`. */
export function fitsPointerTo(type: Type, target: Type): boolean {
  if (target.kind === "void" || target.kind === "chars" || (target.kind === "integer" && target.size === 1))
    return true;
  // Either the struct was incomplete where the pointer was declared, or this is raw room for it.
  if (target.kind === "opaque") return type.kind === "array" ? !isRecord(type.element) : type.name === target.name;
  return beginsWith(type, target);
}
