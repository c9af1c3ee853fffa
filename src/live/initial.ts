/* Fills zeroed memory from a value that may leave out fields and elements, as C's initialisers may. */
import { arrayType } from "../abi/derived.ts";
import { checkObject, fieldSite, wrongType } from "../abi/errors.ts";
import {
  type Field,
  isFlexible,
  isRecord,
  namedFields,
  type RecordType,
  type SequenceType,
  type Type,
} from "../abi/types.ts";
import { assign } from "../marshal/access.ts";
import { storeBitField } from "../marshal/codecs/bit-fields.ts";
import { choiceError, isDecoded, unchangedBytes } from "../marshal/codecs/unions.ts";
import { Emitter, Place, Site } from "../marshal/emitter.ts";
import { isLive } from "../marshal/live.ts";
import { Copies, type Fill } from "../marshal/owning.ts";
import { asAddressable } from "../memory/addressable.ts";
import type { Region } from "../memory/region.ts";
import { fieldsOf, hasParts, isList, noFieldError } from "./prototypes.ts";

type BitStorer = (view: DataView, at: number, value: unknown, site: string) => void;
type Given = Record<string, unknown>;

const bitStorers = new WeakMap<object, BitStorer>();

function bitStorerOf(field: Field, bits: NonNullable<Field["bits"]>): BitStorer {
  let store = bitStorers.get(bits);
  if (!store) {
    const out = new Emitter(["view", "at", "value", "site"]);
    storeBitField(out, field, bits, "value", new Place("view", "at"), new Site("", "site"));
    store = out.compile<BitStorer>();
    bitStorers.set(bits, store);
  }
  return store;
}

/** Does not mistake `constructor` and the like for a field. */
function fieldIn(given: Given, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(given, name) ? undefined : given[name];
}

function checkOneMember(type: RecordType, given: Given, site: string): void {
  const choices = type.fields
    .map((field) => namedFields([field]).map(({ name }) => name))
    .filter((names) => names.length > 0);
  const chosen = choices.map((names) =>
    names.some((name) => isDecoded(given, name) || fieldIn(given, name) !== undefined),
  );
  if (chosen.filter(Boolean).length > 1) throw choiceError(choices, chosen, given, site);
}

function fillFields(
  region: Region,
  at: number,
  type: RecordType | SequenceType,
  given: Given,
  site: string,
  copies: Copies,
): void {
  if (type.kind === "union") {
    if (unchangedBytes(type, given)) {
      assign(region, at, type, given, site);
      return;
    }
    checkOneMember(type, given, site);
  }
  for (const field of isRecord(type) ? type.fields : fieldsOf(type)) {
    if (field.anonymous) {
      if (isRecord(field.type)) fillFields(region, at + field.offset, field.type, given, site, copies);
      continue;
    }
    const value = fieldIn(given, field.name);
    if (value === undefined) continue;
    const named = fieldSite(site, field.name);
    if (isFlexible(field.type))
      throw wrongType(named, "left out, as a flexible array is no part of the struct's value", value);
    if (field.bits) bitStorerOf(field, field.bits)(region.view, at + field.offset, value, named);
    else fill(region, at + field.offset, field.type, value, named, copies);
  }
}

function fillElements(
  region: Region,
  at: number,
  { element, length }: SequenceType,
  value: unknown,
  site: string,
  copies: Copies,
): void {
  const list = value as unknown[];
  if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && "length" in value))
    throw wrongType(site, `an array of at most ${length} elements`, value);
  if (list.length > length) throw new RangeError(`${site} must have at most ${length} elements, got ${list.length}`);
  if (!hasParts(element) && !element.hasPointers && !list.includes(undefined)) {
    assign(region, at, arrayType(element, list.length), list, site);
    return;
  }
  for (let index = 0; index < list.length; index++) {
    const item = list[index];
    if (item !== undefined) fill(region, at + index * element.size, element, item, `${site}[${index}]`, copies);
  }
}

const fill: Fill = (region, at, type, value, site, copies) => {
  if (!hasParts(type) || type.nonTrivial || isLive(value)) {
    assign(region, at, type, value, site, copies);
  } else if (isList(type)) {
    fillElements(region, at, type as SequenceType, value, site, copies);
  } else {
    const given = checkObject(site, value);
    // These have no keys, and would pass for an empty initialiser.
    if (asAddressable(given) || !/Object]$/.test(Object.prototype.toString.call(given)))
      throw wrongType(site, "an object with fields", given);
    const names = new Set(fieldsOf(type).map(({ name }) => name));
    const unknown = Object.keys(given).find((key) => !names.has(key));
    if (unknown !== undefined) throw noFieldError(`${site} (${type.name})`, type, unknown);
    fillFields(region, at, type as RecordType, given, site, copies);
  }
};

export function initialise(region: Region, type: Type, value: unknown, site: string): void {
  const copies = new Copies(fill);
  fill(region, region.positionOf(region.start), type, value, site, copies);
  copies.fillAll();
}
