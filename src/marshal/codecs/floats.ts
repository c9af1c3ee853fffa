// The codec of floating-point numbers.
import { outOfRange, wrongType } from "../../abi/errors.ts";
import type { FloatType } from "../../abi/types.ts";
import type { Code, Emitter, Site } from "../emitter.ts";
import type { Codec } from "./codec.ts";
import { FLOAT_FORMATS } from "./float-formats.ts";

/** The least magnitude that would round to infinity. */
const OVERFLOW: Partial<Record<FloatType["bits"], number>> = { 16: 65520, 32: 2 ** 128 - 2 ** 103 };

function notANumber(value: unknown, site: string): TypeError {
  return wrongType(site, "a number", value);
}

function checkLarge(value: unknown, bits: number, site: string): void {
  if (typeof value !== "number") throw notANumber(value, site);
  if (Number.isFinite(value)) throw outOfRange(site, `within the range of f${bits}`, value);
}

/** Rounding is what a narrower float is for, but a finite number must not become infinite. */
export function checkFloat(out: Emitter, { bits }: FloatType, value: Code, site: Site): Code {
  const limit = OVERFLOW[bits];
  if (limit)
    out.line(
      `if (typeof ${value} !== "number" || ${value} >= ${limit} || ${value} <= ${-limit}) ${out.callSlow((value, site) => checkLarge(value, bits, site), value, site)};`,
    );
  else out.line(`if (typeof ${value} !== "number") throw ${out.callSlow(notANumber, value, site)};`);
  return value;
}

export const floatCodec: Codec<FloatType> = {
  store(out, type, value, place, site) {
    const checked = checkFloat(out, type, value, site);
    const { bits } = type;
    if (bits === 32 || bits === 64) out.line(place.set(`Float${bits}`, checked));
    else out.line(`${out.call(FLOAT_FORMATS[bits].store, place.both, checked)};`);
  },
  load: (out, { bits }, place) =>
    bits === 32 || bits === 64 ? place.get(`Float${bits}`) : out.call(FLOAT_FORMATS[bits].load, place.both),
};
