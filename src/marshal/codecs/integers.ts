import { outOfRange, wrongType } from "../../abi/errors.ts";
import type { IntegerType, PlainType } from "../../abi/types.ts";
import { backend } from "../../backends/select.ts";
import type { Code, Emitter, Place, Site } from "../emitter.ts";
import type { Codec } from "./codec.ts";

const TWO_32 = 2 ** 32;

/** 32-bit types take either sign's range, because `1 << 31` is negative in JavaScript. */
function rangeOf(bits: number, signed: boolean): [bigint, bigint] {
  const half = 1n << BigInt(bits - 1);
  return [signed || bits === 32 ? -half : 0n, (signed && bits !== 32 ? half : 2n * half) - 1n];
}

function integerError(value: unknown, bits: number, signed: boolean, site: string): Error {
  const [min, max] = rangeOf(bits, signed);
  return (typeof value === "number" ? outOfRange : wrongType)(site, `an integer from ${min} to ${max}`, value);
}

/** Headers give flags for an `int` as `1L << 2`, which is a bigint. */
function fromBigInt(value: unknown, bits: number, signed: boolean, site: string): number {
  if (typeof value !== "bigint") throw integerError(value, bits, signed, site);
  return Number(toBigInt(value, bits, signed, site));
}

/** The slow, complete check for a type that takes a bigint or a safe integer. */
export function toBigInt(value: unknown, bits: number, signed: boolean, site: string): bigint {
  if (typeof value !== "bigint" && !Number.isSafeInteger(value)) {
    throw (typeof value === "number" ? outOfRange : wrongType)(site, "a bigint or a safe integer", value);
  }
  const big = BigInt(value as bigint | number);
  if ((signed ? BigInt.asIntN(bits, big) : BigInt.asUintN(bits, big)) === big) return big;
  const [min, max] = rangeOf(bits, signed);
  if (big >= min && big <= max) return big;
  throw outOfRange(site, `an integer from ${min} to ${max}`, value);
}

/** Whether `value` is a bigint of 64 bits. */
export function is64Bit(value: Code, signed: boolean): Code {
  const [min, max] = rangeOf(64, signed);
  const fits = backend.comparesBigIntsFast
    ? `${value} >= ${min}n && ${value} <= ${max}n`
    : `BigInt.as${signed ? "Int" : "Uint"}N(64, ${value}) === ${value}`;
  return `typeof ${value} === "bigint" && ${fits}`;
}

/** Whether `value` is a number that needs no bigint on its way to a 64-bit type. */
export function isSmallUnsigned(value: Code): Code {
  return `typeof ${value} === "number" && ${value} >>> 0 === ${value}`;
}

/** The low `bits` bits of an int32, extended by sign or by zero. */
export function extend(value: Code, bits: number, signed: boolean): Code {
  if (bits === 32) return signed ? `(${value} | 0)` : `(${value} >>> 0)`;
  return signed ? `(${value} << ${32 - bits} >> ${32 - bits})` : `(${value} & ${2 ** bits - 1})`;
}

/** Checks a bool, or an integer of up to 32 `bits`, and gives it as an int32. */
export function checkInt32(
  out: Emitter,
  type: IntegerType | PlainType,
  value: Code,
  site: Site,
  bits = type.size * 8,
): Code {
  if (type.kind !== "integer") {
    out.line(`if (typeof ${value} !== "boolean") throw ${out.call(wrongType, site.code, '"a boolean"', value)};`);
    return `(${value} ? 1 : 0)`;
  }
  const { signed } = type;
  const changes = (asSigned: boolean): Code => `${extend(value, bits, asSigned)} !== ${value}`;
  const isBad = `typeof ${value} !== "number" || ${changes(signed)}${bits === 32 ? ` && ${changes(!signed)}` : ""}`;
  const slow = (helper: typeof integerError | typeof toBigInt | typeof fromBigInt): Code =>
    out.callSlow((value, site) => helper(value, bits, signed, site), value, site);
  if (type.big) return `(${out.temporary(`${isBad} ? Number(${slow(toBigInt)}) : ${value}`)} | 0)`;
  if (type.size === 4) return `(${out.temporary(`${isBad} ? ${slow(fromBigInt)} : ${value}`)} | 0)`;
  out.line(`if (${isBad}) throw ${slow(integerError)};`);
  return `(${value} | 0)`;
}

/** Stores an address, or any safe integer that is not negative, as 64 bits. */
export function storeNumber(place: Place, value: Code): Code {
  return `${place.set("Int32", `${value} | 0`)} ${place.plus(4).set("Int32", `(${value} / ${TWO_32}) | 0`)}`;
}

export function loadNumber(place: Place): Code {
  return `(${place.plus(4).get("Uint32")} * ${TWO_32} + ${place.get("Uint32")})`;
}

/** An expression for `value` as a checked bigint of 64 bits. */
export function checked64(out: Emitter, { signed }: IntegerType, value: Code, site: Site): Code {
  return `${is64Bit(value, signed)} ? ${value} : ${out.callSlow((value, site) => toBigInt(value, 64, signed, site), value, site)}`;
}

function store64(out: Emitter, type: IntegerType, value: Code, place: Place, site: Site): void {
  const checked = checked64(out, type, value, site);
  out.line(`if (${isSmallUnsigned(value)}) { ${place.set("Int32", value)} ${place.plus(4).set("Int32", "0")} }`);
  out.line(`else ${place.set("BigUint64", checked)}`);
}

function accessorOf({ size, signed }: IntegerType) {
  return `${signed ? "Int" : "Uint"}${(size * 8) as 8 | 16 | 32}` as const;
}

export const integerCodec: Codec<IntegerType> = {
  store(out, type, value, place, site) {
    if (type.size <= 4) {
      out.line(place.set(accessorOf(type), checkInt32(out, type, value, site)));
    } else if (type.size === 8) {
      store64(out, type, value, place, site);
    } else {
      const big = out.temporary(out.call(toBigInt, value, 128, `${type.signed}`, site.code));
      out.line(`${place.set("BigUint64", big)} ${place.plus(8).set("BigUint64", `${big} >> 64n`)}`);
    }
  },
  load(_out, type, place) {
    if (type.size <= 4) return type.big ? `BigInt(${place.get(accessorOf(type))})` : place.get(accessorOf(type));
    const high = place.plus(type.size - 8).get(type.signed ? "BigInt64" : "BigUint64");
    return type.size === 8 ? high : `(${high} << 64n | ${place.get("BigUint64")})`;
  },
};

export const boolCodec: Codec<PlainType> = {
  store: (out, type, value, place, site) => out.line(place.set("Uint8", checkInt32(out, type, value, site))),
  load: (_out, _type, place) => `(${place.get("Uint8")} !== 0)`,
};
