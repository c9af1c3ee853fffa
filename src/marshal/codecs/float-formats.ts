// The float formats that DataView cannot read on every runtime: half, 80-bit extended and quadruple.

interface Format {
  readonly exponentBits: number;
  readonly fractionBits: number;
}

const HALF: Format = { exponentBits: 5, fractionBits: 10 };
const DOUBLE: Format = { exponentBits: 11, fractionBits: 52 };
/** Without its explicit integer bit. */
const EXTENDED: Format = { exponentBits: 15, fractionBits: 63 };
const QUADRUPLE: Format = { exponentBits: 15, fractionBits: 112 };

const scratch = new DataView(new ArrayBuffer(8));

function ones(count: number): bigint {
  return (1n << BigInt(count)) - 1n;
}

/** Drops `count` low bits, rounding to nearest and ties to even. */
function dropBits(value: bigint, count: number): bigint {
  if (count <= 0) return value << BigInt(-count);
  const odd = (value >> BigInt(count)) & 1n;
  return (value + ones(count - 1) + odd) >> BigInt(count);
}

function convertMagnitude(magnitude: bigint, from: Format, to: Format): bigint {
  const infinity = ones(to.exponentBits) << BigInt(to.fractionBits);
  const exponent = Number(magnitude >> BigInt(from.fractionBits));
  const fraction = magnitude & ones(from.fractionBits);
  if (exponent === 2 ** from.exponentBits - 1)
    return fraction === 0n ? infinity : infinity | (1n << BigInt(to.fractionBits - 1));
  if (magnitude === 0n) return 0n;

  const significand = exponent === 0 ? fraction : fraction | (1n << BigInt(from.fractionBits));
  // The exponent, in the new bias, of the significand's lowest bit and then of its highest.
  const lowest = Math.max(exponent, 1) - from.fractionBits - 2 ** (from.exponentBits - 1) + 2 ** (to.exponentBits - 1);
  const highest = Math.max(lowest + significand.toString(2).length - 1, 1);
  // Adding the leading bit to the exponent field also handles subnormals and a carry from rounding.
  const result =
    (BigInt(highest - 1) << BigInt(to.fractionBits)) + dropBits(significand, highest - to.fractionBits - lowest);
  return result < infinity ? result : infinity;
}

function convert(bits: bigint, from: Format, to: Format): bigint {
  const width = from.exponentBits + from.fractionBits;
  const sign = (bits >> BigInt(width)) << BigInt(to.exponentBits + to.fractionBits);
  return sign | convertMagnitude(bits & ones(width), from, to);
}

function fromNumber(value: number, format: Format): bigint {
  scratch.setFloat64(0, value);
  return convert(scratch.getBigUint64(0), DOUBLE, format);
}

function toNumber(bits: bigint, format: Format): number {
  scratch.setBigUint64(0, convert(bits, format, DOUBLE));
  return scratch.getFloat64(0);
}

/** `Math.f16round`, which Node 22 lacks. */
export const roundToHalf = (value: number): number => toNumber(fromNumber(value, HALF), HALF);

export interface FloatAccess {
  store(view: DataView, at: number, value: number): void;
  load(view: DataView, at: number): number;
}

export const FLOAT_FORMATS: Record<16 | 80 | 128, FloatAccess> = {
  16: {
    store: (view, at, value) => view.setUint16(at, Number(fromNumber(value, HALF)), true),
    load: (view, at) => toNumber(BigInt(view.getUint16(at, true)), HALF),
  },
  80: {
    store(view, at, value) {
      const bits = fromNumber(value, EXTENDED);
      // No double is subnormal in this format, so only zero lacks the integer bit.
      view.setBigUint64(at, (bits & ones(63)) | (value === 0 ? 0n : 1n << 63n), true);
      view.setBigUint64(at + 8, bits >> 63n, true);
    },
    load: (view, at) =>
      toNumber((BigInt(view.getUint16(at + 8, true)) << 63n) | (view.getBigUint64(at, true) & ones(63)), EXTENDED),
  },
  128: {
    store(view, at, value) {
      const bits = fromNumber(value, QUADRUPLE);
      view.setBigUint64(at, bits, true);
      view.setBigUint64(at + 8, bits >> 64n, true);
    },
    load: (view, at) => toNumber((view.getBigUint64(at + 8, true) << 64n) | view.getBigUint64(at, true), QUADRUPLE),
  },
};
