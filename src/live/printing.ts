/* What a live object shows of itself. It follows no pointer that may be wild: none to a struct, and none in a union. */
import { POINTER } from "../abi/scalars.ts";
import { isAddress, isFlexible, isRecord, type Type } from "../abi/types.ts";
import { loaderOf } from "../marshal/codecs/all.ts";
import { type LiveObject, POSITION } from "../marshal/live.ts";
import { loadFrom } from "../marshal/source.ts";
import { ADDRESS, REGION, TYPE } from "../memory/addressable.ts";
import { fieldsOf, hasParts, isList } from "./prototypes.ts";

type Convert = (value: unknown) => unknown;

/** The names of the fields that share their bytes with another. */
function unionMembers(type: Type): string[] {
  if (type.kind === "union") return fieldsOf(type).map(({ name }) => name);
  return isRecord(type) ? type.fields.flatMap((field) => (field.anonymous ? unionMembers(field.type) : [])) : [];
}

function partOf(
  live: LiveObject,
  key: string | number,
  type: Type,
  offset: number,
  isInUnion: boolean,
  convert: Convert,
): unknown {
  if (isAddress(type) && (isInUnion || type.kind !== "string"))
    return convert(loadFrom(live[REGION], live[POSITION] + offset, loaderOf(POINTER)));
  const parts = live as unknown as Record<string, unknown> & unknown[];
  const value = typeof key === "number" ? parts.at(key) : parts[key];
  return hasParts(type) ? valuesOf(value as LiveObject, isInUnion, convert) : convert(value);
}

function valuesOf(live: LiveObject, isInUnion: boolean, convert: Convert): unknown {
  const type = live[TYPE];
  const address = live[ADDRESS]("the value");
  if (isFlexible(type)) return `${type.name} at 0x${address.toString(16)}`;
  if (isList(type) && "element" in type) {
    const { element, length } = type;
    return Array.from({ length }, (_, index) => partOf(live, index, element, index * element.size, isInUnion, convert));
  }
  const members = new Set(unionMembers(type));
  return Object.fromEntries(
    fieldsOf(type)
      .filter((field) => !isFlexible(field.type))
      .map(({ name, type, offset }) => [
        name,
        partOf(live, name, type, offset, isInUnion || members.has(name), convert),
      ]),
  );
}

export const PRINTING: object = {
  /** JSON has no bigints, so they become decimal strings. */
  toJSON(this: LiveObject): unknown {
    return valuesOf(this, false, (value) => (typeof value === "bigint" ? `${value}` : value));
  },
  [Symbol.for("nodejs.util.inspect.custom")](this: LiveObject): unknown {
    try {
      return valuesOf(this, false, (value) => value);
    } catch (error) {
      return `<${(error as Error).message}>`;
    }
  },
};
