// Checks, stores and loads integers and bools.
import { outOfRange, wrongType } from "../../abi/errors.ts";
import type { IntegerType, PlainType } from "../../abi/types.ts";
import { backend } from "../../backends/select.ts";
import { halves } from "../../backends/words.ts";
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

/** An expression for the slow, complete check of an integer of over 32 `bits`. */
export function checkedBigInt(out: Emitter, type: IntegerType, value: Code, site: Site, bits = type.size * 8): Code {
  const { signed } = type;
  if (signed === arrivesSigned(type, bits))
    return out.callSlow((value, site) => toBigInt(value, bits, signed, site), value, site);
  // What arrived as a negative number goes back as the same bits.
  const check = (value: unknown, site: string): bigint => {
    const isNegative = (typeof value === "number" || typeof value === "bigint") && value < 0;
    return BigInt.asUintN(bits, toBigInt(value, bits, isNegative, site));
  };
  return out.callSlow(check, value, site);
}

/** `asNumber` reads 64 bits as signed, so that `(size_t)-1` is a number too. */
export function arrivesSigned(type: IntegerType, bits = type.size * 8): boolean {
  return type.signed || (type.asNumber === true && bits === 64);
}

let isShowing = false;

/** Runs what prints values, where one that is no safe integer is shown as a bigint. */
export function showing<T>(show: () => T): T {
  const before = isShowing;
  isShowing = true;
  try {
    return show();
  } finally {
    isShowing = before;
  }
}

function unsafe(value: bigint): bigint {
  if (isShowing) return value;
  throw new RangeError(
    `C gave ${value} for an asNumber() type, which is no safe integer. ` +
      'To get a bigint, declare the function or read() the memory with the plain type, such as "size_t".',
  );
}

function numberFromHalves(low: number, high: number): number | bigint {
  if (high === low >> 31) return low;
  const number = high * TWO_32 + (low >>> 0);
  if (Number.isSafeInteger(number)) return number;
  return unsafe((BigInt(high) << 32n) + BigInt(low >>> 0));
}

/** For a signed bigint of 64 bits. */
export function numberFromWord(word: bigint): number | bigint {
  halves.setBigInt64(0, word, true);
  return numberFromHalves(halves.getInt32(0, true), halves.getInt32(4, true));
}

function safeNumber(value: bigint): number | bigint {
  if (Number.isSafeInteger(Number(value))) return Number(value);
  return unsafe(value);
}

/** An expression for the value of `type`, given one for a number. */
export function fromSmall(type: IntegerType, number: Code): Code {
  return type.big && !type.asNumber ? `BigInt(${number})` : number;
}

/** An expression for the value of `type`, given one for a bigint. */
export function fromBig(out: Emitter, type: IntegerType, bigint: Code): Code {
  return type.asNumber ? out.call(safeNumber, bigint) : bigint;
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
export function isSmall(type: IntegerType, value: Code): Code {
  const negative = arrivesSigned(type) ? ` || (${value} | 0) === ${value}` : "";
  return `typeof ${value} === "number" && (${value} >>> 0 === ${value}${negative})`;
}

/** The low `bits` bits of an int32, extended by sign or by zero. */
export function extend(value: Code, bits: number, signed: boolean): Code {
  if (bits === 32) return signed ? `(${value} | 0)` : `(${value} >>> 0)`;
  return signed ? `(${value} << ${32 - bits} >> ${32 - bits})` : `(${value} & ${2 ** bits - 1})`;
}

function checkBit(value: unknown, site: string): void {
  if (value !== 0 && value !== 1) throw wrongType(site, "a boolean, 0 or 1", value);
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
    out.line(`if (typeof ${value} !== "boolean") ${out.callSlow(checkBit, value, site)};`);
    return `(${value} ? 1 : 0)`;
  }
  const { signed } = type;
  const changes = (asSigned: boolean): Code => `${extend(value, bits, asSigned)} !== ${value}`;
  const isBad = `typeof ${value} !== "number" || ${changes(signed)}${bits === 32 ? ` && ${changes(!signed)}` : ""}`;
  const slow = (helper: typeof integerError | typeof toBigInt | typeof fromBigInt): Code =>
    out.callSlow((value, site) => helper(value, bits, signed, site), value, site);
  if (type.big || type.asNumber) return `(${out.temporary(`${isBad} ? Number(${slow(toBigInt)}) : ${value}`)} | 0)`;
  if (type.size === 4) return `(${out.temporary(`${isBad} ? ${slow(fromBigInt)} : ${value}`)} | 0)`;
  out.line(`if (${isBad}) throw ${slow(integerError)};`);
  return `(${value} | 0)`;
}

/** Stores an address, or any safe integer, as 64 bits. */
export function storeNumber(place: Place, value: Code): Code {
  return `${place.set("Int32", `${value} | 0`)} ${place.plus(4).set("Int32", `Math.floor(${value} / ${TWO_32}) | 0`)}`;
}

export function loadNumber(place: Place): Code {
  return `(${place.plus(4).get("Uint32")} * ${TWO_32} + ${place.get("Uint32")})`;
}

/** An expression for `value` as a checked bigint of 64 bits. */
export function checked64(out: Emitter, type: IntegerType, value: Code, site: Site): Code {
  return `${is64Bit(value, type.signed)} ? ${value} : ${checkedBigInt(out, type, value, site)}`;
}

function store64(out: Emitter, type: IntegerType, value: Code, place: Place, site: Site): void {
  const checked = checked64(out, type, value, site);
  const high = place.plus(4).set("Int32", `${value} < 0 ? -1 : 0`);
  out.line(`if (${isSmall(type, value)}) { ${place.set("Int32", value)} ${high} }`);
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
      const big = out.temporary(checkedBigInt(out, type, value, site));
      out.line(`${place.set("BigUint64", big)} ${place.plus(8).set("BigUint64", `${big} >> 64n`)}`);
    }
  },
  load(out, type, place) {
    if (type.size <= 4) return fromSmall(type, place.get(accessorOf(type)));
    if (type.size === 8 && type.asNumber)
      return out.call(numberFromHalves, place.get("Int32"), place.plus(4).get("Int32"));
    const high = place.plus(type.size - 8).get(type.signed ? "BigInt64" : "BigUint64");
    return type.size === 8 ? high : fromBig(out, type, `(${high} << 64n | ${place.get("BigUint64")})`);
  },
};

export const boolCodec: Codec<PlainType> = {
  store: (out, type, value, place, site) => out.line(place.set("Uint8", checkInt32(out, type, value, site))),
  load: (_out, _type, place) => `(${place.get("Uint8")} !== 0)`,
};
