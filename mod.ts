/**
 * One typed FFI for Bun, Deno and Node that calls anything the C ABI can express.
 *
 * @module
 */
export { array, asNumber, chars, complex, fn, opaque, pointer, vector } from "./src/api/builders.ts";
export { arg, bind, callback, errno, explain, lastError, syscall } from "./src/api/calls.ts";
export { cdef, type Declarations } from "./src/api/cdef.ts";
export { dlopen } from "./src/api/library.ts";
export { alloc, at, disown, own, pin } from "./src/api/live.ts";
export { addressOf, read, readString, ref, view, write } from "./src/api/memory.ts";
export { defineModule } from "./src/api/modules/modules.ts";
export { alignof, bits, member, offsetof, sizeof, struct, union } from "./src/api/structs.ts";
// Programs need not name these, but the declarations that TypeScript writes for a binding do.
export type { Callable, CFunction, Library, Signature, Variadic, WithOut } from "./src/api/typing/functions.ts";
export type { AnyPointee, FunctionInput, Memory, OneOrMany, Pointee } from "./src/api/typing/inputs.ts";
export type { InPlace, Live, LiveArray, Owned, Pinned } from "./src/api/typing/live.ts";
export type {
  Address,
  AddressType,
  AsNumber,
  Elements,
  FixedElements,
  FunctionPointer,
  Globals,
  HandleInput,
  OpenLibrary,
  Pointer,
  Struct,
  StructType,
  VoidPointer,
} from "./src/api/typing/modules.ts";
export type {
  AnyRef,
  Arg,
  Bytes,
  Callback,
  ClassSpec,
  CType,
  FlexibleSpec,
  FunctionSpec,
  Handle,
  Input,
  MemberSpec,
  NoHandle,
  NumberRef,
  OpaqueSpec,
  Output,
  PointerInput,
  RecordSpec,
  Ref,
  TypeSpec,
  VaList,
  WideNumber,
} from "./src/api/typing/values.ts";
export type { Explanation } from "./src/calls/explanation.ts";
export { NativeError } from "./src/calls/guarded/native-error.ts";
export { SyscallError } from "./src/calls/syscall.ts";
