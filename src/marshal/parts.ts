// The fields and elements of a type, as JavaScript names them.
import { suggest } from "../abi/errors.ts";
import { type Field, isRecord, namedFields, type Type } from "../abi/types.ts";

/** Whether a value of this type is given as a live object, so that an assignment to a part of it is not lost. */
export function hasParts(type: Type): boolean {
  return isRecord(type) || "element" in type;
}

export function isList(type: Type): boolean {
  return type.kind === "array" || type.kind === "vector";
}

/** The fields of a struct, union or complex number. */
export function fieldsOf(type: Type): Field[] {
  if (isRecord(type)) return namedFields(type.fields);
  if (type.kind !== "complex") return [];
  const { element } = type;
  return ["re", "im"].map((name, index) => ({ name, type: element, offset: index * element.size, anonymous: false }));
}

export function noFieldError(site: string, type: Type, name: string): TypeError {
  const names = fieldsOf(type).map((field) => field.name);
  return new TypeError(`${site} has no field ${JSON.stringify(name)}.${suggest(name, names)}`);
}
