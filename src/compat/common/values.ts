// The conversions of integers, addresses and buffers that both layers need.
import { addressOf } from "../../../mod.ts";

/** Engines allocate or call out for `BigInt()` and `Number()`, but not for a trip through memory. */
const halves = new DataView(new ArrayBuffer(8));
const TWO_32 = 2 ** 32;

export const unchanged = (value: unknown): unknown => value;

/** Takes a safe integer. */
export function bigIntFrom(value: number): bigint {
  halves.setInt32(0, value | 0, true);
  halves.setInt32(4, Math.floor(value / TWO_32) | 0, true);
  return halves.getBigUint64(0, true);
}

/** A number if these 64 bits are a safe integer that is not negative, and else the bigint. */
export function numberIfSafe(value: bigint): number | bigint {
  halves.setBigUint64(0, value, true);
  const high = halves.getUint32(4, true);
  return high < 2 ** 21 ? high * TWO_32 + halves.getUint32(0, true) : value;
}

/** Each keeps as many low bits of a number as its type has. */
export const WRAP = {
  i8: (value: number): number => (value << 24) >> 24,
  u8: (value: number): number => value & 0xff,
  i16: (value: number): number => (value << 16) >> 16,
  u16: (value: number): number => value & 0xffff,
  i32: (value: number): number => value | 0,
  u32: (value: number): number => value >>> 0,
} as const;

/** eightbyte is fastest with these as they are, and they fit either sign of 64 bits. */
export const isSmall = (value: unknown): value is number => typeof value === "number" && value >>> 0 === value;

/** Unlike `instanceof`, this knows a buffer from another realm, such as a test runner's. */
export function isBuffer(value: unknown, kind = /^\[object (Shared)?ArrayBuffer\]$/): value is ArrayBuffer {
  return kind.test(Object.prototype.toString.call(value));
}

/** eightbyte passes any empty view as one shared address, but Bun and Deno pass its place in its buffer. */
export function addressOfView(view: ArrayBufferView): bigint {
  return view.byteLength > 0 ? addressOf(view) : addressOf(view.buffer) + BigInt(view.byteOffset);
}
