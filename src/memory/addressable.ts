// The one shape that every source of an address has.
import type { Type } from "../abi/types.ts";
import type { Lease } from "./lease.ts";

export const ADDRESS: unique symbol = Symbol("address");
export const BYTE_LENGTH: unique symbol = Symbol("byteLength");
export const LEASE: unique symbol = Symbol("lease");
export const REGION: unique symbol = Symbol("region");
export const TYPE: unique symbol = Symbol("type");
/** In place of `TYPE`, for a live object of another copy of eightbyte. */
export const PRINTS: unique symbol = Symbol("prints");
/** The method by which code tells where its values travel. */
export const PASSING: unique symbol = Symbol("passing");
/** Where a C function keeps its `Addressable`. */
export const CODE: unique symbol = Symbol("code");

/** Something that can stand for a pointer. Its keys are symbols, which leaves all names to C's fields. */
export interface Addressable<Region = unknown> {
  /** Throws if there is nothing at that address any more. Whoever calls it may give the address to C. */
  [ADDRESS](site: string): number;
  /** Undefined for code, and infinite if only C knows. */
  [BYTE_LENGTH](): number | undefined;
  readonly [LEASE]: Pick<Lease, "retain">;
  /** Undefined for code. It is a method because inspectors call getters, and would print all of a region's view. */
  [REGION](): Region | undefined;
  /** A live object and its pin have one, and go only to pointers that fit it. */
  readonly [TYPE]?: Type;
  readonly [PRINTS]?: readonly string[];
}

export function tooShort(site: string, needed: number, got: number, what: string): RangeError {
  return new RangeError(`${site} must have at least ${needed} bytes ${what}, got ${got}`);
}
