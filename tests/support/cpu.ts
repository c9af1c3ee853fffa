// Scripts import this too, so nothing here needs a permission.
import process from "node:process";

export const isArm = process.arch === "arm64";
export const HOST_ABI = isArm
  ? ({ darwin: "darwin-arm64", win32: "win-arm64" }[process.platform] ?? "aapcs64")
  : process.platform === "win32"
    ? "win64"
    : "sysv";
/** The conventions that gcc can compile for here. */
export const GCC_ABIS = isArm ? [HOST_ABI] : ["sysv", "win64"];
export const CPU_ABIS = isArm ? ["aapcs64", "darwin-arm64", "win-arm64"] : GCC_ABIS;
export const notX64 = isArm && "it is about x86-64";
