// All that the rest of the library knows about a CPU.
import type { DataModel } from "../abi/model.ts";
import type { Move } from "../abi/plan.ts";
import type { Type } from "../abi/types.ts";

export type FileFormat = "ELF" | "Mach-O" | "PE";

/** How far a list of extra arguments has been read. All but the counts are addresses. */
export interface ListPosition {
  /** The saved registers, 8 bytes each. */
  gprs: number;
  gprsTaken: number;
  /** 16 bytes each. */
  vectors: number;
  vectorsTaken: number;
  stack: number;
}

/** A `va_list` that is a struct. The callee saves the argument registers for it. */
export interface ListStruct {
  readonly size: number;
  /** How many general registers it saves. The vector registers follow those. */
  readonly gprCount: number;
  read(view: DataView, at: number): ListPosition;
  write(view: DataView, at: number, position: ListPosition): void;
}

/** A `va_list` that is a plain pointer. The callee puts these registers at `offset` from its stack arguments. */
export interface ListPointer {
  readonly spilled: readonly number[];
  readonly offset: number;
}

export interface Convention {
  readonly abi: string;
  /** The data model of the system that it comes from. */
  readonly model: DataModel;
  readonly list: ListStruct | ListPointer;
  /** Which calls of scalars the shim can make by only jumping, with the arguments left to the runtime's FFI. */
  readonly jumps: "all" | "fixed" | "none";
  /** A small named argument on the stack has only its own bytes. */
  readonly packsStack?: boolean;
  /** An extra `_Float16` becomes a `double`, as a `float` does. */
  readonly promotesHalf?: boolean;
  /** What `eightbyte explain` says. */
  readonly words: { readonly title: string; readonly model: string; readonly stack?: string; readonly extras: string };
}

/** How compilers' assembly reaches another library. A slot is a word that holds an address, written `label+offset`. */
export interface Assembly {
  /** For the compiler, so that it calls no more than it must. */
  readonly flags: readonly string[];
  /** Finds each direct call or jump. Its group is the target. */
  readonly calls: RegExp;
  /** Finds each operand that reads an address from the loader's table. One of its groups is the symbol. */
  readonly loads: RegExp;
  /** The operand that reads a slot instead. */
  load(slot: string, format: FileFormat, operand: string): string;
  jump(slot: string, format: FileFormat): string;
}

/** How C is written for a CPU. */
export interface Dialect {
  /** What compilers predefine everywhere, and on two systems besides, as `NAME` or `NAME=VALUE`. */
  readonly macros: { readonly everywhere: string; readonly windows: string; readonly darwin?: string };
  /** The convention that each attribute asks for. */
  readonly attributes: Readonly<Record<string, string>>;
  /** The attributes that gcc has only for this CPU. */
  readonly ownAttributes?: string;
  /** The same by libclang's number for it. */
  readonly clangConventions: Readonly<Record<number, string>>;
  /** How clang spells a `va_list` parameter in its own prototypes. */
  readonly clangList: string;
  readonly assembly: Assembly;
  /** Debian's folder of libraries. */
  readonly multiarch: string;
  /** What Zig calls the headers that it shares with its 32-bit kin. */
  readonly family: string;
  /** What Apple's linker calls it. */
  readonly appleName: string;
  /** The standard types that depend on the CPU. `platform` is one of cdef's. */
  types(model: DataModel, platform: string): Record<string, Type>;
}

export interface Cpu {
  readonly name: string;
  /** What the runtimes call it: npm's name, and then clang's. */
  readonly architectures: readonly string[];
  readonly conventions: readonly Convention[];
  modelFor(os: string): DataModel;
  readonly dialect: Dialect;

  /** Where the registers and the stack arguments lie in a frame, from the CPU's cpu.h. */
  readonly frame: Readonly<
    Record<`FRAME_${"GPR" | "RESULT_GPR" | "VECTOR" | "RESULT_VECTOR" | "STACK"}` | "WIDE_STRIDE", number>
  >;
  registerName(move: Move, isResult: boolean): string;
  /** What a CPU needs for a register of that many bytes, if some lack it. */
  readonly vectorFeatures: Readonly<Record<number, string>>;

  /** The systems on which it has no guarded calls, with the reason. */
  readonly unguarded: Readonly<Record<string, string>>;

  /** The shim, in base64. */
  readonly images: Readonly<Record<FileFormat, string>>;
  /** How each file format numbers it. */
  readonly machine: Readonly<Record<FileFormat, number>>;
  /** ELF's number for the relocation that copies a variable. */
  readonly copyRelocation: number;
  /** Linux's system calls, as runs of names from each run's first number. */
  readonly syscalls: Readonly<Record<number, string>>;
  /** Two of them that loading needs, without the time that the table takes. */
  readonly loaderSyscalls: { readonly memfd_create: number; readonly get_robust_list: number };
  /** What macOS adds to the number of a BSD system call. */
  readonly darwinSyscallClass: number;
}
