// Finds libclang, and the headers such as stddef.h that come with it.
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { hostCpu } from "../../system/host.ts";
import { Failure } from "../failure.ts";
import { type Libclang, openLibclang, takeString } from "./libclang.ts";

export interface Toolchain {
  readonly clang: Libclang;
  /** What the clang driver would have worked out from its own path. */
  readonly flags: readonly string[];
  /** The commands that may run clang itself. The one that came with libclang is first. */
  readonly drivers: readonly string[];
}

const FILE_NAME = /^libclang(-[\d.]+)?\.(so(\.\d+)*|dylib|dll)$/;
export const APPLE_TOOLS = "/Library/Developer/CommandLineTools";
export const XCODE = "/Applications/Xcode.app/Contents/Developer";

const HOW_TO_INSTALL = `Install it with one of:
  apt install libclang-dev     (Debian, Ubuntu)
  dnf install clang-devel      (Fedora)
  pacman -S clang              (Arch)
  apk add clang-dev            (Alpine)
  xcode-select --install       (macOS)
  winget install LLVM.LLVM     (Windows)
or give its file or folder with --libclang or LIBCLANG_PATH.`;

/** The paths in `folder` whose names match, the highest version first. */
function newestFirst(folder: string, pattern: RegExp): string[] {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return [];
  return readdirSync(folder)
    .filter((name) => pattern.test(name))
    .sort((a, b) => b.localeCompare(a, "en", { numeric: true }))
    .map((name) => join(folder, name));
}

function usualFolders(): string[] {
  const versioned = ["/usr/lib", "/usr/lib64", "/usr/local", "/usr/local/opt", "/opt/homebrew/opt"]
    .flatMap((parent) => newestFirst(parent, /^llvm[-@]?[\d.]*$/))
    .concat(newestFirst("/usr/lib/llvm", /^\d+$/));
  return [
    ...versioned.flatMap((prefix) => [join(prefix, "lib"), join(prefix, "lib64")]),
    ...["/usr/lib64", "/usr/lib", "/usr/local/lib", `/usr/lib/${hostCpu?.dialect.multiarch}`],
    ...[`${APPLE_TOOLS}/usr/lib`, `${XCODE}/Toolchains/XcodeDefault.xctoolchain/usr/lib`],
    "C:\\Program Files\\LLVM\\bin",
  ];
}

function candidates(override: string | undefined): string[] {
  if (override === undefined) return [...usualFolders().flatMap((folder) => newestFirst(folder, FILE_NAME)), "clang"];
  const inside = newestFirst(resolve(override), FILE_NAME);
  return inside.length > 0 ? inside : [existsSync(override) ? resolve(override) : override];
}

function driverFlags(major: string | undefined, beside: readonly string[]): string[] {
  const resources = [...beside.flatMap((folder) => [folder, join(folder, "../lib")]), `/usr/lib/llvm-${major}/lib`]
    .flatMap((folder) => newestFirst(join(folder, "clang"), new RegExp(`^${major}(\\.|$)`)))
    .find((folder) => existsSync(join(folder, "include/stddef.h")));
  return resources ? ["-resource-dir", resources] : [];
}

/** Loads the libclang that `override` names, as a file or a folder, or else the newest one installed. */
export function findToolchain(override: string | undefined): Toolchain {
  let firstAnswer: string | undefined;
  for (const path of candidates(override)) {
    let clang: Libclang;
    try {
      clang = openLibclang(path);
    } catch (error) {
      // A wrong library lacks every symbol, which makes for a long list.
      firstAnswer ??= (error as Error).message.replace(/(has no symbol "\w+"), .*/, "$1");
      continue;
    }
    const major = /version (\d+)/.exec(takeString(clang, clang.getClangVersion()))?.[1];
    const beside = existsSync(path) ? [dirname(path), dirname(realpathSync(path))] : [];
    const own = beside.flatMap((folder) => [join(folder, "../bin/clang"), join(folder, "clang.exe")]);
    const drivers = [...own.filter((file) => existsSync(file)), `clang-${major}`, "clang"];
    return { clang, flags: driverFlags(major, beside), drivers };
  }
  throw new Failure(`bindgen needs libclang, and could not load it.\n${firstAnswer}\n${HOW_TO_INSTALL}`);
}
