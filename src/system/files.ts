// Reads files and folders. On Linux that goes through the C library, so FFI is the only permission needed.
import { builtin } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { callSystem, systemFunction } from "./libc.ts";

const LINUX_DIRENT_NAME_OFFSET = 19;

const fopen = systemFunction("fopen", ["word", "word"], "u64");
const fread = systemFunction("fread", ["word", "word", "word", "word"], "u64");
const fclose = systemFunction("fclose", ["word"], "i32");
const opendir = systemFunction("opendir", ["word"], "u64");
const readdir = systemFunction("readdir", ["word"], "u64");
const closedir = systemFunction("closedir", ["word"], "i32");

/** Empty if it cannot be read. Not for Windows. */
export function textInFile(path: string): string {
  const file = callSystem(fopen, path, "re") as bigint;
  if (file === 0n) return "";
  const chunk = new Uint8Array(1 << 16);
  const decoder = new TextDecoder();
  let text = "";
  for (let count = 1; count > 0;) {
    count = Number(callSystem(fread, chunk, 1n, BigInt(chunk.length), file));
    text += decoder.decode(chunk.subarray(0, count), { stream: true });
  }
  callSystem(fclose, file);
  return text;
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
