/* Picks the codec for a type, and compiles a type's own load and store functions. */
import type { Type } from "../abi/types.ts";
import { bytesOf } from "../memory/block.ts";
import { perType } from "../system/cache.ts";
import type { Codec, Codecs, Loader, Storer } from "./codec.ts";
import { type Code, Emitter, Place, quote, Site } from "./emitter.ts";
import { floatCodec } from "./floats.ts";
import { boolCodec, integerCodec } from "./integers.ts";
import { addressCodec } from "./pointers.ts";
import { charsCodec, complexCodec, listCodec } from "./sequences.ts";
import { structCodec } from "./structs.ts";
import { unionCodec } from "./unions.ts";

/** Heavier types get functions of their own, so that code grows with a type's text and not with its size. */
const HEAVIEST_INLINE = 48;
const LARGEST_CLEARED_INLINE = 64;

const BY_KIND: Partial<Record<Type["kind"], Codec<never>>> = {
  integer: integerCodec,
  bool: boolCodec,
  float: floatCodec,
  pointer: addressCodec,
  string: addressCodec,
  function: addressCodec,
  chars: charsCodec,
  array: listCodec,
  vector: listCodec,
  complex: complexCodec,
  struct: structCodec,
  union: unionCodec,
};

export function isInlined(type: Type): boolean {
  return type.weight <= HEAVIEST_INLINE;
}

function codecOf(type: Type): Codec<Type> {
  return BY_KIND[type.kind] as Codec<Type>;
}

function nonTrivialError(name: string, site: string): TypeError {
  return new TypeError(`${site} is the non-trivial class ${name}, which only its own constructors may write`);
}

function storeInline(out: Emitter, type: Type, value: Code, place: Place, site: Site): void {
  if (type.nonTrivial) out.line(`throw ${out.call(nonTrivialError, quote(type.name), site.code)};`);
  else codecOf(type).store(out, type, value, place, site, codecs);
}

function clearBytes(view: DataView, at: number, size: number): void {
  bytesOf(view, at, size).fill(0);
}

function clearGaps(out: Emitter, { hasGaps, size }: Type, place: Place): void {
  if (!hasGaps) return;
  if (size > LARGEST_CLEARED_INLINE) {
    out.line(`${out.call(clearBytes, place.both, size)};`);
    return;
  }
  let at = 0;
  for (; at + 8 <= size; at += 8) out.line(place.plus(at).set("Float64", "0"));
  for (; at < size; at++) out.line(place.plus(at).set("Uint8", "0"));
}

export const loaderOf: (type: Type) => Loader = perType((type) => {
  const out = new Emitter(["view", "at"]);
  out.line(`return ${codecOf(type).load(out, type, new Place("view", "at"), codecs)};`);
  return out.compile<Loader>();
});

export const storerOf: (type: Type) => Storer = perType((type) => {
  const out = new Emitter(["view", "at", "value", "scope", "site"]);
  const place = new Place("view", "at");
  clearGaps(out, type, place);
  storeInline(out, type, "value", place, new Site("", "site"));
  return out.compile<Storer>();
});

export const codecs: Codecs = {
  store(out, type, value, place, site) {
    if (isInlined(type)) storeInline(out, type, value, place, site);
    else out.line(`${out.call(storerOf(type), place.both, value, out.scope, site.code)};`);
  },
  load: (out, type, place) =>
    isInlined(type) ? codecOf(type).load(out, type, place, codecs) : out.call(loaderOf(type), place.both),
  storerOf,
};

/** Emits the check and store of a whole value, into memory that may hold anything. */
export function storeValue(out: Emitter, type: Type, value: Code, place: Place, site: Site): void {
  if (isInlined(type)) clearGaps(out, type, place);
  codecs.store(out, type, value, place, site);
}

export const loadValue: Codecs["load"] = codecs.load;
