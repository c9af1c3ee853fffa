// Has glibc bind a library as it would in a C program, where the runtime's own OpenSSL, zlib or libuv do not exist.
//
// RTLD_DEEPBIND alone would also hide the real `environ` and `malloc`, LD_PRELOAD and `global: true`. But it searches
// in the order of what was opened, so what is opened is a stub that needs those first, and then the library.
import { hostCpu } from "../../system/host.ts";
import { once } from "../../system/once.ts";
import { shared } from "../../system/shared.ts";
import { closeHandle, fileAt, findSymbol, openHandle, programHandle, RTLD_LAZY, reopenHandle } from "../dl.ts";
import { writeStub } from "./elf-stub.ts";
import { addressIn, forEachNeeded, LoadedObject } from "./loaded-object.ts";
import { createMemoryFile } from "./memory-file.ts";
import { isNeededByProgram, preloads, processFunctions } from "./process-wide.ts";

const RTLD_DEEPBIND = 8;
const VARIABLES_SONAME = "/nonexistent/eightbyte-variables-1.so";

/** Names that libc has for one variable, of which a program's relocation gives only one. */
const ALIASES = [
  "environ __environ _environ",
  "tzname __tzname",
  "timezone __timezone",
  "daylight __daylight",
  "program_invocation_name __progname_full",
  "program_invocation_short_name __progname",
];

/** The libraries' variables that the program has copies of. The originals are dead. */
function copiedVariables(relocation: number): Map<string, number> {
  const copies = new LoadedObject(programHandle()).copies(relocation);
  // C++'s type tables never change, so the originals serve. And libc++ has others of the same names.
  for (const name of copies.keys()) if (name.startsWith("_ZT")) copies.delete(name);
  for (const names of ALIASES.map((group) => group.split(" "))) {
    const address = copies.get(names.find((name) => copies.has(name)) ?? "");
    if (address) for (const name of names) copies.set(name, address);
  }
  return copies;
}

function openStub(
  flags: number,
  needed: readonly string[],
  symbols: Map<string, number>,
  soname?: string,
): bigint | string | undefined {
  const file = createMemoryFile(writeStub({ machine: hostCpu?.machine.ELF ?? 0, needed, symbols, soname }));
  if (typeof file === "string") return undefined;
  const answer = openHandle(file.path, flags);
  file.close();
  return typeof answer === "string" && answer.startsWith(file.path) ? undefined : answer;
}

/** The stubs that every library needs. Undefined where they cannot work: without /proc, or before glibc 2.28. */
const groundwork = once((): { after?: string[] } => {
  // Came with the version that first leaves absolute symbols where they are.
  if (!hostCpu || findSymbol(programHandle(), "thrd_create") === 0) return {};
  const variables = copiedVariables(hostCpu.copyRelocation);
  if (variables.size === 0) return { after: [] };
  const isLoaded = typeof openStub(RTLD_LAZY, [], variables, VARIABLES_SONAME) === "bigint";
  return { after: isLoaded ? [VARIABLES_SONAME] : undefined };
});

/** The sonames of stubs that each define one function. */
const standIns: string[] = [];

/**
 * Gives the libraries that are opened from now on a function in place of libc's. One that is preloaded, global or the
 * library's own still comes first.
 */
export function standInFor(name: string, address: number): void {
  if (!groundwork().after) return;
  const soname = `/nonexistent/eightbyte-${name}-${address}.so`;
  const isLoaded =
    typeof reopenHandle(soname) === "bigint" ||
    typeof openStub(RTLD_LAZY, [], new Map([[name, address]]), soname) === "bigint";
  if (isLoaded) standIns.push(soname);
}

/** The stub's handle, what the loader answered about the library, or undefined if no stub can be loaded. */
export function openDeeply(path: string, flags: number): bigint | string | undefined {
  const { after } = groundwork();
  if (!after) return undefined;
  const globals = shared.globalLibraries.map((name) => ({ name, handle: reopenHandle(name) }));
  // What the program needs is global already. Ahead of the variables' stub, it would supply its dead `environ`.
  const before = globals
    .filter(({ handle }) => typeof handle === "bigint" && !isNeededByProgram(new LoadedObject(handle)))
    .map(({ name }) => name);
  // The variables come after the library, which may have one of its own with such a name.
  const answer = openStub(
    flags | RTLD_DEEPBIND,
    [...preloads().map((preload) => preload.path), ...before, path, ...standIns, ...after],
    processFunctions(),
  );
  for (const { handle } of globals) if (typeof handle === "bigint") closeHandle(handle);
  return answer;
}

/** The symbols that a library or its dependencies define, but for which they were given the runtime's. */
export function clashesOf(library: bigint): string[] {
  const program = programHandle();
  const programBase = fileAt(new LoadedObject(program).dynamic)?.base;
  const system = new Set<bigint>();
  forEachNeeded(program, (_, handle) => system.add(handle));
  const isSystems = (name: string, address: number): boolean =>
    [...system].some((handle) => handle !== program && findSymbol(handle, name) === address);
  const clashes = new Set<string>();
  forEachNeeded(library, (object, handle) => {
    for (const { name, place } of system.has(handle) ? [] : object.references(true)) {
      const [runtimes, own] = [findSymbol(program, name), findSymbol(library, name)];
      if (own === 0 || runtimes === 0 || own === runtimes || addressIn(place) !== runtimes) continue;
      if (fileAt(runtimes)?.base === programBase && !isSystems(name, own)) clashes.add(name);
    }
  });
  return [...clashes].sort();
}
