// The system and the CPU that this process runs on. The entry of this folder.
//
//   libc.ts            eightbyte's own calls to the C library
//   files.ts           reads files and folders with no permission but FFI
//   shared.ts          the state that copies of eightbyte share
//   once.ts, cache.ts  remember what is slow to make
import type { DataModel } from "../abi/model.ts";
import { formatOf } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { CPUS } from "../cpu/all.ts";
import type { Cpu, FileFormat } from "../cpu/cpu.ts";

export const isWindows: boolean = backend.os === "windows";
export const hostFormat: FileFormat = formatOf(backend.os);
/** Undefined on a CPU that has no shim. */
export const hostCpu: Cpu | undefined = CPUS.find(({ architectures }) => architectures.includes(backend.architecture));
export const hostModel: DataModel = (hostCpu ?? CPUS[0]).modelFor(backend.os);

/** Throws where the shim cannot run. `need` says what asked for it, and why. */
export function requireShim(need: string): Cpu {
  if (hostCpu) return hostCpu;
  const names = CPUS.map(({ name }) => name).join(" and ");
  throw new Error(`${need}. That takes eightbyte's native shim, which runs only on ${names} CPUs.`);
}
