// The loader of macOS and the BSDs, which Linux's builds on.
import { C_LIBRARY } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { callSystem, systemFunction } from "../system/libc.ts";
import {
  closeHandle,
  findSymbol,
  openHandle,
  programHandle,
  RTLD_GLOBAL,
  RTLD_LAZY,
  RTLD_LOCAL,
  RTLD_NOW,
} from "./dl.ts";
import { keepingFloatState } from "./float-state.ts";
import type { LoadedLibrary, Loader, LoadOptions } from "./interface.ts";

const PATH_MAX = 4096;
const getcwd = systemFunction("getcwd", ["word", "word"], "string");

export function absolute(path: string): string {
  if (path.startsWith("/") || path.startsWith("@") || !path.includes("/")) return path;
  const buffer = new Uint8Array(PATH_MAX);
  const directory = backend.takeString(callSystem(getcwd, buffer, BigInt(buffer.length)));
  return directory === null ? path : `${directory}/${path}`;
}

export function flagsFor({ lazy, global }: LoadOptions): number {
  return (lazy ? RTLD_LAZY : RTLD_NOW) | (global ? RTLD_GLOBAL : RTLD_LOCAL);
}

/** Adds the way out to macOS's refusal of a library that is not signed as the program is. */
export function explained(answer: string): string {
  if (!/code signature|Team ID|library validation/i.test(answer)) return answer || "no reason given";
  return `${answer}. A signed program needs the entitlement com.apple.security.cs.disable-library-validation.`;
}

/** For macOS and the BSDs, and what Linux builds on. */
export const posixLoader: Loader = {
  open(given, options): LoadedLibrary | string {
    // On macOS each symbol names its library, so nothing clashes.
    if (options.deep && backend.os !== "darwin")
      return `${backend.os}'s loader cannot bind deeply. Leave out option "deep", and link the library with -Bsymbolic.`;
    const path = absolute(given);
    const handle = keepingFloatState(() => openHandle(path, flagsFor(options)));
    if (typeof handle === "string") return explained(handle);
    return {
      handle,
      name: path,
      path,
      close: (staysMapped) => staysMapped || keepingFloatState(() => closeHandle(handle)),
    };
  },
  program: () => ({ handle: programHandle(), name: "the program", path: undefined, close() {} }),
  find: findSymbol,
  findReplacement: () => 0,
  findDeallocator: findSymbol,
  findVariable(handle, name) {
    const own = findSymbol(handle, name);
    if (own === 0 || backend.os === "darwin") return own;
    // An ELF program can take over one of libc's variables, and leave the original unused.
    const libc = openHandle(C_LIBRARY[backend.os], RTLD_LAZY);
    return typeof libc === "bigint" && own === findSymbol(libc, name) ? findSymbol(programHandle(), name) : own;
  },
  lookup: () => ({ address: findSymbol(programHandle(), "dlsym"), handle: programHandle() }),
};
