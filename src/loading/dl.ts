// The functions of <dlfcn.h>.
import { C_LIBRARY, PROGRAM } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { callSystem, systemFunction, word } from "../system/libc.ts";
import { once } from "../system/once.ts";

const isDarwin = backend.os === "darwin";
export const RTLD_LAZY = 1;
/** A missing dependency is an error now, and not a crash at some later call. */
export const RTLD_NOW = 2;
export const RTLD_LOCAL: number = isDarwin ? 4 : 0;
export const RTLD_GLOBAL: number = isDarwin ? 8 : 0x100;
const LINUX_RTLD_NOLOAD = 4;

/** glibc before 2.34 keeps these functions apart. In a BSD's libc they are stubs, which the loader overrides. */
const LIBDL = backend.os === "linux" ? "libdl.so.2" : isDarwin ? C_LIBRARY.darwin : PROGRAM;

const dlopen = systemFunction("dlopen", ["word", "i32"], "u64", LIBDL);
const dlsym = systemFunction("dlsym", ["word", "word"], "u64", LIBDL);
const dlclose = systemFunction("dlclose", ["word"], "i32", LIBDL);
const dlerror = systemFunction("dlerror", [], "string", LIBDL);
const dladdr = systemFunction("dladdr", ["word", "word"], "i32", LIBDL);

/** The handle, or else what the loader answered, which may be nothing. */
export function openHandle(path: string, flags: number): bigint | string {
  // Linking is itself a use of the loader, and would clear the error.
  dlerror();
  return (callSystem(dlopen, path, flags) as bigint) || (backend.takeString(callSystem(dlerror)) ?? "");
}

/** On Linux, a new hold on a library that is already loaded. glibc answers with no text for one that it could load. */
export function reopenHandle(path: string): bigint | string {
  return openHandle(path, RTLD_LAZY | LINUX_RTLD_NOLOAD);
}

export function closeHandle(handle: bigint): void {
  callSystem(dlclose, handle);
}

const program = once(() => ({ handle: callSystem(dlopen, 0n, RTLD_NOW) as bigint }));

export function programHandle(): bigint {
  return program().handle;
}

/** Tables can have thousands of symbols, so their names share one buffer. */
const nameBuffer = once(() => {
  const bytes = new Uint8Array(256);
  return { bytes, address: word(backend.addressOf(bytes)) };
});

/** Zero if there is no such symbol. */
export function findSymbol(handle: bigint, name: string): number {
  const { bytes, address } = nameBuffer();
  let length = 0;
  while (length < name.length && length < bytes.length - 1 && name.charCodeAt(length) < 0x80) {
    bytes[length] = name.charCodeAt(length++);
  }
  if (length < name.length) return Number(callSystem(dlsym, handle, name));
  bytes[length] = 0;
  return Number(dlsym()(backend.wordFromBigInt(handle), address));
}

/** The file that is mapped at an address, and where it begins. */
export function fileAt(address: number): { path: string; base: number } | undefined {
  const info = new BigUint64Array(4);
  if (address === 0 || !callSystem(dladdr, BigInt(address), info)) return undefined;
  return { path: info[0] === 0n ? "" : backend.readString(Number(info[0])), base: Number(info[1]) };
}

/** Another name for the same file. glibc takes a name that it has seen for the library that it loaded by it. */
export function respelled(path: string): string {
  const cut = path.lastIndexOf("/") + 1;
  const noise = Math.floor(Math.random() * 2 ** 40).toString(2);
  return (
    path.slice(0, cut).replace(/\/(\.\/+)+$/, "/") +
    noise.replaceAll("0", "./").replaceAll("1", ".//") +
    path.slice(cut)
  );
}

const glibc = once(() => ({
  isPresent: backend.os === "linux" && findSymbol(programHandle(), "gnu_get_libc_version") !== 0,
}));

export function isGlibc(): boolean {
  return glibc().isPresent;
}
