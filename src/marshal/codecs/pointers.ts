// The codec of pointers to data, to text and to functions.
import { liveTarget } from "../../abi/derived.ts";
import { describe, outOfRange, wrongType } from "../../abi/errors.ts";
import { fitsPointerTo, typePrint } from "../../abi/likeness.ts";
import { CHAR16, CHAR32, CSTRING, I8, STRING16, STRING32, VOID } from "../../abi/scalars.ts";
import {
  type FunctionType,
  isFlexible,
  isIncomplete,
  isRecord,
  type PointerType,
  type StringType,
  type Type,
} from "../../abi/types.ts";
import { ADDRESS, BYTE_LENGTH, PASSING, PRINTS, TYPE, tooShort } from "../../memory/addressable.ts";
import { asView } from "../../memory/buffers.ts";
import { asAddressable, type Source, sourceOf } from "../../memory/sources.ts";
import { type AddressableCode, misfitFinder } from "../callback-fit.ts";
import { type Code, type Emitter, type Place, quote, type Site } from "../emitter.ts";
import { followerOf, functionFollower, loadCodeAddress, loadHalves, regionBeingRead } from "../following.ts";
import type { Scope, UserFunction } from "../scope.ts";
import { withoutSentinel } from "../sentinels.ts";
import { stringAt, stringLength } from "../text.ts";
import type { Codec, Codecs } from "./codec.ts";
import { is64Bit, loadNumber, storeNumber } from "./integers.ts";

export type AddressType = PointerType | StringType | FunctionType;

/** Gives the address for any value but a bigint, or throws. */
type Resolver = (value: unknown, scope: Scope, site: string) => number;

/** Negative values are allowed because headers write `(void *)-1`. */
export function checkAddress(value: bigint, site: string): bigint {
  if (BigInt.asIntN(64, value) === value || BigInt.asUintN(64, value) === value) return value;
  throw outOfRange(site, "an address of 64 bits", value);
}

/** The fewest bytes that a buffer must have. A byte pointer takes an empty one, since it comes with a length. */
export function leastByteLength(target: Type): number {
  return target.size > 1 ? target.size : 0;
}

function checkFit(source: Source, value: unknown, target: Type, site: string): void {
  const type = source[TYPE];
  if (type !== undefined && type !== target && !fitsPointerTo(type, target))
    throw new TypeError(`${site} must point to ${target.name}, got a live ${type.name}. To cast it, use at().`);
  if (type === undefined && isRecord(target) && source[PRINTS]?.includes(typePrint(target)) === false)
    throw new TypeError(`${site} must point to ${target.name}, got ${describe(value)}. To cast it, use at().`);
}

/** The address of a source, or -1 for any other value. */
export function borrowData(value: unknown, target: Type, least: number, scope: Scope, site: string): number {
  const source = sourceOf(value, site);
  if (!source) return -1;
  if ((source[TYPE] ?? source[PRINTS]) !== undefined) checkFit(source, value, target, site);
  const size = source[BYTE_LENGTH]() ?? 0;
  if (size < least) throw tooShort(site, least, size, `for ${target.name}`);
  const address = source[ADDRESS](site);
  scope.borrow(value as object, address, site);
  return address;
}

/** Whether an array is one value of this type, and not a list of them. */
function isOneArray(type: Type): boolean {
  return type.kind === "pointer"
    ? type.copies && isOneArray(type.target())
    : type.kind === "array" || type.kind === "vector";
}

const TEXT_BY_UNIT: Record<number, StringType> = { 1: CSTRING, 2: STRING16, 4: STRING32 };

/** What C would write to a copy would be lost, so a pointer that is not const takes none. This says what it does take. */
function noCopyError(value: unknown, target: Type, site: string): TypeError {
  const { message } = wrongType(site, "a bigint address, a buffer, a ref or null", value);
  const isBytes = target.kind === "void" || target.size === 1;
  if (typeof value === "string" && isBytes)
    return new TypeError(
      `${message}. C may write to it, so pass new TextEncoder().encode(text + "\\0"), or declare the pointer const`,
    );
  if (!Array.isArray(value) || isIncomplete(target)) return new TypeError(message);
  return new TypeError(
    `${message}. C may write to it, so pass alloc(array(type, length), list), or declare the pointer const`,
  );
}

/** C may write to a `char *` argument or free a result, so only a const one `isAlone` and still takes a string. */
function dataResolver(type: PointerType, codecs: Codecs, isAlone: boolean): Resolver {
  const target = type.target();
  const least = leastByteLength(target);
  const isText = target.kind === "integer" && target.isCharacter && (type.copies || !isAlone);
  const hasValues = !isIncomplete(target) && !isFlexible(target);
  const copy: Resolver = (value, scope, site) => {
    if (isText && typeof value === "string") return scope.string(value, TEXT_BY_UNIT[target.size], site);
    if (target.kind === "void" && typeof value === "string" && (type.copies || scope.ownsCopies))
      return scope.string(value, CSTRING, site);
    const isArray = Array.isArray(value);
    const isCopied = type.copies || (scope.ownsCopies && (isArray || (isRecord(target) && typeof value === "object")));
    if (!hasValues || !isCopied) throw noCopyError(value, target, site);
    const count = isArray && !isOneArray(target) ? value.length : undefined;
    return scope.copy(target, value, count, codecs, site);
  };
  // Engines inline only a short function.
  return (value, scope, site) => {
    const borrowed = value === null ? 0 : borrowData(value, target, least, scope, site);
    return borrowed >= 0 ? borrowed : copy(value, scope, site);
  };
}

function hasTerminator(value: unknown, source: Source, unitSize: number, site: string): boolean {
  // A buffer of other units is more likely a mistake than text.
  const view = asAddressable(value) ? undefined : (asView(value, site) as Uint8Array);
  if (view) return view.BYTES_PER_ELEMENT === unitSize && view.lastIndexOf(0) >= 0;
  const units = Math.floor((source[BYTE_LENGTH]() ?? 0) / unitSize);
  return units === Number.POSITIVE_INFINITY || stringLength(source[ADDRESS](site), unitSize, units) < units;
}

function stringResolver(type: StringType): Resolver {
  const unit = type.unitSize === 1 ? I8 : type.unitSize === 2 ? CHAR16 : CHAR32;
  return (value, scope, site) => {
    if (typeof value === "string") return scope.string(value, type, site);
    if (value === null) return 0;
    const source = sourceOf(value, site);
    if (source === undefined) throw wrongType(site, "a string or null", value);
    if (!hasTerminator(value, source, type.unitSize, site)) {
      const { message } = wrongType(site, `a string, or ${type.unitSize}-byte units that end in NUL`, value);
      throw new TypeError(
        `${message}. If C is told the length, declare it const void * (for a module, with --declare)`,
      );
    }
    return borrowData(value, unit, 0, scope, site);
  };
}

function functionResolver(type: FunctionType): Resolver {
  const findMisfit = misfitFinder(type.signature);
  return (value, scope, site) => {
    if (value === null) return 0;
    const object = asAddressable(value);
    if (object && PASSING in object) {
      const misfit = findMisfit(object as AddressableCode, site);
      if (!misfit) return borrowData(value, VOID, 0, scope, site);
      // A C function that does not fit still serves as a plain one, which converts each value.
      if (typeof value !== "function")
        throw new TypeError(`${site} must be a callback ${misfit}. To cast it, pass its .pointer.`);
    }
    if (typeof value === "function") return scope.lend(type.signature, value as UserFunction, site);
    throw wrongType(site, "a function, a callback, a bigint address or null", value);
  };
}

/** An expression for the address, as a number, of a `value` that is not a bigint. */
export function resolveAddress(
  out: Emitter,
  type: AddressType,
  value: Code,
  scope: Code,
  site: Site,
  codecs: Codecs,
  isAlone: boolean,
): Code {
  if (type.kind === "pointer") return out.call(dataResolver(type, codecs, isAlone), value, scope, site.code);
  if (type.kind === "function") return out.call(functionResolver(type), value, scope, site.code);
  const other = out.call(stringResolver(type), value, scope, site.code);
  return `typeof ${value} === "string" ? ${scope}.string(${value}, ${out.constant(type)}, ${site.code}) : ${other}`;
}

/** An expression for the bigint `value`, checked. */
export function checkedAddress(out: Emitter, value: Code, site: Site): Code {
  return `${is64Bit(value, false)} ? ${value} : ${out.callSlow((value, site) => checkAddress(value as bigint, site), value, site)}`;
}

/** With `isAlone`, for an argument or a result. Without, for a pointer that lies in memory. */
export function storeAddress(
  out: Emitter,
  type: AddressType,
  value: Code,
  place: Place,
  site: Site,
  codecs: Codecs,
  isAlone = false,
): void {
  const plain = withoutSentinel(out, type, value);
  out.line(`if (typeof ${plain} === "bigint") ${place.set("BigUint64", checkedAddress(out, plain, site))}`);
  out.line("else {");
  out.line(storeNumber(place, out.temporary(resolveAddress(out, type, value, out.scope, site, codecs, isAlone))));
  out.line("}");
  if (!isAlone && out.takesScope) out.line(`${out.scope}.placed(${place.at});`);
}

export const addressCodec: Codec<AddressType> = {
  store: storeAddress,
  load(out, type, place: Place) {
    if (type.kind === "string") return out.call(stringAt, loadNumber(place), type.unitSize);
    const from = (): Code => `${out.call(regionBeingRead, place.view)}, ${place.at}`;
    if (type.kind === "function" && type.live)
      return out.call(functionFollower(type, type.live), loadCodeAddress(place), from(), quote("function"));
    const target = liveTarget(type);
    if (target) return out.call(followerOf(target), loadHalves(place), from());
    return `((${place.get("Int32")} | ${place.plus(4).get("Int32")}) === 0 ? null : ${place.get("BigUint64")})`;
  },
};
