// `eightbyte/deno`: Deno's `dlopen` and `Unsafe*` classes on every runtime.
import * as functions from "./deno-ffi/functions.ts";
import * as pointers from "./deno-ffi/memory.ts";
import type * as types from "./deno-ffi/typing.ts";

export type {
  DynamicLibrary,
  ForeignFunction,
  ForeignLibraryInterface,
  ForeignStatic,
  NativeResultType,
  NativeType,
  PointerObject,
  PointerValue,
  UnsafeCallbackDefinition,
} from "./deno-ffi/typing.ts";

/** A program may have put this very module under the name `Deno`. */
const globals = globalThis as { readonly Deno?: unknown; readonly navigator?: { readonly userAgent?: string } };
const own = globals.navigator?.userAgent?.startsWith("Deno/") ? globals.Deno : undefined;
const ffi = (own ?? { ...functions, ...pointers }) as types.DenoFfi;

/** Opens a library and declares its functions and statics. */
export const dlopen: types.DenoFfi["dlopen"] = ffi.dlopen;
/** Makes, compares and moves pointers. */
export const UnsafePointer: types.DenoFfi["UnsafePointer"] = ffi.UnsafePointer;
/** Reads the memory at a pointer. */
export const UnsafePointerView: types.DenoFfi["UnsafePointerView"] = ffi.UnsafePointerView;
export type UnsafePointerView = types.UnsafePointerView;
/** Calls a function pointer. */
export const UnsafeFnPointer: types.DenoFfi["UnsafeFnPointer"] = ffi.UnsafeFnPointer;
export type UnsafeFnPointer<Definition extends types.ForeignFunction> = types.UnsafeFnPointer<Definition>;
/** A JavaScript function that C can call until it is closed. */
export const UnsafeCallback: types.DenoFfi["UnsafeCallback"] = ffi.UnsafeCallback;
export type UnsafeCallback<Definition extends types.UnsafeCallbackDefinition = never> = [Definition] extends [never]
  ? types.AnyCallback
  : types.UnsafeCallback<Definition>;
