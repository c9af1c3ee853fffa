// Finds `libx.so.N` where `libx.so`, which development packages add, is missing or only a linker script.
import { backend } from "../backends/select.ts";
import { namesInFolder, textInFile } from "../system/files.ts";
import { environmentVariable } from "../system/libc.ts";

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
