import type { NativeType } from "../backends/backend.ts";
import { builtin } from "../backends/platform.ts";
import { callSystem, systemFunction } from "./libc.ts";
import type { LoadedLibrary, Loader } from "./loader.ts";

const LOAD_WITH_ALTERED_SEARCH_PATH = 8;
const FORMAT_MESSAGE_FROM_SYSTEM_WITHOUT_INSERTS = 0x1200;
const LONGEST_PATH = 32768;

function kernel32(name: string, parameters: readonly NativeType[], result: NativeType) {
  return systemFunction(name, parameters, result, "kernel32.dll");
}

const loadLibrary = kernel32("LoadLibraryExW", ["word", "word", "i32"], "u64");
const getProcAddress = kernel32("GetProcAddress", ["word", "word"], "u64");
const freeLibrary = kernel32("FreeLibrary", ["word"], "i32");
const getModuleFileName = kernel32("GetModuleFileNameW", ["word", "word", "i32"], "i32");
const getFullPathName = kernel32("GetFullPathNameW", ["word", "i32", "word", "word"], "i32");
const getLastError = kernel32("GetLastError", [], "u32");
const formatMessage = kernel32("FormatMessageW", ["i32", "word", "u32", "i32", "word", "i32", "word"], "i32");

function wide(text: string): Uint16Array {
  return Uint16Array.from({ length: text.length + 1 }, (_, index) => text.charCodeAt(index) || 0);
}

/** The text that `fill` writes, given that it returns the length. */
function wideText(fill: (buffer: Uint16Array) => unknown): string {
  const buffer = new Uint16Array(LONGEST_PATH);
  const length = fill(buffer) as number;
  return builtin("node:buffer")
    .Buffer.from(buffer.buffer, 0, length * 2)
    .toString("utf16le");
}

function describeError(code: number): string {
  const flags = FORMAT_MESSAGE_FROM_SYSTEM_WITHOUT_INSERTS;
  const text = wideText((buffer) => callSystem(formatMessage, flags, 0n, code, 0, buffer, 1024, 0n));
  return `${text.trim()} (error ${code})`;
}

function find(handle: bigint, name: string): number {
  return Number(callSystem(getProcAddress, handle, name));
}

export const windowsLoader: Loader = {
  open(given): LoadedLibrary | string {
    // Linking is itself a use of the loader, and would change the error.
    const lastError = getLastError();
    const isPath = /[\\/]/.test(given);
    const path = isPath
      ? wideText((buffer) => callSystem(getFullPathName, wide(given), buffer.length, buffer, 0n))
      : given;
    // With that flag, a library's dependencies are looked for beside it.
    const handle = callSystem(loadLibrary, wide(path), 0n, isPath ? LOAD_WITH_ALTERED_SEARCH_PATH : 0) as bigint;
    if (handle === 0n) return describeError(lastError() as number);
    return { handle, path: wideText((buffer) => callSystem(getModuleFileName, handle, buffer, buffer.length)) };
  },
  find,
  findVariable: find,
  close: (handle) => void callSystem(freeLibrary, handle),
  lookup() {
    const handle = callSystem(loadLibrary, wide("kernel32.dll"), 0n, 0) as bigint;
    return { address: find(handle, "GetProcAddress"), handle };
  },
};
