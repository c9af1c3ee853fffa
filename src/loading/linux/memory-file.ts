// A file that exists only in memory, on Linux.

import type { NativeFunction, NativeType } from "../../backends/backend.ts";
import { backend } from "../../backends/select.ts";
import { hostCpu } from "../../system/host.ts";
import { callSystem, systemFunction } from "../../system/libc.ts";
import { once } from "../../system/once.ts";
import { findSymbol, programHandle, respelled } from "../dl.ts";

const MFD_CLOEXEC = 1n;
/** Needed where `vm.memfd_noexec` is 1, and refused by kernels before 6.3. */
const MFD_EXEC = 0x10n;

/** Where a call by address is slow, such a link is many times quicker to make. Every first `dlopen` waits for these. */
function seldomCalled(name: string, parameters: readonly NativeType[], result: NativeType): () => NativeFunction {
  if (backend.linksAddresses !== "slowly") return systemFunction(name, parameters, result);
  return once(() => backend.link({ address: findSymbol(programHandle(), name) }, { parameters, result }).call);
}

/** By number, since glibc has a wrapper for memfd_create only from 2.27 on. */
export const syscall = seldomCalled("syscall", ["word", "word", "word", "word"], "i64");
const write = seldomCalled("write", ["i32", "word", "word"], "i64");
const close = seldomCalled("close", ["i32"], "i32");
const readlink = seldomCalled("readlink", ["word", "word", "word"], "i64");

/**
 * A debugger opens each library by its path, and in its own /proc/self/fd it could find a pipe to hang on.
 * This way to the same folder leads nowhere in any other process.
 */
const descriptors = once(() => {
  const id = new Uint8Array(16);
  const length = Math.max(Number(callSystem(readlink, "/proc/self", id, BigInt(id.length))), 0);
  return { folder: `/proc/self/task/${String.fromCharCode(...id.subarray(0, length))}/fd` };
});

export interface MemoryFile {
  readonly path: string;
  close(): void;
}

/** The file, or why there can be none. */
export function createMemoryFile(bytes: Uint8Array): MemoryFile | string {
  const number = hostCpu?.loaderSyscalls.memfd_create;
  if (!number) return "the number of memfd_create is unknown on this CPU";
  const create = (flags: bigint): number => Number(callSystem(syscall, BigInt(number), "eightbyte", flags, 0n));
  let file = create(MFD_CLOEXEC | MFD_EXEC);
  if (file < 0) file = create(MFD_CLOEXEC);
  if (file < 0) return "memfd_create failed";
  // Another library may have been loaded from a closed file with this number.
  const created = { path: respelled(`${descriptors().folder}/${file}`), close: () => void callSystem(close, file) };
  if (Number(callSystem(write, file, bytes, BigInt(bytes.length))) === bytes.length) return created;
  created.close();
  return "writing to the memfd failed";
}
