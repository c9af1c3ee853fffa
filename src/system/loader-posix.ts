import { C_LIBRARY, PROGRAM } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { callSystem, systemFunction, word } from "./libc.ts";
import type { LoadedLibrary, Loader } from "./loader.ts";
import { once } from "./once.ts";

const isDarwin = backend.os === "darwin";
/** A missing dependency is an error now, and not a crash at some later call. */
const RTLD_NOW = 2;
const RTLD_LOCAL = isDarwin ? 4 : 0;
const RTLD_GLOBAL = isDarwin ? 8 : 0x100;
const LINUX_RTLD_NOLOAD = 4;
const PATH_MAX = 4096;

/** glibc before 2.34 keeps these functions apart. In a BSD's libc they are stubs, which the loader overrides. */
const LIBDL = backend.os === "linux" ? "libdl.so.2" : isDarwin ? C_LIBRARY.darwin : PROGRAM;

const dlopen = systemFunction("dlopen", ["word", "i32"], "u64", LIBDL);
const dlsym = systemFunction("dlsym", ["word", "word"], "u64", LIBDL);
const dlclose = systemFunction("dlclose", ["word"], "i32", LIBDL);
const dlerror = systemFunction("dlerror", [], "string", LIBDL);
const getcwd = systemFunction("getcwd", ["word", "word"], "string");

/** Tables can have thousands of symbols, so their names share one buffer. */
const nameBuffer = once(() => {
  const bytes = new Uint8Array(256);
  return { bytes, address: word(backend.addressOf(bytes)) };
});

const program = once(() => ({ handle: callSystem(dlopen, 0n, RTLD_NOW) as bigint }));

function absolute(path: string): string {
  if (path.startsWith("/") || path.startsWith("@") || !path.includes("/")) return path;
  const buffer = new Uint8Array(PATH_MAX);
  const directory = backend.takeString(callSystem(getcwd, buffer, BigInt(buffer.length)));
  return directory === null ? path : `${directory}/${path}`;
}

function find(handle: bigint, name: string): number {
  const { bytes, address } = nameBuffer();
  let length = 0;
  while (length < name.length && length < bytes.length - 1 && name.charCodeAt(length) < 0x80) {
    bytes[length] = name.charCodeAt(length++);
  }
  if (length < name.length) return Number(callSystem(dlsym, handle, name));
  bytes[length] = 0;
  return Number(dlsym()(backend.wordFromBigInt(handle), address));
}

export const posixLoader: Loader = {
  open(given, global): LoadedLibrary | string {
    // Linking is itself a use of the loader, and would clear the error.
    const lastError = dlerror();
    const path = absolute(given);
    const handle = callSystem(dlopen, path, RTLD_NOW | (global ? RTLD_GLOBAL : RTLD_LOCAL)) as bigint;
    return handle === 0n ? (backend.takeString(lastError()) ?? "no reason given") : { handle, path };
  },
  find,
  findVariable(handle, name) {
    const own = find(handle, name);
    // An ELF program can take over a library's variable, as Bun does with `environ`, and leave the original unused.
    return own === 0 || isDarwin ? own : find(program().handle, name) || own;
  },
  close: (handle) => void callSystem(dlclose, handle),
  lookup() {
    const { handle } = program();
    return { address: find(handle, "dlsym"), handle };
  },
};

/** On Linux, the library that is already loaded under this name, if any. Touches no file of that name. */
export function findLoaded(path: string): LoadedLibrary | undefined {
  const handle = callSystem(dlopen, path, RTLD_NOW | LINUX_RTLD_NOLOAD) as bigint;
  return handle === 0n ? undefined : { handle, path };
}
