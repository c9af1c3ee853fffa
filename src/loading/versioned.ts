/* Finds `libx.so.N` where `libx.so`, which development packages add, is missing or only a linker script. */
import { builtin } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { callSystem, environmentVariable, systemFunction } from "../system/libc.ts";

const SYSTEM_FOLDERS = ["/lib", "/usr/lib", "/usr/local/lib", "/lib64", "/usr/lib64", "/usr/pkg/lib"];
const LINUX_DIRENT_NAME_OFFSET = 19;

const fopen = systemFunction("fopen", ["word", "word"], "u64");
const fread = systemFunction("fread", ["word", "word", "word", "word"], "u64");
const fclose = systemFunction("fclose", ["word"], "i32");
const opendir = systemFunction("opendir", ["word"], "u64");
const readdir = systemFunction("readdir", ["word"], "u64");
const closedir = systemFunction("closedir", ["word"], "i32");

/* On Linux these two go through the C library, as the loader does, so FFI is the only permission needed. */

function namesInGlibcCache(): string[] {
  const file = callSystem(fopen, "/etc/ld.so.cache", "re") as bigint;
  if (file === 0n) return [];
  const chunk = new Uint8Array(1 << 16);
  const decoder = new TextDecoder();
  let text = "";
  for (let count = 1; count > 0; ) {
    count = Number(callSystem(fread, chunk, 1n, BigInt(chunk.length), file));
    text += decoder.decode(chunk.subarray(0, count), { stream: true });
  }
  callSystem(fclose, file);
  return text.split(/[\0/]/);
}

function namesInLinuxFolder(path: string): string[] {
  const folder = callSystem(opendir, path) as bigint;
  if (folder === 0n) return [];
  const names: string[] = [];
  for (let entry = callSystem(readdir, folder); entry !== 0n; entry = callSystem(readdir, folder)) {
    names.push(backend.readString(Number(entry) + LINUX_DIRENT_NAME_OFFSET));
  }
  callSystem(closedir, folder);
  return names;
}

export function namesInFolder(path: string): string[] {
  if (backend.os === "linux") return namesInLinuxFolder(path);
  try {
    return builtin("node:fs").readdirSync(path);
  } catch {
    return [];
  }
}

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
  if (backend.os === "linux") yield* versionsOf(file, namesInGlibcCache());
  for (const folder of SYSTEM_FOLDERS) yield* versionsOf(file, namesInFolder(folder));
}
