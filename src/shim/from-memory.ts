import { callSystem, systemFunction } from "../system/libc.ts";
import { type LoadedLibrary, loader } from "../system/loader.ts";
import { findLoaded } from "../system/loader-posix.ts";
import { SONAME } from "./generated/contract.ts";
import { shimImage } from "./image.ts";

const SYS_MEMFD_CREATE = 319n;
const MFD_CLOEXEC = 1n;
/** Needed where `vm.memfd_noexec` is 1, and refused by kernels before 6.3. */
const MFD_EXEC = 0x10n;

/** By number, since glibc has a wrapper only from 2.27 on. */
const syscall = systemFunction("syscall", ["word", "word", "word"], "i32");
const write = systemFunction("write", ["i32", "word", "word"], "i64");
const close = systemFunction("close", ["i32"], "i32");

/** glibc knows libraries by their paths, and another may have been loaded from a closed file with this number. */
function unusedPath(file: number): string {
  let folder = "/proc/self/fd/";
  while (findLoaded(folder + file)) folder += "./";
  return folder + file;
}

/**
 * Loads the shim on Linux without a file, or says why not.
 *
 * Once loaded it answers to its soname, so Workers share one copy. That name is an absolute path to nowhere,
 * because Deno opens Node-API modules only by absolute path and keeps /proc for programs with every permission.
 */
export function loadFromMemory(): LoadedLibrary | string {
  const loaded = findLoaded(SONAME);
  if (loaded) return loaded;

  let file = callSystem(syscall, SYS_MEMFD_CREATE, "eightbyte", MFD_CLOEXEC | MFD_EXEC) as number;
  if (file < 0) file = callSystem(syscall, SYS_MEMFD_CREATE, "eightbyte", MFD_CLOEXEC) as number;
  if (file < 0) return "from memory: memfd_create failed";
  const image = shimImage();
  const isWritten = Number(callSystem(write, file, image, BigInt(image.length))) === image.length;
  const answer = isWritten ? loader.open(unusedPath(file), false) : "writing to the memfd failed";
  // The file stays open, or the loader would take the next under that number for this one. musl ignores the soname.
  if (typeof answer !== "string") return findLoaded(SONAME) ?? answer;
  callSystem(close, file);
  return `from memory: ${answer}`;
}
