// The operating systems, their C libraries, and the modules that every runtime has.
import type { FileFormat } from "../cpu/cpu.ts";
import type { OperatingSystem } from "./backend.ts";

/** Where the C library's functions are. Under musl, glibc's names all stand for musl itself. */
export const C_LIBRARY: Record<OperatingSystem, string> = {
  linux: "libc.so.6",
  darwin: "/usr/lib/libSystem.B.dylib",
  windows: "msvcrt.dll",
  freebsd: "libc.so.7",
  netbsd: "libc.so",
  openbsd: "libc.so",
};

/** msvcrt.dll has only C89's maths, and ucrtbase.dll has no printf. */
export const MATHS_LIBRARY: Record<OperatingSystem, string> = {
  linux: "libm.so.6",
  darwin: C_LIBRARY.darwin,
  windows: "ucrtbase.dll",
  freebsd: "libm.so.5",
  netbsd: "libm.so",
  openbsd: "libm.so",
};

export const formatOf = (os: string): FileFormat => (os === "windows" ? "PE" : os === "darwin" ? "Mach-O" : "ELF");

/** In place of a library's path: the running program, and all that its loader gives it. */
export const PROGRAM = "";

export function cannotLinkProgram(runtime: string): Error {
  return new Error(`eightbyte needs Node on the BSDs: ${runtime}'s FFI cannot reach the dynamic loader's own dlopen`);
}

/** Takes the name that either `process.platform` or `Deno.build.os` gives. */
export function operatingSystem(name: string): OperatingSystem {
  const os = name === "win32" ? "windows" : name;
  if (Object.hasOwn(C_LIBRARY, os)) return os as OperatingSystem;
  throw new Error(`eightbyte runs on ${Object.keys(C_LIBRARY).join(", ")}, not on ${name}`);
}

interface Builtins {
  "node:buffer": typeof import("node:buffer");
  "node:crypto": typeof import("node:crypto");
  "node:fs": typeof import("node:fs");
  "node:os": typeof import("node:os");
  "node:path": typeof import("node:path");
  "node:process": typeof import("node:process");
  "node:worker_threads": typeof import("node:worker_threads");
}

/** A module that all three runtimes have, loaded only when needed: Deno takes milliseconds over the first. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return process.getBuiltinModule(name) as Builtins[Name];
}

export function readIfPresent(path: string): Uint8Array | undefined {
  try {
    return builtin("node:fs").readFileSync(path);
  } catch {
    return undefined;
  }
}
