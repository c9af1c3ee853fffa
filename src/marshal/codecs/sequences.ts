import { wrongType } from "../../abi/errors.ts";
import type { CharsType, SequenceType, Type } from "../../abi/types.ts";
import type { Code, Emitter, Place, Site } from "../emitter.ts";
import { storeLiveOr, storeObject } from "../live.ts";
import type { Codec, Codecs } from "./codec.ts";
import { loadChars, storeChars } from "./text.ts";

/** Longer sequences are handled by a loop. */
const UNROLLED = 4;

function lengthError(value: unknown, length: number, site: string): Error {
  const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
  if (!isList) return wrongType(site, `an array of length ${length}`, value);
  return new RangeError(`${site} must have ${length} elements, got ${(value as unknown[]).length}`);
}

function isListOf(length: number | Code, value: Code): Code {
  return `(Array.isArray(${value}) || ArrayBuffer.isView(${value})) && ${value}.length === ${length}`;
}

export function checkList(out: Emitter, length: Code, value: Code, site: Site): void {
  out.line(`if (!(${isListOf(length, value)})) throw ${out.call(lengthError, value, length, site.code)};`);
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
  const store = (index: number | Code, offset: number | Code): void =>
    inner.store(out, element, out.temporary(`${value}[${index}]`), place.plus(offset), site.element(index));
  if (typeof length === "number" && length <= UNROLLED) {
    for (let index = 0; index < length; index++) store(index, index * element.size);
    return;
  }
  const index = out.name();
  out.line(`for (let ${index} = 0; ${index} < ${length}; ${index}++) {`);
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
      test: isListOf(type.length, value),
      refuse: (value, site) => lengthError(value, type.length, site),
      store: () => storeList(out, type.element, type.length, value, place, site, inner),
    }),
  load: (out, { element, length }, place, inner) => loadList(out, element, length, place, inner),
};

export const complexCodec: Codec<SequenceType> = {
  store(out, type, value, place, site, inner) {
    const { element } = type;
    storeObject(out, type, value, place, site, "an object with re and im", () => {
      inner.store(out, element, out.temporary(`${value}.re`), place, site.field("re"));
      inner.store(out, element, out.temporary(`${value}.im`), place.plus(element.size), site.field("im"));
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
