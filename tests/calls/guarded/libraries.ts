import { buildLibrary } from "../../support/compile.ts";
import { isWindows } from "../../support/runtime.ts";

/** Fortified, so that longjmp checks where it goes. */
export const jumpsPath = () =>
  buildLibrary(new URL("jumps.c", import.meta.url), { flags: ["-O2", ...(isWindows ? [] : ["-D_FORTIFY_SOURCE=2"])] });

export const throwsPath = (compiler = "g++", ...flags) =>
  buildLibrary(new URL("throws.cpp", import.meta.url), {
    language: "c++",
    compiler,
    flags: ["-O2", "-std=c++17", ...flags],
  });
