// Finds the files that add a version to a short name: `libx.so.N`, where `libx.so` is missing or only a linker
// script, and `libx-N.dll`.
import { backend } from "../backends/select.ts";
import { namesInFolder, textInFile } from "../system/files.ts";
import { hostCpu, isWindows } from "../system/host.ts";
import { environmentVariable } from "../system/libc.ts";
import { namesMatching, windowsVariable } from "./windows.ts";

const SYSTEM_FOLDERS = ["/lib", "/usr/lib", "/usr/local/lib", "/lib64", "/usr/lib64", "/usr/pkg/lib"];

/** The newest major version first, and of each the shortest name, which is the soname. */
function versionsOf(file: string, names: readonly string[]): string[] {
  const prefix = `${file}.`;
  const major = (name: string): number => Number.parseInt(name.slice(prefix.length), 10);
  return names
    .filter((name) => name.startsWith(prefix) && major(name) >= 0)
    .sort((a, b) => major(b) - major(a) || a.length - b.length);
}

/** File names that add a version to `file`, from the places the loader searches, in its order. */
export function* versionedNames(file: string): Generator<string> {
  for (const folder of environmentVariable("LD_LIBRARY_PATH")?.split(":") ?? []) {
    yield* versionsOf(file, namesInFolder(folder || "."));
  }
  if (backend.os === "linux") yield* versionsOf(file, textInFile("/etc/ld.so.cache").split(/[\0/]/));
  for (const folder of SYSTEM_FOLDERS) yield* versionsOf(file, namesInFolder(folder));
}

/** `x-N.dll` and `libx-N.dll` in each folder of PATH, with the highest `N` first. OpenSSL adds the CPU's name. */
export function* versionedDlls(name: string): Generator<string> {
  const stems = [`${name}-`, `lib${name}-`].map((stem) => stem.toLowerCase());
  const ending = new RegExp(`^(\\d+)(-(${hostCpu?.architectures.join("|")}))?\\.dll$`, "i");
  for (const folder of isWindows ? windowsVariable("PATH").split(";").filter(Boolean) : []) {
    const found = namesMatching(`${folder}\\*${name}-*.dll`).flatMap((file) => {
      const stem = stems.find((start) => file.toLowerCase().startsWith(start));
      const version = stem && ending.exec(file.slice(stem.length))?.[1];
      return version ? { file, major: Number(version) } : [];
    });
    for (const { file } of found.sort((a, b) => b.major - a.major)) yield file;
  }
}
