// Converts between numbers and bigints through memory, since engines allocate or call out for `BigInt()` and `Number()`.

export const halves: DataView = new DataView(new ArrayBuffer(8));

const TWO_32 = 2 ** 32;
/** The high half of the first integer that is not safe. */
const UNSAFE_HIGH = 2 ** 21;

/** Takes a safe integer. A negative one gives its 64 bits. */
export function bigIntFromNumber(value: number): bigint {
  halves.setInt32(0, value | 0, true);
  halves.setInt32(4, Math.floor(value / TWO_32) | 0, true);
  return halves.getBigUint64(0, true);
}

/** The low 64 bits as a number, or -1 if they are no safe integer. */
export function numberFromBigInt(value: bigint): number {
  halves.setBigUint64(0, value, true);
  const high = halves.getUint32(4, true);
  return high < UNSAFE_HIGH ? high * TWO_32 + halves.getUint32(0, true) : -1;
}

/** The low 64 bits as a number if they are an address or a small negative integer, and else as a bigint. */
export function numberOrBigInt(value: bigint): number | bigint {
  halves.setBigUint64(0, value, true);
  const low = halves.getInt32(0, true);
  const high = halves.getInt32(4, true);
  if (high >>> 0 < UNSAFE_HIGH) return high * TWO_32 + (low >>> 0);
  return high === low >> 31 ? low : unsignedBigInt(value);
}

export function unsignedBigInt(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}
