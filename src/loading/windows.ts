// The loader of Windows.
import type { NativeType } from "../backends/backend.ts";
import { builtin } from "../backends/platform.ts";
import { callSystem, systemFunction } from "../system/libc.ts";
import { keepingFloatState } from "./float-state.ts";
import type { LoadedLibrary, Loader } from "./interface.ts";

const LOAD_WITH_ALTERED_SEARCH_PATH = 8;
const FORMAT_MESSAGE_FROM_SYSTEM_WITHOUT_INSERTS = 0x1200;
const SEM_FAILCRITICALERRORS = 1;
const ERROR_MOD_NOT_FOUND = 126;
const ERROR_SYSTEM_INTEGRITY_POLICY_VIOLATION = 4551;
const INVALID_FILE_ATTRIBUTES = -1;
const MAX_PATH = 260;
const LONGEST_PATH = 32768;

function kernel32(name: string, parameters: readonly NativeType[], result: NativeType) {
  return systemFunction(name, parameters, result, "kernel32.dll");
}

const loadLibrary = kernel32("LoadLibraryExW", ["word", "word", "i32"], "u64");
const getProcAddress = kernel32("GetProcAddress", ["word", "word"], "u64");
const freeLibrary = kernel32("FreeLibrary", ["word"], "i32");
const getModuleFileName = kernel32("GetModuleFileNameW", ["word", "word", "i32"], "i32");
const getModuleHandle = kernel32("GetModuleHandleW", ["word"], "u64");
const getFullPathName = kernel32("GetFullPathNameW", ["word", "i32", "word", "word"], "i32");
const getFileAttributes = kernel32("GetFileAttributesW", ["word"], "i32");
const setThreadErrorMode = kernel32("SetThreadErrorMode", ["u32", "word"], "i32");
const getEnvironmentVariable = kernel32("GetEnvironmentVariableW", ["word", "word", "i32"], "i32");
const getLastError = kernel32("GetLastError", [], "u32");
const formatMessage = kernel32("FormatMessageW", ["i32", "word", "u32", "i32", "word", "i32", "word"], "i32");

function wide(text: string): Uint16Array {
  return Uint16Array.from({ length: text.length + 1 }, (_, index) => text.charCodeAt(index) || 0);
}

/** The text that `fill` writes, given that it returns the length. Empty if it failed or needs more room. */
function wideText(fill: (buffer: Uint16Array) => unknown): string {
  const buffer = new Uint16Array(LONGEST_PATH);
  const length = fill(buffer) as number;
  return builtin("node:buffer")
    .Buffer.from(buffer.buffer, 0, length < LONGEST_PATH ? length * 2 : 0)
    .toString("utf16le");
}

/** Empty if it is not set. The C library's `getenv` would lose what the ANSI code page cannot hold. */
export function windowsVariable(name: string): string {
  return wideText((buffer) => callSystem(getEnvironmentVariable, wide(name), buffer, buffer.length));
}

function describeError(code: number): string {
  const flags = FORMAT_MESSAGE_FROM_SYSTEM_WITHOUT_INSERTS;
  const text = wideText((buffer) => callSystem(formatMessage, flags, 0n, code, 0, buffer, 1024, 0n));
  return `${text.trim().replace("%1", "It")} (error ${code})`;
}

/** Absolute and with backslashes, as the loader wants it, and marked if it is too long for the older form. */
function fullPath(given: string): string {
  const path = wideText((buffer) => callSystem(getFullPathName, wide(given), buffer.length, buffer, 0n)) || given;
  if (path.length < MAX_PATH || /^\\\\[?.]\\/.test(path)) return path;
  return `\\\\?\\${path.replace(/^\\\\/, "UNC\\")}`;
}

/** The handle, or else the error's code. Left to itself, Windows reports a damaged DLL in a dialog box. */
function load(path: string, flags: number): bigint | number {
  // Linking is itself a use of the loader, and would change the error.
  const lastError = getLastError();
  const previousMode = new Uint32Array(1);
  callSystem(setThreadErrorMode, SEM_FAILCRITICALERRORS, previousMode);
  const answer = (callSystem(loadLibrary, wide(path), 0n, flags) as bigint) || (lastError() as number);
  callSystem(setThreadErrorMode, previousMode[0], 0n);
  return answer;
}

function exists(path: string): boolean {
  return callSystem(getFileAttributes, wide(path)) !== INVALID_FILE_ATTRIBUTES;
}

function find(handle: bigint, name: string): number {
  return Number(callSystem(getProcAddress, handle, name));
}

/** What the system's own text leaves out. */
export function hintFor(code: number, isThere: boolean): string {
  if (code === ERROR_MOD_NOT_FOUND && isThere) return ". The file is there, so a DLL that it needs is missing.";
  return code === ERROR_SYSTEM_INTEGRITY_POLICY_VIOLATION
    ? ". Smart App Control or a policy refuses DLLs that are not signed."
    : "";
}

/** Each import names its DLL, and is bound at once, so none of the options means anything here. */
export const windowsLoader: Loader = {
  open(given): LoadedLibrary | string {
    const isPath = /[\\/]/.test(given);
    const full = isPath ? fullPath(given) : given;
    // With that flag, a library's dependencies are looked for beside it.
    const handle = keepingFloatState(() => load(full, isPath ? LOAD_WITH_ALTERED_SEARCH_PATH : 0));
    if (typeof handle === "number") return describeError(handle) + hintFor(handle, isPath && exists(full));
    const path = wideText((buffer) => callSystem(getModuleFileName, handle, buffer, buffer.length));
    return { handle, name: path, path, close: (staysMapped) => staysMapped || callSystem(freeLibrary, handle) };
  },
  program: () => ({
    handle: callSystem(getModuleHandle, 0n) as bigint,
    name: "the program",
    path: undefined,
    close() {},
  }),
  find,
  findReplacement: () => 0,
  findDeallocator: find,
  findVariable: find,
  lookup() {
    const handle = callSystem(loadLibrary, wide("kernel32.dll"), 0n, 0) as bigint;
    return { address: find(handle, "GetProcAddress"), handle };
  },
};
