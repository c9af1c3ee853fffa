import { wrongType } from "../abi/errors.ts";
import type { PlainType, SequenceType } from "../abi/types.ts";
import type { Codec } from "./codec.ts";
import { type Code, type Emitter, quote, type Site } from "./emitter.ts";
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

/** Arrays and vectors. */
export const listCodec: Codec<SequenceType> = {
  store(out, { element, length }, value, place, site, inner) {
    const isList = `Array.isArray(${value}) || ArrayBuffer.isView(${value})`;
    out.line(
      `if (!(${isList}) || ${value}.length !== ${length}) throw ${out.call(lengthError, value, length, site.code)};`,
    );
    if (length <= UNROLLED) {
      for (let index = 0; index < length; index++) {
        inner.store(
          out,
          element,
          out.temporary(`${value}[${index}]`),
          place.plus(index * element.size),
          site.element(index),
        );
      }
      return;
    }
    const index = out.name();
    out.line(`for (let ${index} = 0; ${index} < ${length}; ${index}++) {`);
    inner.store(
      out,
      element,
      out.temporary(`${value}[${index}]`),
      place.plus(`${index} * ${element.size}`),
      site.element(index),
    );
    out.line("}");
  },
  load(out, { element, length }, place, inner) {
    if (length <= UNROLLED) {
      return `[${Array.from({ length }, (_, index) => inner.load(out, element, place.plus(index * element.size)))}]`;
    }
    const [list, index] = [out.name(), out.name()];
    const item = inner.load(out, element, place.plus(`${index} * ${element.size}`));
    const fill = `for (let ${index} = 0; ${index} < ${length}; ${index}++) ${list}[${index}] = ${item};`;
    return `((${list}) => { ${fill} return ${list}; })([])`;
  },
};

export const complexCodec: Codec<SequenceType> = {
  store(out, { element }, value, place, site, inner) {
    checkIsObject(out, value, "an object with re and im", site);
    inner.store(out, element, out.temporary(`${value}.re`), place, site.field("re"));
    inner.store(out, element, out.temporary(`${value}.im`), place.plus(element.size), site.field("im"));
  },
  load: (out, { element }, place, inner) =>
    `({ re: ${inner.load(out, element, place)}, im: ${inner.load(out, element, place.plus(element.size))} })`,
};

export const charsCodec: Codec<PlainType> = {
  store: (out, { size }, value, place, site) =>
    out.line(`${out.call(storeChars, place.both, size, value, site.code)};`),
  load: (out, { size }, place) => out.call(loadChars, place.both, size),
};
