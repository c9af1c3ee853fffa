// The systems and CPUs that a module can be written for.
import type { DataModel } from "../../abi/model.ts";
import { hostTarget, targetName } from "../../api/modules/target.ts";
import type { OperatingSystem } from "../../backends/backend.ts";
import { formatOf } from "../../backends/platform.ts";
import { backend } from "../../backends/select.ts";
import { CPUS } from "../../cpu/all.ts";
import type { Cpu, FileFormat } from "../../cpu/cpu.ts";
import { requireShim } from "../../system/host.ts";

export interface Target {
  readonly name: string;
  readonly os: OperatingSystem;
  readonly cpu: Cpu;
  readonly model: DataModel;
  readonly format: FileFormat;
  /** Clang's name for it. The host needs none. */
  readonly triple: string;
  /** The host has its own headers and compiler, and only its library can be looked at. */
  readonly isHost: boolean;
}

/** Each with what follows the CPU in its triple. */
const SYSTEMS = [
  ["linux", "linux-gnu"],
  ["linux", "linux-musl"],
  ["darwin", "apple-macos11"],
  ["windows", "w64-mingw32"],
] as const;

function targetFor(name: string, os: OperatingSystem, cpu: Cpu, system: string): Target {
  const triple = `${cpu.architectures[1]}-${system}`;
  return { name, os, cpu, model: cpu.modelFor(os), format: formatOf(os), triple, isHost: name === hostTarget() };
}

/** In the order that a module lists them in. */
export function allTargets(): Target[] {
  return SYSTEMS.flatMap(([os, system]) =>
    CPUS.map((cpu) => targetFor(targetName(os, cpu.architectures[0], system.endsWith("musl")), os, cpu, system)),
  );
}

export function thisMachine(): Target {
  return allTargets().find(({ isHost }) => isHost) ?? targetFor(hostTarget(), backend.os, requireShim("bindgen"), "");
}
