// Builds the library for each platform. It uses no C library, so clang and lld can do that on one machine,
// and one file serves both glibc and musl. Most libraries are built on each system instead, and copied into lib/.
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";

const CPUS = { x64: "x86_64", arm64: "aarch64" };
const SYSTEMS = {
  linux: ["linux-gnu", "so", ["-fPIC"]],
  darwin: ["apple-macos11", "dylib", ["native/libSystem.tbd"]],
  win32: ["w64-mingw32", "dll", ["-Wl,--entry="]],
};

mkdirSync("lib", { recursive: true });
for (const [platform, [system, extension, own]] of Object.entries(SYSTEMS)) {
  for (const [arch, cpu] of Object.entries(CPUS)) {
    const flags = [
      `--target=${cpu}-${system}`,
      "-O2",
      "-ffreestanding",
      "-shared",
      "-nostdlib",
      "-fuse-ld=lld",
      ...own,
    ];
    const output = `lib/${platform}-${arch}.${extension}`;
    execFileSync(process.env.CLANG ?? "clang", [...flags, "native/tally.c", "-o", output], { stdio: "inherit" });
  }
}
