// What a live object shows of itself. It follows no pointer that may be wild: none to a struct, and none in a union.
import { POINTER } from "../abi/scalars.ts";
import { isAddress, isFlexible, isRecord, type Type } from "../abi/types.ts";
import { loaderOf } from "../marshal/codecs/all.ts";
import { showing } from "../marshal/codecs/integers.ts";
import { loadFrom } from "../marshal/following.ts";
import { type LiveObject, POSITION } from "../marshal/live-object.ts";
import { fieldsOf, hasParts, isList } from "../marshal/parts.ts";
import { ADDRESS, REGION, TYPE } from "../memory/addressable.ts";

interface Style {
  readonly isJson: boolean;
  /** How many levels, and how many elements of each array, will be shown. */
  readonly depth: number;
  readonly length: number;
  readonly isInUnion: boolean;
}

/** Whether it is what a live pointer to bytes arrives as. */
export function isText(type: Type): boolean {
  return type.kind === "array" && type.flexible && type.element.kind === "integer" && type.element.size === 1;
}

/** The names of the fields that share their bytes with another. */
function unionMembers(type: Type): string[] {
  if (type.kind === "union") return fieldsOf(type).map(({ name }) => name);
  return isRecord(type) ? type.fields.flatMap((field) => (field.anonymous ? unionMembers(field.type) : [])) : [];
}

function partOf(live: LiveObject, key: string | number, type: Type, offset: number, style: Style): unknown {
  const parts = live as unknown as Record<string, unknown> & unknown[];
  let value: unknown;
  if (isAddress(type) && (style.isInUnion || type.kind !== "string"))
    value = loadFrom(live[REGION](), live[POSITION]() + offset, loaderOf(POINTER));
  else value = typeof key === "number" ? parts.at(key) : parts[key];
  if (hasParts(type)) return valuesOf(value as LiveObject, { ...style, depth: style.depth - 1 });
  // JSON has no bigints.
  return style.isJson && typeof value === "bigint" ? `${value}` : value;
}

function valuesOf(live: LiveObject, style: Style): unknown {
  const type = live[TYPE];
  const place = `${type.name} at 0x${live[ADDRESS]("the value").toString(16)}`;
  if (isText(type) && !style.isJson) return `${place} (use readString() for its text)`;
  if (isFlexible(type) || style.depth < -1) return place;
  if (isList(type) && "element" in type) {
    const { element, length } = type;
    const shown = Array.from({ length: Math.min(length, style.length) }, (_, index) =>
      partOf(live, index, element, index * element.size, style),
    );
    return shown.length === length ? shown : Object.assign(shown, { length });
  }
  const members = new Set(unionMembers(type));
  const inUnion = { ...style, isInUnion: true };
  return Object.fromEntries(
    fieldsOf(type)
      .filter((field) => !isFlexible(field.type))
      .map(({ name, type, offset }) => [name, partOf(live, name, type, offset, members.has(name) ? inUnion : style)]),
  );
}

const ALL = Number.POSITIVE_INFINITY;

export const PRINTING: object = {
  toJSON(this: LiveObject): unknown {
    return showing(() => valuesOf(this, { isJson: true, depth: ALL, length: ALL, isInUnion: false }));
  },
  [Symbol.for("nodejs.util.inspect.custom")](
    this: LiveObject,
    depth?: number | null,
    { maxArrayLength = 100 }: { maxArrayLength?: number | null } = {},
  ): unknown {
    try {
      return showing(() =>
        valuesOf(this, { isJson: false, depth: depth ?? ALL, length: maxArrayLength ?? ALL, isInUnion: false }),
      );
    } catch (error) {
      return `<${(error as Error).message}>`;
    }
  },
};
