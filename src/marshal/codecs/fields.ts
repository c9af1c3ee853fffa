// One field of a struct or union, in either direction.
import { wrongType } from "../../abi/errors.ts";
import { type Field, isFlexible } from "../../abi/types.ts";
import { type Code, type Emitter, type Place, quote, type Site } from "../emitter.ts";
import { loadBitField, storeBitField } from "./bit-fields.ts";
import type { Codecs } from "./codec.ts";
import { unlessLeftOut } from "./partial.ts";

/** Reads a field from the user's object, without mistaking `constructor` and the like for one. */
export function property(value: Code, name: string): Code {
  const read = `${value}[${quote(name)}]`;
  return name in Object.prototype ? `(Object.hasOwn(${value}, ${quote(name)}) ? ${read} : undefined)` : read;
}

/** `record` is the user's object for the struct or union at `place`. */
export function storeField(out: Emitter, field: Field, record: Code, place: Place, site: Site, inner: Codecs): void {
  const at = place.plus(field.offset);
  if (field.anonymous) {
    if (!field.bits) inner.store(out, field.type, record, at, site);
    return;
  }
  const value = out.temporary(property(record, field.name));
  const fieldSite = site.field(field.name);
  const { type, bits } = field;
  if (isFlexible(type)) {
    const expected = quote("left out, as a flexible array is no part of the struct's value");
    out.line(`if (${value} !== undefined) throw ${out.call(wrongType, fieldSite.code, expected, value)};`);
    return;
  }
  unlessLeftOut(out, type, value, fieldSite, inner, () =>
    bits ? storeBitField(out, field, bits, value, at, fieldSite) : inner.store(out, type, value, at, fieldSite),
  );
}

/** For a named field of the struct or union at `place`. */
export function loadField(out: Emitter, field: Field, place: Place, inner: Codecs): Code {
  const at = place.plus(field.offset);
  return field.bits ? loadBitField(out, field, field.bits, at) : inner.load(out, field.type, at);
}
