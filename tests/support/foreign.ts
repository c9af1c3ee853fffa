/* Compiles for Apple's or Microsoft's arm64 system with clang, into a library that arm64 Linux loads. */
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { wrapImage } from "../../scripts/lib/wrap-image.mjs";
import { root } from "./runtime.ts";

const BARE = ["-ffreestanding", "-fno-stack-protector", "-fno-exceptions", "-fno-rtti"];

function run(command, args, input) {
  const { status, stderr, error } = spawnSync(command, args, { input, encoding: "utf8", maxBuffer: 1 << 28 });
  return status === 0 ? "" : (error?.message ?? (stderr || `status ${status}`));
}

/** Returns the error, or nothing. */
export function compileForeign({ text, language, flags, system, output }) {
  const compile = (...args) => run("clang-19", [...BARE, ...flags, "-x", language, "-", "-x", "none", ...args], text);
  if (system === "darwin") {
    // Apple's convention and layouts, in ELF.
    const failure = compile("--target=arm64-apple-macos11-elf", "-fPIC", "-c", "-o", `${output}.o`);
    return failure || run("ld.lld-19", ["-shared", "-Bsymbolic", `${output}.o`, "-o", output]);
  }
  const link = ["-shared", "-nostdlib", "-fuse-ld=lld", "-Wl,/noentry,/noimplib", "-o", `${output}.dll`];
  const failure = compile("--target=aarch64-pc-windows-msvc", join(root, "tests/windows/msvc-runtime.c"), ...link);
  if (!failure) writeFileSync(output, wrapImage(readFileSync(`${output}.dll`), "aarch64-linux-gnu"));
  return failure;
}
