// Survives a `cp` over the file of a closed library that stayed mapped. glibc only.
//
// Writing to a file in place changes the memory of whoever has mapped it, and truncating it even takes back the
// loader's relocations. So such a library is copied as it is closed, and the copy takes the file's place in memory
// once the file has changed. Doing that at once would lose what another thread writes meanwhile.
import { backend } from "../../backends/select.ts";
import { callSystem, copyMemory, systemFunction } from "../../system/libc.ts";
import { closeHandle, findSymbol, programHandle, reopenHandle } from "../dl.ts";
import { forEachNeeded, LoadedObject } from "./loaded-object.ts";
import { readingMemory } from "./own-memory.ts";
import { mayOutlastClose } from "./unloading.ts";

/** A package manager gives a new version a new file, and nothing can write to a closed file in memory. */
const NEVER_OVERWRITTEN = /^\/(usr\/)?lib(64)?\/|^\/proc\//;
/** A larger file is not worth its size in memory. */
const MOST_COPIED = 64 << 20;
const [PT_LOAD, PT_DYNAMIC, PT_NOTE, PF_X, PF_W] = [1, 2, 4, 1, 2];
const [PROT_READ, PROT_WRITE, PROT_EXEC, MAP_PRIVATE_FIXED_ANONYMOUS] = [1, 2, 4, 0x32];
const [AT_FDCWD, STATX_INO] = [-100, 0x100];
/** More than glibc's record of a library has. */
const LINK_MAP_SIZE = 2048;

const getpagesize = systemFunction("getpagesize", [], "i32");
const mmap = systemFunction("mmap", ["word", "word", "i32", "i32", "i32", "word"], "i64");
const mprotect = systemFunction("mprotect", ["word", "word", "i32"], "i32");
const memcmp = systemFunction("memcmp", ["word", "word", "word"], "i32");
const statx = systemFunction("statx", ["i32", "word", "i32", "i32", "word"], "i32");

interface Part {
  readonly address: number;
  readonly bytes: Uint8Array;
}

interface Copy {
  readonly path: string;
  readonly segments: readonly (Part & { readonly access: number })[];
  /** The build's ID and the dynamic section, which only a change to the file alters. A debugger alters code too. */
  readonly constants: readonly Part[];
}

/** By handle. Each holds its library, so that the memory is still that library's when it is replaced. */
const copies = new Map<bigint, Copy>();
/** The old builds that glibc still takes for their files. */
const stuck = new Set<bigint>();
let isWatchingExit = false;

function copyOf({ path, bias }: LoadedObject): Copy | undefined {
  const page = getpagesize()() as number;
  return readingMemory((read) => {
    const header = new DataView(read(bias, page).buffer);
    if (header.getUint32(0, true) !== 0x464c457f) return undefined;
    const copy = { path, segments: [] as Copy["segments"][number][], constants: [] as Part[] };
    const count = header.getUint16(56, true);
    const table = new BigUint64Array(read(bias + Number(header.getBigUint64(32, true)), count * 56).buffer);
    for (let at = 0; at < table.length; at += 7) {
      const [kind, flags] = [Number(table[at] & 0xffffffffn), Number(table[at] >> 32n)];
      const [start, size] = [bias + Number(table[at + 2]), Number(table[at + 4])];
      if (kind === PT_DYNAMIC || kind === PT_NOTE) copy.constants.push({ address: start, bytes: read(start, size) });
      if (kind !== PT_LOAD || size === 0) continue;
      if (start + size - bias > MOST_COPIED) return undefined;
      const address = start - (start % page);
      const bytes = read(address, Math.ceil((start + size) / page) * page - address);
      const access = PROT_READ | (flags & PF_W ? PROT_WRITE : 0) | (flags & PF_X ? PROT_EXEC : 0);
      copy.segments.push({ address, bytes, access });
    }
    return copy;
  });
}

function hasChanged({ constants }: Copy): boolean {
  const differs = ({ bytes }: Part, now: Uint8Array): boolean =>
    callSystem(memcmp, bytes, now, BigInt(bytes.length)) !== 0;
  return (
    readingMemory((read) => constants.some((part) => differs(part, read(part.address, part.bytes.length)))) ?? false
  );
}

function restore({ segments }: Copy): void {
  for (const { address, bytes, access } of segments) {
    const [start, size] = [BigInt(address), BigInt(bytes.length)];
    if (callSystem(mmap, start, size, PROT_READ | PROT_WRITE, MAP_PRIVATE_FIXED_ANONYMOUS, -1, 0n) !== start) continue;
    copyMemory(address, backend.addressOf(bytes), bytes.length);
    callSystem(mprotect, start, size, access);
  }
}

/** glibc knows a loaded file by its device and inode. Without them in its record, it loads the file afresh. */
function forgetFile(handle: bigint, path: string): boolean {
  const status = new BigUint64Array(32);
  if (findSymbol(programHandle(), "statx") === 0 || callSystem(statx, AT_FDCWD, path, 0, STATX_INO, status) !== 0)
    return false;
  const [inode, major, minor] = [status[4], status[17] & 0xffffffffn, status[17] >> 32n];
  const device = ((major & ~0xfffn) << 32n) | ((major & 0xfffn) << 8n) | ((minor & ~0xffn) << 12n) | (minor & 0xffn);
  const record = readingMemory((read) => new BigUint64Array(read(Number(handle), LINK_MAP_SIZE).buffer));
  const at = record?.findIndex((value, index) => value === device && record[index + 1] === inode) ?? -1;
  if (at >= 0) new BigUint64Array(backend.memoryAt(Number(handle) + at * 8, 16)).fill(0n);
  return at >= 0;
}

/** Must come before the loader next reads its libraries' tables or runs their destructors. */
export function restoreOverwritten(): void {
  for (const [handle, copy] of copies) {
    if (!hasChanged(copy)) continue;
    copies.delete(handle);
    restore(copy);
    if (!forgetFile(handle, copy.path)) stuck.add(handle);
  }
}

/** Whether this is an old build, whose file has been overwritten, and in whose place the new one cannot be loaded. */
export function isStuck(handle: bigint): boolean {
  return stuck.has(handle);
}

/** Runs `close`, and copies each of the library's files that is then there for good. With `staysMapped`, all are. */
export function copyingWhatStays(library: bigint, staysMapped: boolean, close: () => void): void {
  const files = new Map<bigint, string>();
  const note = ({ path }: LoadedObject, handle: bigint): unknown =>
    NEVER_OVERWRITTEN.test(path) || files.set(handle, path);
  forEachNeeded(library, (object, handle) => {
    if (staysMapped) note(object, handle);
    else if (!NEVER_OVERWRITTEN.test(object.path) && mayOutlastClose(object)) forEachNeeded(handle, note);
  });
  close();
  for (const [handle, path] of files) {
    const held = reopenHandle(path);
    const copy = held === handle ? copyOf(new LoadedObject(handle)) : undefined;
    if (copy) copies.set(handle, copy);
    else if (typeof held === "bigint") closeHandle(held);
  }
  if (copies.size === 0 || isWatchingExit) return;
  isWatchingExit = true;
  backend.onExit(restoreOverwritten);
}

/** For a library that is in use again: the copies of its files would soon be out of date. */
export function dropCopies(library: bigint): void {
  if (copies.size > 0) forEachNeeded(library, (_, handle) => copies.delete(handle) && closeHandle(handle));
}
