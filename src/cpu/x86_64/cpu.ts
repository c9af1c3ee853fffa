// Describes x86-64. The entry of this folder.
//
//   assembly.ts     how compiled C reaches another library
//   conventions.ts  its calling conventions
//   models.ts       its data models
//   syscalls.ts     Linux's numbers for its system calls
//   generated/      the shim's images, and the offsets in its frame
import { vectorType } from "../../abi/derived.ts";
import { F32, F64, F80, I32, I64, U64 } from "../../abi/scalars.ts";
import type { Type } from "../../abi/types.ts";
import type { Cpu, Dialect } from "../cpu.ts";
import { ASSEMBLY } from "./assembly.ts";
import { CONVENTIONS } from "./conventions.ts";
import { ELF } from "./generated/elf.ts";
import * as frame from "./generated/frame.ts";
import { MACH_O } from "./generated/mach-o.ts";
import { PE } from "./generated/pe.ts";
import { LLP64, LP64 } from "./models.ts";
import { SYSCALLS } from "./syscalls.ts";

const ARGUMENT_GPRS = ["rdi", "rsi", "rdx", "rcx", "r8", "r9"];
const RESULT_GPRS = ["rax", "rdx"];

const dialect: Dialect = {
  macros: {
    everywhere: "__x86_64__ __x86_64 __amd64__ __amd64 __MMX__ __SSE__ __SSE2__ __SSE_MATH__ __SSE2_MATH__",
    windows: "_M_X64=100 _M_AMD64=100",
  },
  attributes: { ms_abi: "win64", sysv_abi: "sysv" },
  ownAttributes: "ms_abi sysv_abi ms_struct gcc_struct cdecl stdcall fastcall thiscall force_align_arg_pointer",
  clangConventions: { 10: "win64", 11: "sysv" },
  clangList: "struct __va_list_tag *",
  assembly: ASSEMBLY,
  multiarch: "x86_64-linux-gnu",
  family: "x86",
  appleName: "x86_64",
  types(model, platform) {
    // As the system's own compiler defines it: gcc as two ints, and clang as one long long.
    const __m64 =
      platform === "darwin" || platform === "freebsd" ? vectorType(model, I64, 1) : vectorType(model, I32, 2);
    const types: Record<string, Type> = { __m64, _Float64x: F80, __float80: F80 };
    for (const [suffix, element] of Object.entries({ "": F32, d: F64, i: I64 })) {
      for (const bits of [128, 256, 512])
        types[`__m${bits}${suffix}`] = vectorType(model, element, bits / 8 / element.size);
    }
    return platform === "glibc" || platform === "musl" ? { ...types, blksize_t: I64, nlink_t: U64 } : types;
  },
};

export const X86_64: Cpu = {
  name: "x86-64",
  architectures: ["x64", "x86_64"],
  conventions: CONVENTIONS,
  modelFor: (os) => (os === "windows" ? LLP64 : LP64),
  dialect,
  frame,
  registerName({ area, index, size }, isResult) {
    if (area === "gpr") return (isResult ? RESULT_GPRS : ARGUMENT_GPRS)[index];
    return area === "vector" ? `${size > 32 ? "z" : size > 16 ? "y" : "x"}mm${index}` : `st${index}`;
  },
  vectorFeatures: { 32: "AVX", 64: "AVX-512" },
  unguarded: {},
  images: { ELF, "Mach-O": MACH_O, PE },
  machine: { ELF: 62, "Mach-O": 0x01000007, PE: 0x8664 },
  copyRelocation: 5,
  syscalls: SYSCALLS,
  loaderSyscalls: { memfd_create: 319, get_robust_list: 274 },
  darwinSyscallClass: 0x2000000,
};
