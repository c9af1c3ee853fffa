import { outOfRange, wrongType } from "../abi/errors.ts";
import { MAX_POINTER_CHAIN } from "../abi/limits.ts";
import type { FunctionType, PointerType, StringType, Type } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { ADDRESS, Addressable, BYTE_LENGTH, tooShort } from "../memory/addressable.ts";
import { addressOfView, asView } from "../memory/buffers.ts";
import { AddressableCode, fitChecker } from "./callback-fit.ts";
import type { Codec, Codecs, Storer } from "./codec.ts";
import type { Code, Emitter, Place, Site } from "./emitter.ts";
import { is64Bit, loadNumber, storeNumber } from "./integers.ts";
import type { Scope, UserFunction } from "./scope.ts";
import { readWideString, stringLength } from "./text.ts";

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

/** The address of a buffer, ref or callback, or -1 for anything else. */
export function borrowData(value: unknown, target: Type, least: number, scope: Scope, site: string): number {
  if (value instanceof Addressable) {
    const size = value[BYTE_LENGTH]() ?? 0;
    if (size < least) throw tooShort(site, least, size, `for ${target.name}`);
    const address = value[ADDRESS](site);
    scope.borrow(value, address, size, site);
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

/** How many copies are being made, one within another, and where the first began. */
const chain = { length: 0, site: "" };

/** Stops a cyclic value before it overflows the stack. */
function countingChain(store: Storer): Storer {
  return (view, offset, value, scope, site) => {
    if (chain.length === 0) chain.site = site;
    if (chain.length === MAX_POINTER_CHAIN) {
      throw new RangeError(
        `${chain.site} must lead through at most ${MAX_POINTER_CHAIN} pointers, got a cycle or a longer chain. Link refs instead.`,
      );
    }
    chain.length++;
    try {
      store(view, offset, value, scope, site);
    } finally {
      chain.length--;
    }
  };
}

function dataResolver(type: PointerType, codecs: Codecs): Resolver {
  const target = type.target();
  const least = leastByteLength(target);
  const copies = type.copies && target.kind !== "void" && target.kind !== "opaque";
  let store: Storer | undefined;
  return (value, scope, site) => {
    if (value === null) return 0;
    const borrowed = borrowData(value, target, least, scope, site);
    if (borrowed >= 0) return borrowed;
    if (!copies) throw wrongType(site, "a bigint address, a buffer, a ref or null", value);
    const { view, offset, address } = scope.arena.allocate(target.size, target.align);
    // Compiled late, since the target may be the struct that holds this pointer.
    store ??= target.hasPointers ? countingChain(codecs.storerOf(target)) : codecs.storerOf(target);
    store(view, offset, value, scope, site);
    return scope.keep(address, target.size, target.align, site);
  };
}

function hasTerminator(value: ArrayBufferView | Addressable, unitSize: number, site: string): boolean {
  if (value instanceof Addressable) {
    const units = Math.floor((value[BYTE_LENGTH]() ?? 0) / unitSize);
    return stringLength(value[ADDRESS](site), unitSize, units) < units;
  }
  const units = value as Uint8Array;
  return units.BYTES_PER_ELEMENT === unitSize && units.lastIndexOf(0) >= 0;
}

function stringResolver(type: StringType): Resolver {
  return (value, scope, site) => {
    if (typeof value === "string") return scope.string(value, type, site);
    if (value === null) return 0;
    const memory = value instanceof Addressable ? value : asView(value, site);
    if (memory === undefined) throw wrongType(site, "a string or null", value);
    if (!hasTerminator(memory, type.unitSize, site))
      throw wrongType(site, `a string, or ${type.unitSize}-byte units that end in NUL`, value);
    return borrowData(memory, type, 0, scope, site);
  };
}

function functionResolver(type: FunctionType): Resolver {
  const checkFit = fitChecker(type.signature);
  return (value, scope, site) => {
    if (value === null) return 0;
    if (typeof value === "function") return scope.lend(type.signature, value as UserFunction, site);
    if (!(value instanceof AddressableCode))
      throw wrongType(site, "a function, a callback, a bigint address or null", value);
    checkFit(value, site);
    return borrowData(value, type, 0, scope, site);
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
): Code {
  if (type.kind === "pointer") return out.call(dataResolver(type, codecs), value, scope, site.code);
  if (type.kind === "function") return out.call(functionResolver(type), value, scope, site.code);
  const other = out.call(stringResolver(type), value, scope, site.code);
  return `typeof ${value} === "string" ? ${scope}.string(${value}, ${out.constant(type)}, ${site.code}) : ${other}`;
}

/** An expression for the bigint `value`, checked. */
export function checkedAddress(out: Emitter, value: Code, site: Site): Code {
  return `${is64Bit(value, false)} ? ${value} : ${out.call(checkAddress, value, site.code)}`;
}

export function stringAt(address: number, unitSize: number): string | null {
  if (address === 0) return null;
  return unitSize === 1 ? backend.readString(address) : readWideString(address, unitSize);
}

export const addressCodec: Codec<AddressType> = {
  store(out, type, value, place, site, codecs) {
    out.line(`if (typeof ${value} === "bigint") ${place.set("BigUint64", checkedAddress(out, value, site))}`);
    out.line("else {");
    out.line(storeNumber(place, out.temporary(resolveAddress(out, type, value, out.scope, site, codecs))));
    out.line("}");
  },
  load(out, type, place: Place) {
    if (type.kind === "string") return out.call(stringAt, loadNumber(place), type.unitSize);
    return `((${place.get("Int32")} | ${place.plus(4).get("Int32")}) === 0 ? null : ${place.get("BigUint64")})`;
  },
};
