// The calling conventions of arm64.
import type { Convention, ListStruct } from "../cpu.ts";
import { APPLE, MICROSOFT, STANDARD } from "./models.ts";

const REGISTERS = 8;

/** The stack's address, the ends of both kinds of saved registers, and a negative offset from each end (AAPCS64, "The va_list type"). */
const STANDARD_LIST: ListStruct = {
  size: 32,
  gprCount: REGISTERS,
  read(view, at) {
    const [stack, gprsEnd, vectorsEnd] = [0, 8, 16].map((offset) => Number(view.getBigUint64(at + offset, true)));
    // C's va_arg steps past the end when it closes a kind.
    const taken = (offset: number, size: number) => REGISTERS + Math.min(view.getInt32(at + offset, true), 0) / size;
    return {
      gprs: gprsEnd - 8 * REGISTERS,
      gprsTaken: taken(24, 8),
      vectors: vectorsEnd - 16 * REGISTERS,
      vectorsTaken: taken(28, 16),
      stack,
    };
  },
  write(view, at, { gprs, gprsTaken, vectors, vectorsTaken, stack }) {
    for (const [index, address] of [stack, gprs + 8 * REGISTERS, vectors + 16 * REGISTERS].entries())
      view.setBigUint64(at + 8 * index, BigInt(address), true);
    view.setInt32(at + 24, 8 * (gprsTaken - REGISTERS), true);
    view.setInt32(at + 28, 16 * (vectorsTaken - REGISTERS), true);
  },
};

export const CONVENTIONS: readonly Convention[] = [
  {
    abi: "aapcs64",
    model: STANDARD,
    list: STANDARD_LIST,
    jumps: "all",
    words: {
      title: "AAPCS64",
      model: "LP64: char is unsigned, and long double has 128 bits",
      extras: "travel as named ones do",
    },
  },
  {
    abi: "darwin-arm64",
    model: APPLE,
    list: { spilled: [], offset: 0 },
    jumps: "fixed",
    packsStack: true,
    promotesHalf: true,
    words: { title: "Apple arm64", model: "LP64: long double is double", extras: "all go on the stack" },
  },
  {
    abi: "win-arm64",
    model: MICROSOFT,
    // receive.S leaves room for them.
    list: { spilled: [0, 1, 2, 3, 4, 5, 6, 7], offset: -8 * REGISTERS },
    jumps: "none",
    words: { title: "Windows arm64", model: "LLP64: long has 32 bits", extras: "no argument takes a vector register" },
  },
];
