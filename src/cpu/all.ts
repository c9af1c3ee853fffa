import type { Move } from "../abi/plan.ts";
import type { Convention, Cpu } from "./cpu.ts";
import { X86_64 } from "./x86_64/cpu.ts";

/** A CPU that is none of these gets the first one's type names, and no shim. */
export const CPUS: readonly Cpu[] = [X86_64];

const BY_ABI = new Map(
  CPUS.flatMap((cpu) => cpu.conventions.map((convention) => [convention.abi, { ...convention, cpu }])),
);

/** `abi` has been checked. */
export function conventionOf(abi: string): Convention & { readonly cpu: Cpu } {
  return BY_ABI.get(abi) as Convention & { cpu: Cpu };
}

/** A register, or a place on the stack. */
export function locationName(abi: string, move: Move, isResult: boolean): string {
  return move.area === "stack" ? `stack+${move.index}` : conventionOf(abi).cpu.registerName(move, isResult);
}

/** What a compiler predefines to say which CPU it is for. */
export const CPU_MACRO: RegExp =
  /^(__(x86_64|amd64|aarch64|arm64|riscv|powerpc64|loongarch64)(__)?|_M_(X64|AMD64|ARM64))$/;
