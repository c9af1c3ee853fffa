// `eightbyte/bun`: the API of `bun:ffi` on every runtime. This folder uses only what mod.ts exports.
//   deno.ts             `eightbyte/deno`
//   register.ts         `eightbyte/register`
//   bun-ffi, deno-ffi   each API over eightbyte
//   common              what those two share
import * as functions from "./bun-ffi/functions.ts";
import * as memory from "./bun-ffi/memory.ts";
import { CODES } from "./bun-ffi/type-codes.ts";
import type * as types from "./bun-ffi/typing.ts";

export type { ConvertFns, FFIFunction, FFITypeOrString, Library, Pointer, Symbols } from "./bun-ffi/typing.ts";

const SUFFIXES: Partial<Record<string, string>> = { win32: "dll", darwin: "dylib" };

/** Polyfills define `Bun`, but none makes this a built-in module. */
const own = process.getBuiltinModule("bun:ffi");
const layer = { ...functions, ...memory, FFIType: CODES, suffix: SUFFIXES[process.platform] ?? "so" };
const ffi: types.BunFfi = (own ?? layer) as unknown as types.BunFfi;

export default ffi;

/** Opens a library and declares its functions. */
export const dlopen: types.BunFfi["dlopen"] = ffi.dlopen;
/** As `dlopen`, for functions that each have a `ptr`. */
export const linkSymbols: types.BunFfi["linkSymbols"] = ffi.linkSymbols;
/** A function for the address in `ptr`. */
export const CFunction: types.BunFfi["CFunction"] = ffi.CFunction;
/** A JavaScript function that C can call until it is closed. */
export const JSCallback: types.BunFfi["JSCallback"] = ffi.JSCallback;
export type JSCallback = types.JSCallback;
/** The codes of the types, by their names. */
export const FFIType: types.BunFfi["FFIType"] = ffi.FFIType;
export type FFIType = types.FFIType;
/** A copy of the UTF-8 text at an address. */
export const CString: types.BunFfi["CString"] = ffi.CString;
export type CString = string;
/** The address of a buffer's bytes. */
export const ptr: types.BunFfi["ptr"] = ffi.ptr;
/** Reads one number at an address. */
export const read: types.BunFfi["read"] = ffi.read;
/** The memory at an address, with no copy. */
export const toArrayBuffer: types.BunFfi["toArrayBuffer"] = ffi.toArrayBuffer;
/** As `toArrayBuffer`, as a `Buffer`. */
export const toBuffer: types.BunFfi["toBuffer"] = ffi.toBuffer;
/** How a library's file name ends on this system, without the dot. */
export const suffix: string = ffi.suffix;
/** Compiles C on Bun, and throws elsewhere. */
export const cc: types.BunFfi["cc"] = ffi.cc;
/** Gives Bun's generated C on Bun, and throws elsewhere. */
export const viewSource: types.BunFfi["viewSource"] = ffi.viewSource;
