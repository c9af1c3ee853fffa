export const ADDRESS: unique symbol = Symbol("address");
export const BYTE_LENGTH: unique symbol = Symbol("byteLength");

/** An object of this library's that can stand for a pointer: a ref or a callback. */
export abstract class Addressable {
  /** Throws if there is nothing at that address any more. */
  abstract [ADDRESS](site: string): number;
  /** Undefined for code. */
  abstract [BYTE_LENGTH](): number | undefined;
}

export function tooShort(site: string, needed: number, got: number, what: string): RangeError {
  return new RangeError(`${site} must have at least ${needed} bytes ${what}, got ${got}`);
}
