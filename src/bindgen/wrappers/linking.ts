// The flags with which each system's linker makes the same small library each time.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Target } from "../model/target.ts";

/** Wrappers that need a library by name. Only a `.ts` module on an ELF system has those. */
export const WITH_IMPORTS: readonly string[] = [
  ...["-s", "-nostartfiles", "-Wl,--build-id=none,-z,noexecstack,-z,noseparate-code"],
  ...["-Wl,--no-as-needed", "-lm"],
];

/** macOS refuses a library that does not name libSystem. Nothing is taken from it, so this stands in for the SDK's. */
function libSystemStub(folder: string, { cpu }: Target): string {
  const path = join(folder, "libSystem.tbd");
  const lines = [
    "--- !tapi-tbd",
    "tbd-version: 4",
    `targets: [${cpu.dialect.appleName}-macos]`,
    "install-name: /usr/lib/libSystem.B.dylib",
    "...",
  ];
  writeFileSync(path, `${lines.join("\n")}\n`);
  return path;
}

/** For wrappers that import nothing. `machine` is the compiler's triple, and `folder` takes temporary files. */
export function withoutImports(target: Target, machine: string, folder: string): string[] {
  // Only lld links for every target. It is also the only linker that LLVM brings to Windows.
  const isMicrosoft = machine.includes("msvc");
  const linker = !target.isHost || isMicrosoft ? ["-fuse-ld=lld"] : [];
  if (target.format === "Mach-O") {
    const system = target.isHost ? [] : ["-nostdlib", libSystemStub(folder, target)];
    return [...linker, ...system, "-Wl,-x,-install_name,eightbyte-wrappers.dylib"];
  }
  const own = {
    ELF: ["-s", "-Wl,--build-id=none,-z,noexecstack,-z,noseparate-code,-z,defs"],
    PE: isMicrosoft
      ? ["-Wl,/noentry,/noimplib,/Brepro"]
      : ["-s", "-Wl,--no-insert-timestamp,--disable-auto-image-base,--entry="],
  };
  return [...linker, "-nostdlib", ...own[target.format]];
}
