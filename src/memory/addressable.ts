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

/** An object of this library's that can stand for a pointer, such as a ref, a live object or a callback. */
export interface Addressable {
  /** Throws if there is nothing at that address any more. */
  [ADDRESS](site: string): number;
  /** Undefined for code, and infinite if only C knows. */
  [BYTE_LENGTH](): number | undefined;
  readonly [LEASE]: Lease;
  /** Undefined for code. */
  readonly [REGION]: Region | undefined;
  /** Only a live object has one, and goes only to pointers that fit it. */
  readonly [TYPE]?: Type;
}

/** Not `instanceof`, which is slow for a live object: its prototypes end in a Proxy. */
export function asAddressable(value: unknown): Addressable | undefined {
  if (typeof value === "function") return (value as { [CODE]?: Addressable })[CODE];
  return typeof value === "object" && value !== null && ADDRESS in value ? (value as Addressable) : undefined;
}

export function tooShort(site: string, needed: number, got: number, what: string): RangeError {
  return new RangeError(`${site} must have at least ${needed} bytes ${what}, got ${got}`);
}
