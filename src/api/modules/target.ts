// The name of the system and CPU whose layouts, constants and wrappers a module has.
import type { OperatingSystem } from "../../backends/backend.ts";
import { backend } from "../../backends/select.ts";
import { isGlibc } from "../../loading/dl.ts";
import { hostCpu } from "../../system/host.ts";

/** In npm's words. */
export function targetName(os: OperatingSystem, cpu: string, isMusl: boolean): string {
  return `${os === "windows" ? "win32" : os}-${cpu}${isMusl ? "-musl" : ""}`;
}

export function hostTarget(): string {
  const { os, architecture } = backend;
  return targetName(os, hostCpu?.architectures[0] ?? architecture, os === "linux" && !isGlibc());
}
