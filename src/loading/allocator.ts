// The process's one `malloc` and `free`, which a preloaded library or the runtime may have put in place of libc's.
import type { NativeFunction, NativeType } from "../backends/backend.ts";
import { C_LIBRARY } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { isWindows } from "../system/host.ts";
import { word } from "../system/libc.ts";
import { once } from "../system/once.ts";
import { type LoadedLibrary, loader } from "./loader.ts";
import { findInRuntimeOf } from "./windows.ts";

const libc = once(() => loader.open(C_LIBRARY[backend.os], {}) as LoadedLibrary);

/** What a library's call to one of libc's functions reaches, or zero if libc has none of that name. */
function findInProcess(name: string): number {
  const inLibc = loader.find(libc().handle, name);
  return inLibc === 0 || isWindows ? inLibc : loader.find(loader.program().handle, name) || inLibc;
}

/** The function of this name that frees what a library, or else libc, has allocated. Zero if neither has one. */
export function findFree(name: string, library: bigint | undefined): number {
  const own = library === undefined ? 0 : loader.find(library, name);
  if (isWindows && library !== undefined && own === 0) return findInRuntimeOf(library, name) || findInProcess(name);
  if (library === undefined || own === 0 || own === loader.find(libc().handle, name)) return findInProcess(name);
  return loader.findDeallocator(library, name);
}

function processFunction(name: string, result: NativeType): () => NativeFunction {
  return once(() => {
    const address = findInProcess(name);
    // Without a path, a runtime goes by the address or else asks the program.
    const path = address === loader.find(libc().handle, name) ? C_LIBRARY[backend.os] : undefined;
    return backend.link({ path, name, address }, { parameters: ["word"], result }).call;
  });
}

const malloc = processFunction("malloc", "u64");
const free = processFunction("free", "void");

export function allocateNative(size: number): number {
  const address = Number(malloc()(word(size)));
  if (address === 0) throw new RangeError(`eightbyte could not allocate ${size} bytes`);
  return address;
}

/** Takes what `allocateNative` gave, or what a library got from `malloc`. */
export function freeNative(address: number): void {
  free()(word(address));
}
