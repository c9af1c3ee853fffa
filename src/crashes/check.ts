// EIGHTBYTE_CHECK=1: what is copied for a call gets pages of its own, which fault once the call is over.
import { allocateNative } from "../loading/allocator.ts";
import { pushString } from "../marshal/text.ts";
import { threadArena } from "../memory/arena.ts";
import { shimFunction } from "../shim/load.ts";
import { copyMemory } from "../system/libc.ts";
import { callInProgress } from "./call-site.ts";

const open = shimFunction("eb_copy_open", ["f64"], "f64");
const retire = shimFunction("eb_copy_retire", ["f64", "f64", "f64"], "void");

const MOST_LINES = 3;

/** The report may need one after its thread has ended, so they are on C's heap for good. A loop makes only one. */
const notes = new Map<string, number>();

function keep(address: number, size: number): number {
  const lasting = allocateNative(size);
  copyMemory(lasting, address, size);
  return lasting;
}

function noteFor(site: string): number {
  const text =
    `That address was a copy that lasted for one call, and C kept it: ${site}\n` +
    `${callInProgress(MOST_LINES).lines.join("")}Pass pinned memory instead: pin(buffer), pin(ref(type)) or pin(alloc(type)).\n` +
    'For a string, pin(new TextEncoder().encode(text + "\\0")).\n';
  const arena = threadArena();
  const note =
    notes.get(text) ??
    arena.inLevel(() => pushString({ arena, keep }, text.replaceAll("\0", "").toWellFormed(), 1, site));
  notes.set(text, note);
  return note;
}

/** Moves the copy at `address` to pages of its own. `atEnd` takes what must run when the call is over. */
export function checkedCopy(address: number, size: number, site: string, atEnd: (run: () => void) => void): number {
  const note = noteFor(site);
  const mapped = Math.max(size, 1);
  const copy = open()(mapped) as number;
  if (copy === 0) throw new RangeError(`${site}: EIGHTBYTE_CHECK could not map ${mapped} bytes for its copy`);
  atEnd(() => retire()(copy, mapped, note));
  copyMemory(copy, address, size);
  return copy;
}
