import { wrongType } from "../abi/errors.ts";
import type { CharsType, SequenceType, Type } from "../abi/types.ts";
import type { Codec, Codecs } from "./codec.ts";
import { type Code, type Emitter, type Place, quote, type Site } from "./emitter.ts";
import { storeLiveOr } from "./live.ts";
import { loadChars, storeChars } from "./text.ts";

/** Longer sequences are handled by a loop. */
const UNROLLED = 4;

function lengthError(value: unknown, length: number, site: string): Error {
  const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
  if (!isList) return wrongType(site, `an array of length ${length}`, value);
  return new RangeError(`${site} must have ${length} elements, got ${(value as unknown[]).length}`);
}

export function checkIsObject(out: Emitter, value: Code, expected: string, site: Site): void {
  const error = out.call(wrongType, site.code, quote(expected), value);
  out.line(`if (typeof ${value} !== "object" || ${value} === null) throw ${error};`);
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
  const isList = `Array.isArray(${value}) || ArrayBuffer.isView(${value})`;
  out.line(
    `if (!(${isList}) || ${value}.length !== ${length}) throw ${out.call(lengthError, value, length, site.code)};`,
  );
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
    storeLiveOr(out, type, value, place, site, () =>
      storeList(out, type.element, type.length, value, place, site, inner),
    ),
  load: (out, { element, length }, place, inner) => loadList(out, element, length, place, inner),
};

export const complexCodec: Codec<SequenceType> = {
  store(out, type, value, place, site, inner) {
    const { element } = type;
    checkIsObject(out, value, "an object with re and im", site);
    storeLiveOr(out, type, value, place, site, () => {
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
