// The calling conventions of x86-64.
import type { Convention, ListStruct } from "../cpu.ts";
import { LLP64, LP64 } from "./models.ts";

const GPR_BYTES = 48;

/** Two offsets into the saved registers, the stack's address, and the registers' (psABI, figure 3.34). */
const SYSV_LIST: ListStruct = {
  size: 24,
  gprCount: GPR_BYTES / 8,
  read(view, at) {
    const gprs = Number(view.getBigUint64(at + 16, true));
    return {
      gprs,
      gprsTaken: view.getUint32(at, true) / 8,
      vectors: gprs + GPR_BYTES,
      vectorsTaken: (view.getUint32(at + 4, true) - GPR_BYTES) / 16,
      stack: Number(view.getBigUint64(at + 8, true)),
    };
  },
  write(view, at, { gprs, gprsTaken, vectorsTaken, stack }) {
    view.setUint32(at, 8 * gprsTaken, true);
    view.setUint32(at + 4, GPR_BYTES + 16 * vectorsTaken, true);
    view.setBigUint64(at + 8, BigInt(stack), true);
    view.setBigUint64(at + 16, BigInt(gprs), true);
  },
};

export const CONVENTIONS: readonly Convention[] = [
  {
    abi: "sysv",
    model: LP64,
    list: SYSV_LIST,
    jumps: "all",
    words: {
      title: "System V",
      model: "LP64: long has 64 bits",
      extras: "al holds the number of vector registers used",
    },
  },
  {
    abi: "win64",
    model: LLP64,
    // rcx, rdx, r8 and r9 go to the shadow space.
    list: { spilled: [3, 2, 4, 5], offset: 0 },
    jumps: "none",
    words: {
      title: "Win64",
      model: "LLP64: long has 32 bits",
      stack: "of which 32 are shadow space",
      extras: "a float in a register goes in both kinds",
    },
  },
];
