// The name of the system and CPU whose layouts, constants and wrappers a module has.
import { backend } from "../../backends/select.ts";
import { isGlibc } from "../../loading/dl.ts";
import { hostCpu, isWindows } from "../../system/host.ts";

/** In npm's words. */
export function hostTarget(): string {
  const cpu = hostCpu?.architectures[0] ?? backend.architecture;
  return `${isWindows ? "win32" : backend.os}-${cpu}${backend.os === "linux" && !isGlibc() ? "-musl" : ""}`;
}
