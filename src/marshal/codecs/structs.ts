// The codec of structs.
import { type Field, isFlexible, isRecord, type RecordType } from "../../abi/types.ts";
import { quote } from "../emitter.ts";
import { storeObject } from "../live-copies.ts";
import type { Codec } from "./codec.ts";
import { loadField, storeField } from "./fields.ts";
import { addUnionMembers } from "./unions.ts";

/** The fields that have a value, with anonymous structs opened up. Anonymous unions stay whole. */
function valueFields(fields: readonly Field[], offset: number): Field[] {
  return fields.flatMap((field) => {
    const placed = { ...field, offset: offset + field.offset };
    if (!field.anonymous) return isFlexible(field.type) ? [] : [placed];
    if (!isRecord(field.type) || field.type.weight === 0) return [];
    return field.type.kind === "struct" ? valueFields(field.type.fields, placed.offset) : [placed];
  });
}

export const structCodec: Codec<RecordType> = {
  store(out, type, value, place, site, inner) {
    storeObject(out, type, value, place, site, "an object", () => {
      for (const field of type.fields) storeField(out, field, value, place, site, inner);
    });
  },
  load(out, type, place, inner) {
    const fields = valueFields(type.fields, 0);
    const entries = fields
      .filter((field) => !field.anonymous)
      // Unless it is computed, that key would set the prototype.
      .map(
        (field) =>
          `${field.name === "__proto__" ? '["__proto__"]' : quote(field.name)}: ${loadField(out, field, place, inner)}`,
      );
    return fields
      .filter((field) => field.anonymous)
      .reduce(
        (object, field) => addUnionMembers(out, field.type as RecordType, object, place.plus(field.offset), inner),
        `({ ${entries.join(", ")} })`,
      );
  },
};
