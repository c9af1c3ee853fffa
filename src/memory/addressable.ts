import type { Type } from "../abi/types.ts";
import type { Lease } from "./lease.ts";
import type { Region } from "./region.ts";

export const ADDRESS: unique symbol = Symbol("address");
export const BYTE_LENGTH: unique symbol = Symbol("byteLength");
export const LEASE: unique symbol = Symbol("lease");
export const REGION: unique symbol = Symbol("region");
export const TYPE: unique symbol = Symbol("type");
/** Where a C function keeps its `Addressable`. */
export const CODE: unique symbol = Symbol("code");

/** In place of `TYPE`, for a live object of another copy of eightbyte. */
export const PRINTS: unique symbol = Symbol("prints");
/** The method by which any copy's object describes itself. */
export const SHARE: unique symbol = Symbol.for("eightbyte.offer.1");

/** An object of this library's that can stand for a pointer, such as a ref, a live object or a callback. */
export interface Addressable {
  /** Throws if there is nothing at that address any more. */
  [ADDRESS](site: string): number;
  /** Undefined for code, and infinite if only C knows. */
  [BYTE_LENGTH](): number | undefined;
  readonly [LEASE]: Pick<Lease, "retain">;
  /** Undefined for code. */
  readonly [REGION]: Region | undefined;
  /** Only a live object has one, and goes only to pointers that fit it. */
  readonly [TYPE]?: Type;
  readonly [PRINTS]?: readonly string[];
}

/** marshal/other-copies.ts fills this in. */
export const adoption = {} as { adopt(object: object): Addressable };

/** Not `instanceof`, which is slow for a live object: its prototypes end in a Proxy. */
export function asAddressable(value: unknown): Addressable | undefined {
  if ((typeof value !== "object" && typeof value !== "function") || value === null || !(SHARE in value))
    return undefined;
  if (ADDRESS in value) return value as unknown as Addressable;
  return (value as { [CODE]?: Addressable })[CODE] ?? adoption.adopt(value);
}

export function tooShort(site: string, needed: number, got: number, what: string): RangeError {
  return new RangeError(`${site} must have at least ${needed} bytes ${what}, got ${got}`);
}
