// Describes arm64. The entry of this folder.
//
//   assembly.ts     how compiled C reaches another library
//   conventions.ts  its calling conventions
//   models.ts       its data models
//   syscalls.ts     Linux's numbers for its system calls
//   generated/      the shim's images, and the offsets in its frame
import { vectorType } from "../../abi/derived.ts";
import { F16, F32, F64, F128, I8, I16, I32, I64, U8, U16, U32, U64 } from "../../abi/scalars.ts";
import type { Type } from "../../abi/types.ts";
import type { Cpu, Dialect } from "../cpu.ts";
import { ASSEMBLY } from "./assembly.ts";
import { CONVENTIONS } from "./conventions.ts";
import { ELF } from "./generated/elf.ts";
import * as frame from "./generated/frame.ts";
import { MACH_O } from "./generated/mach-o.ts";
import { PE } from "./generated/pe.ts";
import { APPLE, MICROSOFT, STANDARD } from "./models.ts";
import { SYSCALLS } from "./syscalls.ts";

const VECTOR_LETTERS: Readonly<Record<number, string>> = { 2: "h", 4: "s", 8: "d", 16: "q" };
const LANES = { int: [I8, I16, I32, I64], uint: [U8, U16, U32, U64], float: [F16, F32, F64] };

const dialect: Dialect = {
  macros: {
    everywhere: "__aarch64__ __AARCH64EL__ __ARM_64BIT_STATE __ARM_NEON",
    windows: "_M_ARM64",
    darwin: "__arm64__ __arm64",
  },
  attributes: { ms_abi: "win-arm64" },
  clangConventions: { 10: "win-arm64" },
  clangList: "struct __va_list",
  assembly: ASSEMBLY,
  multiarch: "aarch64-linux-gnu",
  family: "aarch64",
  appleName: "arm64",
  types(model, platform) {
    const types: Record<string, Type> = { _Float64x: F128 };
    // Those of arm_neon.h, such as float32x4_t.
    for (const [kind, lanes] of Object.entries(LANES)) {
      for (const lane of lanes) {
        for (const length of [8 / lane.size, 16 / lane.size])
          types[`${kind}${lane.size * 8}x${length}_t`] = vectorType(model, lane, length);
      }
    }
    return platform === "glibc" || platform === "musl" ? { ...types, blksize_t: I32, nlink_t: U32 } : types;
  },
};

export const ARM64: Cpu = {
  name: "arm64",
  architectures: ["arm64", "aarch64"],
  conventions: CONVENTIONS,
  modelFor: (os) => (os === "windows" ? MICROSOFT : os === "darwin" ? APPLE : STANDARD),
  dialect,
  frame,
  registerName: ({ area, index, size }) => `${area === "gpr" ? "x" : VECTOR_LETTERS[size]}${index}`,
  vectorFeatures: {},
  unguarded: { windows: "the shim cannot unwind through its own stacks on arm64 Windows" },
  images: { ELF, "Mach-O": MACH_O, PE },
  machine: { ELF: 183, "Mach-O": 0x0100000c, PE: 0xaa64 },
  copyRelocation: 1024,
  syscalls: SYSCALLS,
  loaderSyscalls: { memfd_create: 279, get_robust_list: 100 },
  darwinSyscallClass: 0,
};
