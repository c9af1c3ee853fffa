// The codecs of arrays, vectors, complex numbers and text that lies inline.
import { wrongType } from "../../abi/errors.ts";
import type { CharsType, SequenceType, Type } from "../../abi/types.ts";
import type { Code, Emitter, Place, Site } from "../emitter.ts";
import { storeLiveOr, storeObject } from "../live-copies.ts";
import { fieldsOf } from "../parts.ts";
import { loadChars, storeChars } from "../text.ts";
import type { Codec, Codecs } from "./codec.ts";
import { storeField } from "./fields.ts";
import { unlessLeftOut } from "./partial.ts";

/** Longer sequences are handled by a loop. */
const UNROLLED = 4;

function lengthError(value: unknown, length: number, isPartial: boolean, site: string): Error {
  const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
  const count = `${isPartial ? "at most " : ""}${length} elements`;
  if (!isList) return wrongType(site, `an array of ${isPartial ? count : `length ${length}`}`, value);
  return new RangeError(`${site} must have ${count}, got ${(value as unknown[]).length}`);
}

function isListOf(length: number | Code, value: Code, { isPartial }: Codecs): Code {
  return `(Array.isArray(${value}) || ArrayBuffer.isView(${value})) && ${value}.length ${isPartial ? "<=" : "==="} ${length}`;
}

export function checkList(out: Emitter, length: Code, value: Code, site: Site, inner: Codecs): void {
  const error = out.call(lengthError, value, length, `${inner.isPartial}`, site.code);
  out.line(`if (!(${isListOf(length, value, inner)})) throw ${error};`);
}

/** `length` is code where it is known only at run time. */
export function storeList(
  out: Emitter,
  element: Type,
  length: number | Code,
  value: Code,
  place: Place,
  site: Site,
  inner: Codecs,
): void {
  function store(index: number | Code, offset: number | Code): void {
    const [item, itemSite] = [out.temporary(`${value}[${index}]`), site.element(index)];
    unlessLeftOut(out, element, item, itemSite, inner, () =>
      inner.store(out, element, item, place.plus(offset), itemSite),
    );
  }
  if (typeof length === "number" && length <= UNROLLED) {
    for (let index = 0; index < length; index++) store(index, index * element.size);
    return;
  }
  const index = out.name();
  const count = inner.isPartial ? out.temporary(`Math.min(${value}.length, ${length})`) : length;
  out.line(`for (let ${index} = 0; ${index} < ${count}; ${index}++) {`);
  store(index, `${index} * ${element.size}`);
  out.line("}");
}

export function loadList(out: Emitter, element: Type, length: number | Code, place: Place, inner: Codecs): Code {
  if (typeof length === "number" && length <= UNROLLED) {
    return `[${Array.from({ length }, (_, index) => inner.load(out, element, place.plus(index * element.size)))}]`;
  }
  const [list, index] = [out.name(), out.name()];
  const item = inner.load(out, element, place.plus(`${index} * ${element.size}`));
  const fill = `for (let ${index} = 0; ${index} < ${length}; ${index}++) ${list}[${index}] = ${item};`;
  return `((${list}) => { ${fill} return ${list}; })([])`;
}

/** Arrays and vectors. */
export const listCodec: Codec<SequenceType> = {
  store: (out, type, value, place, site, inner) =>
    storeLiveOr(out, type, value, place, site, {
      test: isListOf(type.length, value, inner),
      refuse: (value, site) => lengthError(value, type.length, inner.isPartial, site),
      store: () => storeList(out, type.element, type.length, value, place, site, inner),
    }),
  load: (out, { element, length }, place, inner) => loadList(out, element, length, place, inner),
};

export const complexCodec: Codec<SequenceType> = {
  store(out, type, value, place, site, inner) {
    storeObject(out, type, value, place, site, "an object with re and im", () => {
      for (const part of fieldsOf(type)) storeField(out, part, value, place, site, inner);
    });
  },
  load: (out, { element }, place, inner) =>
    `({ re: ${inner.load(out, element, place)}, im: ${inner.load(out, element, place.plus(element.size))} })`,
};

export const charsCodec: Codec<CharsType> = {
  store: (out, { size, unitSize }, value, place, site) =>
    out.line(`${out.call(storeChars, place.both, size, unitSize, value, site.code)};`),
  load: (out, { size, unitSize }, place) => out.call(loadChars, place.both, size, unitSize),
};
