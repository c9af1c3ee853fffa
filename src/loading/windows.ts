// The loader of Windows.
import type { NativeType } from "../backends/backend.ts";
import { builtin } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { callSystem, copyMemory, systemFunction } from "../system/libc.ts";
import { keepingFloatState } from "./float-state.ts";
import type { LoadedLibrary, Loader } from "./interface.ts";

const LOAD_WITH_ALTERED_SEARCH_PATH = 8;
const FORMAT_MESSAGE_FROM_SYSTEM_WITHOUT_INSERTS = 0x1200;
const SEM_FAILCRITICALERRORS = 1;
const ERROR_MOD_NOT_FOUND = 126;
const ERROR_SYSTEM_INTEGRITY_POLICY_VIOLATION = 4551;
const INVALID_FILE_ATTRIBUTES = -1;
const INVALID_HANDLE_VALUE = 2n ** 64n - 1n;
const MAX_PATH = 260;
const LONGEST_PATH = 32768;
/** WIN32_FIND_DATAW, in units of two bytes. */
const FIND_DATA = { size: 296, name: 22 };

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
const findFirstFile = kernel32("FindFirstFileW", ["word", "word"], "u64");
const findNextFile = kernel32("FindNextFileW", ["word", "word"], "i32");
const findClose = kernel32("FindClose", ["word"], "i32");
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

/** The names of the files that fit a path with wildcards. Unlike a runtime's own listing, it needs no permission. */
export function namesMatching(pattern: string): string[] {
  const data = new Uint16Array(FIND_DATA.size);
  const search = callSystem(findFirstFile, wide(pattern), data) as bigint;
  if (search === INVALID_HANDLE_VALUE) return [];
  const names: string[] = [];
  do names.push(String.fromCharCode(...data.subarray(FIND_DATA.name, data.indexOf(0, FIND_DATA.name))));
  while (callSystem(findNextFile, search, data));
  callSystem(findClose, search);
  return names;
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

/** The names of the DLLs that a loaded one imports from. Its handle is the address of its headers. */
function importsOf(handle: bigint): string[] {
  const [PE_HEADER_AT, IMPORTS_AT, IMPORT_SIZE, NAME_AT] = [0x3c, 0x90, 20, 12];
  const cell = new Uint32Array(1);
  const wordAt = (offset: number): number => {
    copyMemory(backend.addressOf(cell), Number(handle) + offset, 4);
    return cell[0];
  };
  const names: string[] = [];
  for (let at = wordAt(wordAt(PE_HEADER_AT) + IMPORTS_AT); at !== 0 && wordAt(at + NAME_AT) !== 0; at += IMPORT_SIZE)
    names.push(backend.readString(Number(handle) + wordAt(at + NAME_AT)));
  return names;
}

/** A function of the C runtime that a DLL imports, or zero. Each of a process's runtimes may have a heap of its own. */
export function findInRuntimeOf(handle: bigint, name: string): number {
  const runtime = importsOf(handle)
    .map((file) => file.replace(/^api-ms-win-crt-.*/i, "ucrtbase.dll"))
    .find((file) => /^(ucrtbased?|msvcr(t|\d+)d?)\.dll$/i.test(file));
  const module = runtime ? (callSystem(getModuleHandle, wide(runtime)) as bigint) : 0n;
  return module === 0n ? 0 : find(module, name);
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
