// How x86-64 assembly from gcc and clang reaches another library, and how it can do so through a slot.
import type { Assembly } from "../cpu.ts";

export const ASSEMBLY: Assembly = {
  flags: [],
  calls: /^\s*(?:callq?|j[a-z]+)\s+([^\s*%@#;]+)(?:@PLT)?\s*(?:#.*)?$/gm,
  loads: /([^\s*,(]+)@GOTPCREL(?=\(%rip\))/g,
  load: (slot) => slot,
  jump: (slot) => `jmp *${slot}(%rip)`,
};
