import { describe, outOfRange, wrongType } from "../../abi/errors.ts";
import { fitsPointerTo, typePrint } from "../../abi/likeness.ts";
import { CHAR16, CHAR32, CSTRING, I8, STRING16, STRING32, VOID } from "../../abi/scalars.ts";
import {
  type FunctionType,
  isFlexible,
  isIncomplete,
  isRecord,
  liveTarget,
  type PointerType,
  type StringType,
  type Type,
} from "../../abi/types.ts";
import {
  ADDRESS,
  type Addressable,
  asAddressable,
  BYTE_LENGTH,
  PRINTS,
  TYPE,
  tooShort,
} from "../../memory/addressable.ts";
import { addressOfView, asView } from "../../memory/buffers.ts";
import { type AddressableCode, misfitFinder, PASSING } from "../callback-fit.ts";
import type { Code, Emitter, Place, Site } from "../emitter.ts";
import type { Scope, UserFunction } from "../scope.ts";
import { followerOf, loadHalves, sourceOf } from "../source.ts";
import type { Codec, Codecs } from "./codec.ts";
import { is64Bit, loadNumber, storeNumber } from "./integers.ts";
import { stringAt, stringLength } from "./text.ts";

export type AddressType = PointerType | StringType | FunctionType;

/** Gives the address for any value but a bigint, or throws. */
type Resolver = (value: unknown, scope: Scope, site: string) => number;

/** Negative values are allowed because headers write `(void *)-1`. */
export function checkAddress(value: bigint, site: string): bigint {
  if (value >= -(2n ** 63n) && value < 2n ** 64n) return value;
  throw outOfRange(site, "an address of 64 bits", value);
}

/** The fewest bytes that a buffer must have. A byte pointer takes an empty one, since it comes with a length. */
export function leastByteLength(target: Type): number {
  return target.size > 1 ? target.size : 0;
}

/** The address of a buffer or of one of our objects, or -1 for anything else. */
export function borrowData(value: unknown, target: Type, least: number, scope: Scope, site: string): number {
  const object = asAddressable(value);
  if (object) {
    const type = object[TYPE];
    if (type !== undefined && type !== target && !fitsPointerTo(type, target))
      throw new TypeError(`${site} must point to ${target.name}, got a live ${type.name}. To cast it, use at().`);
    if (type === undefined && isRecord(target) && object[PRINTS]?.includes(typePrint(target)) === false)
      throw new TypeError(`${site} must point to ${target.name}, got ${describe(value)}. To cast it, use at().`);
    const size = object[BYTE_LENGTH]() ?? 0;
    if (size < least) throw tooShort(site, least, size, `for ${target.name}`);
    const address = object[ADDRESS](site);
    // Of memory whose end only C knows, no other address can be taken to be a part.
    scope.borrow(value as object, address, size === Number.POSITIVE_INFINITY ? 0 : size, site);
    return address;
  }
  const view = asView(value, site);
  if (view === undefined) return -1;
  const size = view.byteLength;
  if (size < least) throw tooShort(site, least, size, `for ${target.name}`);
  const address = addressOfView(view);
  scope.borrow(view, address, size, site);
  return address;
}

/** Whether an array is one value of this type, and not a list of them. */
function isOneArray(type: Type): boolean {
  return type.kind === "pointer"
    ? type.copies && isOneArray(type.target())
    : type.kind === "array" || type.kind === "vector";
}

const TEXT_BY_UNIT: Record<number, StringType> = { 1: CSTRING, 2: STRING16, 4: STRING32 };

/** C may write to a `char *` argument or free a result, so only a const one `isAlone` and still takes a string. */
function dataResolver(type: PointerType, codecs: Codecs, isAlone: boolean): Resolver {
  const target = type.target();
  const least = leastByteLength(target);
  const isText = target.kind === "integer" && target.isCharacter && (type.copies || !isAlone);
  const hasValues = !isIncomplete(target) && !isFlexible(target);
  return (value, scope, site) => {
    if (value === null) return 0;
    const borrowed = borrowData(value, target, least, scope, site);
    if (borrowed >= 0) return borrowed;
    if (isText && typeof value === "string") return scope.string(value, TEXT_BY_UNIT[target.size], site);
    const isArray = Array.isArray(value);
    const isCopied = type.copies || (scope.ownsCopies && (isArray || (isRecord(target) && typeof value === "object")));
    if (!hasValues || !isCopied) throw wrongType(site, "a bigint address, a buffer, a ref or null", value);
    const count = isArray && !isOneArray(target) ? value.length : undefined;
    return scope.copy(target, value, count, codecs, site);
  };
}

function hasTerminator(value: ArrayBufferView | Addressable, unitSize: number, site: string): boolean {
  if (ArrayBuffer.isView(value)) {
    const units = value as Uint8Array;
    return units.BYTES_PER_ELEMENT === unitSize && units.lastIndexOf(0) >= 0;
  }
  const units = Math.floor((value[BYTE_LENGTH]() ?? 0) / unitSize);
  return units === Number.POSITIVE_INFINITY || stringLength(value[ADDRESS](site), unitSize, units) < units;
}

function stringResolver(type: StringType): Resolver {
  const unit = type.unitSize === 1 ? I8 : type.unitSize === 2 ? CHAR16 : CHAR32;
  return (value, scope, site) => {
    if (typeof value === "string") return scope.string(value, type, site);
    if (value === null) return 0;
    const memory = asAddressable(value) ?? asView(value, site);
    if (memory === undefined) throw wrongType(site, "a string or null", value);
    if (!hasTerminator(memory, type.unitSize, site))
      throw wrongType(site, `a string, or ${type.unitSize}-byte units that end in NUL`, value);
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
  out.line(`if (typeof ${value} === "bigint") ${place.set("BigUint64", checkedAddress(out, value, site))}`);
  out.line("else {");
  out.line(storeNumber(place, out.temporary(resolveAddress(out, type, value, out.scope, site, codecs, isAlone))));
  out.line("}");
  if (!isAlone && out.takesScope) out.line(`${out.scope}.placed(${place.at});`);
}

export const addressCodec: Codec<AddressType> = {
  store: storeAddress,
  load(out, type, place: Place) {
    if (type.kind === "string") return out.call(stringAt, loadNumber(place), type.unitSize);
    const target = liveTarget(type);
    if (target) return out.call(followerOf(target), loadHalves(place), out.call(sourceOf, place.view), place.at);
    return `((${place.get("Int32")} | ${place.plus(4).get("Int32")}) === 0 ? null : ${place.get("BigUint64")})`;
  },
};
