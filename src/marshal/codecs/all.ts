// Picks the codec for a type, and compiles a type's own load and store functions. The rest of this folder:
//   codec                            what a codec is
//   integers, floats, float-formats  numbers, and the formats that JavaScript lacks
//   pointers                         pointers to data, text and functions
//   sequences                        arrays, vectors, complex numbers and inline text
//   structs, unions, raw-structs     records, with fields and bit-fields for their members
//   partial                          values that leave parts out
import type { SequenceType, Type } from "../../abi/types.ts";
import { bytesOf } from "../../memory/block.ts";
import { perType } from "../../system/cache.ts";
import { type Code, Emitter, Place, quote, Site } from "../emitter.ts";
import type { Loader } from "../following.ts";
import { copyLive } from "../live-copies.ts";
import { isLive } from "../live-object.ts";
import type { ListStorer, Storer } from "../scope.ts";
import { loadChars, storeChars } from "../text.ts";
import type { Codec, Codecs } from "./codec.ts";
import { floatCodec } from "./floats.ts";
import { boolCodec, integerCodec } from "./integers.ts";
import { addressCodec } from "./pointers.ts";
import { rawStructCodec } from "./raw-structs.ts";
import { charsCodec, checkList, complexCodec, listCodec, loadList, storeList } from "./sequences.ts";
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
  return (type.kind === "struct" && type.isRaw ? rawStructCodec : BY_KIND[type.kind]) as Codec<Type>;
}

function nonTrivialError(name: string, site: string): TypeError {
  return new TypeError(`${site} is the non-trivial class ${name}, which only its own constructors may write`);
}

function storeInline(out: Emitter, type: Type, value: Code, place: Place, site: Site, inner: Codecs): void {
  if (type.nonTrivial) out.line(`throw ${out.call(nonTrivialError, quote(type.name), site.code)};`);
  else codecOf(type).store(out, type, value, place, site, inner);
}

function clearBytes(view: DataView, at: number, size: number): void {
  bytesOf(view, at, size).fill(0);
}

function clearGaps(out: Emitter, type: Type, place: Place): void {
  if (!type.hasGaps) return;
  const { size } = type;
  if (size > LARGEST_CLEARED_INLINE) {
    out.line(`${out.call(clearBytes, place.both, size)};`);
    return;
  }
  let at = 0;
  for (; at + 8 <= size; at += 8) out.line(place.plus(at).set("Float64", "0"));
  for (; at < size; at++) out.line(place.plus(at).set("Uint8", "0"));
}

/* Lengths often come from data, so an array or text on its own uses the code of its element. */

type ListLoader = (view: DataView, at: number, length: number) => unknown[];

const listLoaderOf: (element: Type) => ListLoader = perType((element) => {
  const out = new Emitter(["view", "at", "length"]);
  out.line(`return ${loadList(out, element, "length", new Place("view", "at"), codecs)};`);
  return out.compile<ListLoader>();
});

export const loaderOf: (type: Type) => Loader = perType((type): Loader => {
  if (type.kind === "chars") return (view, at) => loadChars(view, at, type.size, type.unitSize);
  if (type.kind === "array") {
    const load = listLoaderOf(type.element);
    return (view, at) => load(view, at, type.length);
  }
  const out = new Emitter(["view", "at"]);
  out.line(`return ${codecOf(type).load(out, type, new Place("view", "at"), codecs)};`);
  return out.compile<Loader>();
});

function compileListStorer(element: Type, inner: Codecs): ListStorer {
  const out = new Emitter(["view", "at", "value", "length", "scope", "site"]);
  const place = new Place("view", "at");
  checkList(out, "length", "value", new Site("", "site"), inner);
  if (element.hasGaps && !inner.isPartial) out.line(`${out.call(clearBytes, place.both, `length * ${element.size}`)};`);
  storeList(out, element, "length", "value", place, new Site("", "site"), inner);
  return out.compile<ListStorer>();
}

function arrayStorer(type: SequenceType, store: ListStorer): Storer {
  const whole = { type, split: type.size, gap: 0 };
  return (view, at, value, scope, site) => {
    if (isLive(value)) copyLive(value, view, at, whole, scope, site);
    else store(view, at, value, type.length, scope, site);
  };
}

function compileStorer(type: Type, inner: Codecs): Storer {
  if (type.kind === "chars") {
    return (view, at, value, _scope, site) => {
      clearBytes(view, at, type.size);
      storeChars(view, at, type.size, type.unitSize, value, site);
    };
  }
  if (type.kind === "array" && !type.nonTrivial) return arrayStorer(type, inner.listStorerOf(type.element));
  const out = new Emitter(["view", "at", "value", "scope", "site"]);
  const place = new Place("view", "at");
  if (!inner.isPartial) clearGaps(out, type, place);
  storeInline(out, type, "value", place, new Site("", "site"), inner);
  return out.compile<Storer>();
}

function createCodecs(isPartial: boolean): Codecs {
  const all: Codecs = {
    isPartial,
    store(out, type, value, place, site) {
      if (isInlined(type)) storeInline(out, type, value, place, site, all);
      else out.line(`${out.call(all.storerOf(type), place.both, value, out.scope, site.code)};`);
    },
    load: (out, type, place) =>
      isInlined(type) ? codecOf(type).load(out, type, place, all) : out.call(loaderOf(type), place.both),
    storerOf: perType((type) => compileStorer(type, all)),
    listStorerOf: perType((element) => compileListStorer(element, all)),
  };
  return all;
}

export const codecs: Codecs = createCodecs(false);
/** For new memory of ours, where a value may leave out fields and elements. */
export const partialCodecs: Codecs = createCodecs(true);

export const storerOf: Codecs["storerOf"] = codecs.storerOf;

/** Emits the check and store of a whole value, into memory that may hold anything. */
export function storeValue(out: Emitter, type: Type, value: Code, place: Place, site: Site): void {
  if (isInlined(type)) clearGaps(out, type, place);
  codecs.store(out, type, value, place, site);
}

export const loadValue: Codecs["load"] = codecs.load;
