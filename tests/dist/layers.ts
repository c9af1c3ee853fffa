// A program on both layers. Each `@ts-expect-error` checks a type, in a function that never runs.
import { CString, dlopen, FFIType, JSCallback, type Pointer, ptr, read, toBuffer } from "../../src/compat/bun.ts";
import * as ffi from "../../src/compat/deno.ts";

const text = new TextEncoder().encode("wren\0");
const numbers = Int32Array.of(2, 3, 1);

const { strchr, strlen, qsort } = dlopen("libc.so.6", {
  strchr: { args: [FFIType.ptr, "int"], returns: "ptr" },
  strlen: { args: ["cstring"], returns: FFIType.u64 },
  qsort: { args: ["buffer", "usize", "size_t", "callback"] },
}).symbols;
const length: bigint = strlen("four");
const compare = (a: Pointer, b: Pointer): number => read.i32(a) - read.i32(b);
qsort(numbers, 3, 4, new JSCallback(compare, { args: ["ptr", "ptr"], returns: "i32" }));
const bytes: Uint8Array = toBuffer(ptr(text), 0, 2);
console.log(`${CString(strchr(ptr(text), 101))} ${length} ${numbers.join("")} ${bytes.length}`);

const { symbols } = ffi.dlopen("libc.so.6", {
  find: { name: "strchr", parameters: ["buffer", "i32"], result: "pointer", nonblocking: true },
  div: { parameters: ["i32", "i32"], result: { struct: ["i32", "i32"] } },
  absent: { parameters: [], result: "void", optional: true },
  optind: { type: "i32" },
});
const found: ffi.PointerValue = await symbols.find(text, 114);
const twice = new ffi.UnsafeCallback({ parameters: ["i64"], result: "i64" }, (value) => 2n * value);
const any: ffi.UnsafeCallback = twice;
const doubled: bigint = new ffi.UnsafeFnPointer(any.pointer, twice.definition).call(4n);
const first: number = symbols.optind;
console.log(`${found && new ffi.UnsafePointerView(found).getCString()} ${symbols.div(7, 2)[0]} ${doubled} ${first}`);

export function mistakes(): void {
  // @ts-expect-error: a string is no pointer
  strchr("wren", 101);
  // @ts-expect-error: an argument is missing
  strlen();
  // @ts-expect-error: 64 bits arrive as a bigint
  Math.abs(strlen("four"));
  // @ts-expect-error: Bun has no such type
  dlopen("libc.so.6", { abs: { args: ["long"] } });
  // @ts-expect-error: a pointer is no buffer
  symbols.find(found, 0);
  // @ts-expect-error: it may be null
  symbols.absent();
  // @ts-expect-error: the pointer may be null
  new ffi.UnsafePointerView(found);
  // @ts-expect-error: the result must be a number
  new ffi.UnsafeCallback({ parameters: [], result: "i32" }, () => "1");
}
