// How arm64 assembly from gcc and clang reaches another library, and how it can do so through a slot.
import type { Assembly, FileFormat } from "../cpu.ts";

const page = (slot: string, format: FileFormat): string => (format === "Mach-O" ? slot.replace("+", "@PAGE+") : slot);
const offset = (slot: string, format: FileFormat): string =>
  format === "Mach-O" ? slot.replace("+", "@PAGEOFF+") : `:lo12:${slot}`;

export const ASSEMBLY: Assembly = {
  // The helpers for atomics would ask the C library what the CPU has.
  flags: ["-mno-outline-atomics"],
  calls: /^\s*bl?\s+([^\s;/]+)/gm,
  loads: /:got(?:_lo12)?:([^\s\]]+)|([^\s,]+)@GOTPAGE(?:OFF)?/g,
  load: (slot, format, operand) => (/^:got_lo12:|@GOTPAGEOFF$/.test(operand) ? offset : page)(slot, format),
  jump: (slot, format) => `adrp x16, ${page(slot, format)}\nldr x16, [x16, ${offset(slot, format)}]\nbr x16`,
};
