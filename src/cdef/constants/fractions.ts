// Fractions rounded to a floating-point type, since a JavaScript number cannot stand for a long double.
import type { FloatType, Type } from "../../abi/types.ts";

/** The denominator is positive. */
export type Fraction = readonly [numerator: bigint, denominator: bigint];

export interface Precision {
  readonly size: number;
  /** In bits, as `FLT_MANT_DIG`. */
  readonly digits: number;
  /** As `FLT_MAX_EXP`. */
  readonly mostExponent: number;
}

const FORMATS = { 16: [11, 16], 32: [24, 128], 64: [53, 1024], 80: [64, 16384], 128: [113, 16384] };

export const DOUBLE: Precision = { size: 8, digits: 53, mostExponent: 1024 };

export function precisionOf(type: Type | undefined): Precision {
  const { size, bits } = type as FloatType;
  return { size, digits: FORMATS[bits][0], mostExponent: FORMATS[bits][1] };
}

export function timesPowerOfTwo([top, bottom]: Fraction, exponent: number): Fraction {
  return exponent < 0 ? [top, bottom << BigInt(-exponent)] : [top << BigInt(exponent), bottom];
}

function bitLength(value: bigint): number {
  const hex = value.toString(16);
  return (hex.length - 1) * 4 + 32 - Math.clz32(Number.parseInt(hex[0], 16));
}

/** The nearest `mantissa * 2 ** exponent` that the type has, with ties to even. Undefined if it is too large. */
export function nearest(
  [top, bottom]: Fraction,
  { digits, mostExponent }: Precision,
): [mantissa: bigint, exponent: number] | undefined {
  if (top === 0n) return [0n, 0];
  const size: Fraction = [top < 0n ? -top : top, bottom];
  const guess = bitLength(size[0]) - bitLength(bottom);
  const [scaled, unit] = timesPowerOfTwo(size, -guess);
  const exponent = Math.max(guess + Number(scaled >= unit), 3 - mostExponent) - digits;
  const [dividend, divisor] = timesPowerOfTwo(size, -exponent);
  const [whole, twiceRest] = [dividend / divisor, 2n * (dividend % divisor)];
  const mantissa = whole + BigInt(twiceRest > divisor || (twiceRest === divisor && whole % 2n === 1n));
  return bitLength(mantissa) + exponent > mostExponent ? undefined : [top < 0n ? -mantissa : mantissa, exponent];
}

export function toNumber(fraction: Fraction): number {
  const [mantissa, exponent] = nearest(fraction, DOUBLE) ?? [1n, Number.POSITIVE_INFINITY];
  return (fraction[0] < 0n ? -1 : 1) * Math.abs(Number(mantissa)) * 2 ** exponent;
}

export const ON_FRACTIONS: Readonly<Record<string, (a: Fraction, b: Fraction) => Fraction>> = {
  "+": ([a, b], [c, d]) => [a * d + c * b, b * d],
  "-": ([a, b], [c, d]) => [a * d - c * b, b * d],
  "*": ([a, b], [c, d]) => [a * c, b * d],
  "/": ([a, b], [c, d]) => (c < 0n ? [-a * d, -b * c] : [a * d, b * c]),
};
