// Converts between numbers and bigints through memory, since engines allocate or call out for `BigInt()` and `Number()`.

export const halves: DataView = new DataView(new ArrayBuffer(8));

const TWO_32 = 2 ** 32;
/** The high half of the first integer that is not safe. */
const UNSAFE_HIGH = 2 ** 21;

/** Takes a safe integer that is not negative. */
export function bigIntFromNumber(value: number): bigint {
  halves.setInt32(0, value | 0, true);
  halves.setInt32(4, (value / TWO_32) | 0, true);
  return halves.getBigUint64(0, true);
}

/** The low 64 bits as a number, or -1 if they are no safe integer. */
export function numberFromBigInt(value: bigint): number {
  halves.setBigUint64(0, value, true);
  const high = halves.getUint32(4, true);
  return high < UNSAFE_HIGH ? high * TWO_32 + halves.getUint32(0, true) : -1;
}

export function unsignedBigInt(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}
