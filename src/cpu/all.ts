// Lists the CPUs, and finds a calling convention among them. The entry of this folder.
//
//   cpu.ts                        the interface
//   x86_64/, aarch64/             implement it
//   abis.ts                       names the conventions
//   models.ts, newer-syscalls.ts  what the CPUs have in common
import type { Move } from "../abi/plan.ts";
import { F64 } from "../abi/scalars.ts";
import type { CheckedSignature, Type } from "../abi/types.ts";
import { ARM64 } from "./aarch64/cpu.ts";
import type { Convention, Cpu } from "./cpu.ts";
import { X86_64 } from "./x86_64/cpu.ts";

/** A CPU that is none of these gets the first one's type names, and no shim. */
export const CPUS: readonly Cpu[] = [X86_64, ARM64];

const BY_ABI = new Map(
  CPUS.flatMap((cpu) => cpu.conventions.map((convention) => [convention.abi, { ...convention, cpu }])),
);

/** `abi` has been checked. */
export function conventionOf(abi: string): Convention & { readonly cpu: Cpu } {
  return BY_ABI.get(abi) as Convention & { cpu: Cpu };
}

/** The type in which parameter `index` travels: C promotes a variadic `float` to `double`. */
export function passedType({ parameters, fixedCount, abi }: CheckedSignature, index: number): Type {
  const type = parameters[index];
  if (index < fixedCount || type.kind !== "float") return type;
  return type.bits === 32 || (type.bits === 16 && conventionOf(abi).promotesHalf) ? F64 : type;
}

/** A register, or a place on the stack. */
export function locationName(abi: string, move: Move, isResult: boolean): string {
  return move.area === "stack" ? `stack+${move.index}` : conventionOf(abi).cpu.registerName(move, isResult);
}

/** What a compiler predefines to say which CPU it is for. */
export const CPU_MACRO: RegExp =
  /^(__(x86_64|amd64|aarch64|arm64|riscv|powerpc64|loongarch64)(__)?|_M_(X64|AMD64|ARM64))$/;
