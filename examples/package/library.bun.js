// The same on Bun, whose single executables hold only the files that are imported.
import darwinArm64 from "./lib/darwin-arm64.dylib" with { type: "file" };
import darwinX64 from "./lib/darwin-x64.dylib" with { type: "file" };
import linuxArm64 from "./lib/linux-arm64.so" with { type: "file" };
import linuxX64 from "./lib/linux-x64.so" with { type: "file" };
import win32Arm64 from "./lib/win32-arm64.dll" with { type: "file" };
import win32X64 from "./lib/win32-x64.dll" with { type: "file" };

export const libraryFile = {
  linux: { x64: linuxX64, arm64: linuxArm64 },
  darwin: { x64: darwinX64, arm64: darwinArm64 },
  win32: { x64: win32X64, arm64: win32Arm64 },
}[process.platform][process.arch];
