// The functions that a process must have only one of: what was preloaded, and the allocators of C and C++.
import { C_LIBRARY } from "../../backends/platform.ts";
import { once } from "../../system/once.ts";
import { findSymbol, programHandle, reopenHandle } from "../dl.ts";
import { addressIn, LoadedObject } from "./loaded-object.ts";

const ALLOCATOR =
  "malloc free calloc realloc reallocarray memalign posix_memalign aligned_alloc valloc pvalloc malloc_usable_size".split(
    " ",
  );

/** A runtime may watch the signal handlers. */
const SIGNALS = ["sigaction", "signal"];

/** Every replaceable form of `operator new` and `operator delete`. */
const OPERATORS = ["", "St11align_val_t"].flatMap((aligned) => [
  ...["_Znwm", "_Znam", "_ZdlPv", "_ZdaPv"].flatMap((stem) => [stem + aligned, `${stem}${aligned}RKSt9nothrow_t`]),
  ...["_ZdlPvm", "_ZdaPvm"].map((stem) => stem + aligned),
]);

const CXX_RUNTIMES = ["libstdc++.so.6", "libc++abi.so.1"];

const libc = once(() => ({ handle: reopenHandle(C_LIBRARY.linux) as bigint }));

const programNeeds = once(() => new LoadedObject(programHandle()).needed);

/** Whether the runtime itself is linked with a library. */
export function isNeededByProgram({ path, soname }: LoadedObject): boolean {
  return programNeeds().some((name) => name === soname || name === path || path.endsWith(`/${name}`));
}

/**
 * What LD_PRELOAD, `ld.so --preload` or /etc/ld.so.preload has loaded. The loader lists those straight after the
 * program. It never unloads them, or what else comes before libc, so that much of its list is safe to walk.
 */
export const preloads: () => readonly { path: string; handle: bigint }[] = once(() => {
  const found = [];
  for (let handle = new LoadedObject(programHandle()).next; handle !== 0n && handle !== libc().handle;) {
    const object = new LoadedObject(handle);
    const { path } = object;
    // The kernel's own library has no file. Reopening is what lets glibc search a handle.
    if (path.includes("/") && !isNeededByProgram(object) && reopenHandle(path) === handle) found.push({ path, handle });
    handle = object.next;
  }
  return found;
});

/** Zero unless the file itself defines the function, and not only something that it needs. */
function definedIn(handle: bigint, name: string): number {
  const address = findSymbol(handle, name);
  return address !== 0 && new LoadedObject(handle).hasCodeAt(address) ? address : 0;
}

function findPreloaded(name: string): number {
  // The program's handle would not do: where it takes a function's address, it answers with a stub of its own.
  for (const { handle } of preloads()) {
    const address = definedIn(handle, name);
    if (address !== 0) return address;
  }
  return 0;
}

const cFunctions = once(
  () =>
    new Map([...ALLOCATOR, ...SIGNALS].map((name) => [name, findPreloaded(name) || findSymbol(programHandle(), name)])),
);

/** The operators that a C++ runtime calls. The library that first needed it may have given it its own. */
function operatorsOf(runtime: bigint): Map<string, number> {
  const object = new LoadedObject(runtime);
  const isProgramsOwn = isNeededByProgram(object);
  const places = new Map(isProgramsOwn ? [] : object.references(true).map(({ own, place }) => [own, place]));
  const operators = new Map<string, number>();
  for (const name of OPERATORS) {
    const own = findSymbol(runtime, name);
    if (own === 0) continue;
    const place = places.get(own);
    const bound = isProgramsOwn ? findSymbol(programHandle(), name) : place ? addressIn(place) : own;
    // A call that has not been bound yet leads into the runtime's own table of jumps.
    operators.set(name, findPreloaded(name) || (object.hasCodeAt(bound) ? own : bound));
  }
  return operators;
}

let operators: Map<string, number> | undefined;

/** Undefined until a C++ runtime is loaded, which then stays. Until then a library's own operators serve, as in C. */
function cxxFunctions(): Map<string, number> | undefined {
  for (const soname of CXX_RUNTIMES) {
    const runtime = operators ? "" : reopenHandle(soname);
    if (typeof runtime === "bigint") operators = operatorsOf(runtime);
  }
  return operators;
}

/** What a library must be given in place of any that it brings, by name. */
export function processFunctions(): Map<string, number> {
  return new Map([...cFunctions(), ...(cxxFunctions() ?? [])]);
}

/** See `Loader`. */
export function findReplacement(library: bigint, name: string): number {
  const preloaded = findPreloaded(name);
  if (preloaded !== 0 || !(ALLOCATOR.includes(name) || OPERATORS.includes(name))) return preloaded;
  const [found, inLibc] = [findSymbol(library, name), findSymbol(libc().handle, name)];
  // Whoever opens an allocator itself wants its functions. libc's stand unless the runtime has a malloc of its own.
  const stands =
    found === inLibc
      ? cFunctions().get("malloc") === findSymbol(libc().handle, "malloc")
      : inLibc !== 0 && definedIn(library, name) !== 0;
  const replacement = stands ? 0 : (processFunctions().get(name) ?? 0);
  return replacement === found ? 0 : replacement;
}

/** See `Loader`. */
export function findDeallocator(library: bigint, name: string): number {
  const ownMalloc = name === "free" ? definedIn(library, "malloc") : 0;
  // A library that calls its own malloc by way of the loader has been given the process's.
  const isRebound = ownMalloc !== 0 && new LoadedObject(library).references(true).some(({ own }) => own === ownMalloc);
  if (isRebound) return cFunctions().get(name) as number;
  return (
    (name !== "free" || definedIn(library, name) === 0 ? findReplacement(library, name) : 0) ||
    findSymbol(library, name)
  );
}
