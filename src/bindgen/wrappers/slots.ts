// Rewrites the wrappers' assembly so that it imports nothing.
//
// Position-independent code already reads each foreign address from a table that the loader fills. Here those reads
// go to a table that JavaScript fills, and each callee becomes a jump through it. So no loader can bind a name wrongly.
import type { Assembly, FileFormat } from "../../cpu/cpu.ts";
import { SLOT_TABLE } from "../model/model.ts";

/** A local name for the table, which the loader cannot replace. */
const OWN_TABLE = "eightbyte_own_slots";
const STRINGS = /^[ \t]*\.(?:ascii|asciz|string)\s.*/gm;
const LABELS = /^([^\s:]+):|^\s*\.(?:l?comm|set|equ)\s+([^\s,]+)|^\s*\.zerofill\s+\w+,\w+,([^\s,]+)/gm;
const ADDRESS_IN_DATA = /^\s*\.(?:quad|xword)\s+([A-Za-z_][\w$]*)\s*$/gm;
/** On Windows, the compiler makes a pointer of its own for each foreign variable, or names the linker's. */
const POINTER_DEFINITIONS = /^(\.refptr\.\S+:\s+\.\w+\s+)\S+/gm;
const POINTER_USES = /(?<!^\s*\.(?:globl|section)\s.*|^)(?:\.refptr\.|__imp_)([\w$]+)/gm;
const GLOBALS = /^\s*\.globl\s+(\S+)/gm;
const NAMED_FUNCTIONS = /^\s*\.(?:def|addrsig_sym)\s+([\w$]+)/gm;

export interface Imports {
  /** False for what the linker should find, such as the compiler's own helpers. */
  isImport(name: string): boolean;
  isVariable(name: string): boolean;
}

const captured = (groups: readonly unknown[]): string => groups.find((group) => group !== undefined) as string;

/** Microsoft's linker exports only what it is told to, and code with floats names a variable of its C library. */
function forMicrosoft(text: string, labels: readonly string[]): string {
  const exported = labels.filter((label) => /^eightbyte_[\w$]+$/.test(label));
  const floats = /\b_fltused\b/.test(text) ? "_fltused:\n.zero 4\n" : "";
  return `${floats}.section .drectve,"yn"\n${exported.map((label) => `.ascii " -export:${label}"\n`).join("")}`;
}

/** The new assembly, and the symbol whose address belongs in each slot. */
export function throughSlots(
  given: string,
  cpu: Assembly,
  format: FileFormat,
  { isImport, isVariable }: Imports,
): { assembly: string; slots: string[] } {
  const prefix = format === "Mach-O" ? "_" : "";
  // A header's strings are set aside, so that nothing in them is taken for code.
  const strings: string[] = [];
  let text = given
    .replace(STRINGS, (line) => `.ascii ${strings.push(line) - 1}`)
    .replace(POINTER_DEFINITIONS, (_, start) => `${start}0`);
  const found = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, ...groups]) => captured(groups));
  const defined = new Set(found(LABELS));
  const slots: string[] = [];
  function slotOf(label: string): string | undefined {
    const name = label.slice(prefix.length);
    if (defined.has(label) || !/^[\p{ID_Start}_$]/u.test(label) || !isImport(name)) return undefined;
    if (!slots.includes(name)) slots.push(name);
    return `${OWN_TABLE}+${8 * slots.indexOf(name)}`;
  }

  const named = [...found(ADDRESS_IN_DATA), ...(format === "PE" ? found(NAMED_FUNCTIONS) : [])];
  const callees = new Set([...found(cpu.calls), ...named.filter((label) => !isVariable(label.slice(prefix.length)))]);
  const jumps = [...callees].flatMap((label) => {
    const slot = slotOf(label);
    return slot ? `${label}:\n${cpu.jump(slot, format)}\n` : [];
  });
  text = text.replace(/^\s*\.addrsig.*/gm, "").replace(cpu.loads, (operand, ...groups) => {
    const slot = slotOf(captured(groups));
    return slot ? cpu.load(slot, format, operand) : operand;
  });
  if (format === "PE") text = text.replace(POINTER_USES, (operand, name) => slotOf(name) ?? operand);
  text = text.replace(/^\.ascii (\d+)$/gm, (_, index) => strings[index]);
  const table = `.globl ${prefix}${SLOT_TABLE}\n${prefix}${SLOT_TABLE}:\n${OWN_TABLE}:\n.zero ${8 * slots.length || 8}`;
  const end = format === "PE" ? forMicrosoft(text, [...found(GLOBALS), SLOT_TABLE]) : "";
  return { assembly: `${text}\n.text\n.p2align 2\n${jumps.join("")}.data\n.p2align 3\n${table}\n${end}`, slots };
}
