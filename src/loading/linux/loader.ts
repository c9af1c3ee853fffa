// The loader of Linux. The entry of this folder.
//
//   deep.ts           gives a library its own symbols, through a stub
//   process-wide.ts   the functions that it must share all the same
//   elf-stub.ts       writes that stub
//   memory-file.ts    makes a file to load it from
//   unloading.ts      keeps mapped what may still run
//   overwritten.ts    survives a write to the file of what was kept
//   loaded-object.ts  reads the tables of a loaded file
//   own-memory.ts     reads memory that may have gone
import { printLine } from "../../system/libc.ts";
import { shared } from "../../system/shared.ts";
import {
  closeHandle,
  fileAt,
  findSymbol,
  isGlibc,
  openHandle,
  programHandle,
  RTLD_GLOBAL,
  reopenHandle,
  respelled,
} from "../dl.ts";
import { keepingFloatState } from "../float-state.ts";
import type { LoadedLibrary, Loader, LoadOptions } from "../interface.ts";
import { absolute, explained, flagsFor, posixLoader } from "../posix.ts";
import { clashesOf, openDeeply } from "./deep.ts";
import { addressIn, LoadedObject } from "./loaded-object.ts";
import { copyingWhatStays, dropCopies, isStuck, restoreOverwritten } from "./overwritten.ts";
import { findDeallocator, findReplacement } from "./process-wide.ts";
import { keepWhatMayRun } from "./unloading.ts";

const MOST_CLASHES_NAMED = 8;

/** A library that this thread loaded: how often it is open, and the name of its newest copy. */
interface Use {
  opens: number;
  path: string;
}

const uses = new Map<string, Use>();

/** The path for a library that was closed but stayed mapped: a new one, if its file has been replaced since. */
function afterReplacement(path: string, old: bigint): string {
  const fresh = respelled(new LoadedObject(old).path);
  const same = reopenHandle(fresh);
  if (typeof same === "bigint") closeHandle(same);
  return same === old ? path : fresh;
}

/** What is wrong with a library that could not be bound deeply, if anything is. */
function clashProblem(handle: bigint, why: string): string | undefined {
  const clashes = clashesOf(handle);
  if (clashes.length === 0) return undefined;
  const more = clashes.length > MOST_CLASHES_NAMED ? ` and ${clashes.length - MOST_CLASHES_NAMED} more` : "";
  return `it gets the runtime's ${clashes.slice(0, MOST_CLASHES_NAMED).join(", ")}${more} in place of its own, because ${why}`;
}

interface Opened {
  readonly handle: bigint;
  readonly stub?: bigint;
  /** Why it may have been given the runtime's symbols. */
  readonly shallow?: string;
}

function load(path: string, options: LoadOptions): Opened | string {
  const flags = flagsFor(options);
  const stub = options.deep !== false && isGlibc() ? openDeeply(path, flags & ~RTLD_GLOBAL) : undefined;
  const handle = typeof stub === "string" ? stub : openHandle(path, flags);
  if (typeof handle === "string") return explained(handle);
  if (typeof stub === "bigint") return { handle, stub };
  return {
    handle,
    shallow: isGlibc() ? "deep binding needs glibc 2.28, memfd_create and /proc" : "musl cannot bind deeply",
  };
}

function unload({ handle, stub }: Opened, mayBeLast: boolean): void {
  if (mayBeLast && isGlibc()) keepWhatMayRun(handle);
  keepingFloatState(() => {
    closeHandle(handle);
    if (stub !== undefined) closeHandle(stub);
  });
}

function open(given: string, options: LoadOptions): LoadedLibrary | string {
  restoreOverwritten();
  const name = absolute(given);
  let use = uses.get(name);
  let path = use?.path ?? name;
  let present = reopenHandle(path);
  if (typeof present === "bigint" && isStuck(present)) {
    closeHandle(present);
    return "its file was overwritten while the old build was still mapped. Delete the file, and then copy the new one.";
  }
  if (typeof present === "bigint" && use?.opens === 0) {
    const current = afterReplacement(path, present);
    if (current !== path) {
      closeHandle(present);
      [path, present] = [current, ""];
    }
  } else if (typeof present === "string" && path !== name) {
    // The newer copy has been unloaded, and the first still answers to the name.
    [path, present] = [respelled(path), ""];
  }
  if (typeof present === "string" && present !== "" && isGlibc()) return present;

  const isNew = typeof present === "string";
  const opened =
    typeof present === "string"
      ? keepingFloatState(() => load(path, options))
      : { handle: present, shallow: "it was loaded before" };
  if (typeof opened === "string") return opened;
  const { handle, shallow } = opened;
  const problem = shallow && (options.deep ?? isNew) ? clashProblem(handle, shallow) : undefined;
  if (problem && options.deep) {
    unload(opened, isNew);
    return problem;
  }
  if (problem) printLine(`eightbyte: ${name} may not work: ${problem}. Option deep: false accepts that.`);
  if (options.global) {
    if (!isNew) closeHandle(openHandle(path, flagsFor(options)) as bigint);
    if (!shared.globalLibraries.includes(path)) shared.globalLibraries.push(path);
  }
  dropCopies(handle);
  if (isNew) use = { opens: 0, path };
  if (use) uses.set(name, use);
  if (use) use.opens++;
  return {
    handle,
    name,
    // A runtime may tidy a path up, and would then get the older copy.
    path: path === name ? path : undefined,
    close(staysMapped = false) {
      if (use) use.opens--;
      if (use?.opens === 0 && name.startsWith("/proc/")) uses.delete(name);
      restoreOverwritten();
      const close = (): unknown => staysMapped || unload(opened, !SYSTEM_LIBRARY.test(name));
      if (use?.opens === 0 && isGlibc()) copyingWhatStays(handle, staysMapped, close);
      else close();
    },
  };
}

/** Every runtime needs these itself. */
const SYSTEM_LIBRARY = /^lib[cm]\.so\.6$/;

/** The copy that the code beside a variable uses. The program, or a library before it, may have another. */
function findVariable(handle: bigint, name: string): number {
  const own = findSymbol(handle, name);
  const first = own && findSymbol(programHandle(), name);
  if (first === 0 || first === own) return own;
  const definer = reopenHandle(fileAt(own)?.path ?? "");
  if (typeof definer === "string") return own;
  const isRebound = new LoadedObject(definer)
    .references(false)
    .some((reference) => reference.own === own && addressIn(reference.place) === first);
  closeHandle(definer);
  return isRebound ? first : own;
}

export const linuxLoader: Loader = { ...posixLoader, open, findVariable, findReplacement, findDeallocator };
