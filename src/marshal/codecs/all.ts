/* Picks the codec for a type, and compiles a type's own load and store functions. */
import type { SequenceType, Type } from "../../abi/types.ts";
import { bytesOf } from "../../memory/block.ts";
import { perType } from "../../system/cache.ts";
import { type Code, Emitter, Place, quote, Site } from "../emitter.ts";
import { copyLive, isLive } from "../live.ts";
import type { Codec, Codecs, ListLoader, ListStorer, Loader, Storer } from "./codec.ts";
import { floatCodec } from "./floats.ts";
import { boolCodec, integerCodec } from "./integers.ts";
import { addressCodec } from "./pointers.ts";
import { rawStructCodec } from "./raw-structs.ts";
import { charsCodec, checkList, complexCodec, listCodec, loadList, storeList } from "./sequences.ts";
import { structCodec } from "./structs.ts";
import { loadChars, storeChars } from "./text.ts";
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

function storeInline(out: Emitter, type: Type, value: Code, place: Place, site: Site): void {
  if (type.nonTrivial) out.line(`throw ${out.call(nonTrivialError, quote(type.name), site.code)};`);
  else codecOf(type).store(out, type, value, place, site, codecs);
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

const listLoaderOf: (element: Type) => ListLoader = perType((element) => {
  const out = new Emitter(["view", "at", "length"]);
  out.line(`return ${loadList(out, element, "length", new Place("view", "at"), codecs)};`);
  return out.compile<ListLoader>();
});

const listStorerOf: (element: Type) => ListStorer = perType((element) => {
  const out = new Emitter(["view", "at", "value", "length", "scope", "site"]);
  const place = new Place("view", "at");
  checkList(out, "length", "value", new Site("", "site"));
  if (element.hasGaps) out.line(`${out.call(clearBytes, place.both, `length * ${element.size}`)};`);
  storeList(out, element, "length", "value", place, new Site("", "site"), codecs);
  return out.compile<ListStorer>();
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

function arrayStorer(type: SequenceType): Storer {
  const store = listStorerOf(type.element);
  const whole = { type, split: type.size, gap: 0 };
  return (view, at, value, scope, site) => {
    if (isLive(value)) copyLive(value, view, at, whole, scope, site);
    else store(view, at, value, type.length, scope, site);
  };
}

export const storerOf: (type: Type) => Storer = perType((type): Storer => {
  if (type.kind === "chars") {
    return (view, at, value, _scope, site) => {
      clearBytes(view, at, type.size);
      storeChars(view, at, type.size, type.unitSize, value, site);
    };
  }
  if (type.kind === "array" && !type.nonTrivial) return arrayStorer(type);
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
  listStorerOf,
};

/** Emits the check and store of a whole value, into memory that may hold anything. */
export function storeValue(out: Emitter, type: Type, value: Code, place: Place, site: Site): void {
  if (isInlined(type)) clearGaps(out, type, place);
  codecs.store(out, type, value, place, site);
}

export const loadValue: Codecs["load"] = codecs.load;
