// The functions of `bun:ffi` that turn buffers into pointers, and pointers into values.
import { addressOf, bind, dlopen, readString, read as readValue, view } from "../../../mod.ts";
import { keepForNow } from "../common/lifetime.ts";
import { refusal } from "../common/refusal.ts";
import { bigIntFrom, isBuffer, numberIfSafe } from "../common/values.ts";

/** As on Bun, an error is returned and not thrown. It throws once it is passed as a pointer. */
export function ptr(buffer: unknown, byteOffset?: unknown): number | TypeError {
  if (!ArrayBuffer.isView(buffer) && !isBuffer(buffer)) return refusal("ptr(): the argument", "a buffer", buffer);
  if (buffer.byteLength === 0) return new TypeError("ptr(): the buffer must not be empty");
  const given = byteOffset ?? 0;
  if (typeof given !== "number" || given >= buffer.byteLength + 1)
    return refusal("ptr(): the offset", `a number of at most ${buffer.byteLength}`, given);
  keepForNow(buffer);
  return (numberIfSafe(addressOf(buffer)) as number) + (Math.trunc(given) || 0);
}

function unusualAddress(site: string, pointer: unknown, offset: unknown): bigint {
  const start = typeof pointer === "bigint" ? Number(pointer) : pointer;
  if (typeof start !== "number" || !(start >= 1 && start <= Number.MAX_SAFE_INTEGER))
    throw refusal(`${site}: the pointer`, "an address, and not NULL", pointer);
  const distance = offset ?? 0;
  if (!Number.isFinite(distance)) throw refusal(`${site}: the offset`, "a finite number", offset);
  return BigInt(Math.trunc(start) + Math.trunc(distance as number));
}

function addressAt(site: string, pointer: unknown, offset: unknown = 0): bigint {
  return Number.isSafeInteger(pointer) && (pointer as number) > 0 && Number.isSafeInteger(offset)
    ? bigIntFrom((pointer as number) + (offset as number))
    : unusualAddress(site, pointer, offset);
}

type Reader = (pointer: unknown, offset?: unknown) => unknown;

export const read: Record<string, Reader> = {
  u8: (pointer, offset) => readValue("u8", addressAt("read.u8()", pointer, offset)),
  i8: (pointer, offset) => readValue("i8", addressAt("read.i8()", pointer, offset)),
  u16: (pointer, offset) => readValue("u16", addressAt("read.u16()", pointer, offset)),
  i16: (pointer, offset) => readValue("i16", addressAt("read.i16()", pointer, offset)),
  u32: (pointer, offset) => readValue("u32", addressAt("read.u32()", pointer, offset)),
  i32: (pointer, offset) => readValue("i32", addressAt("read.i32()", pointer, offset)),
  u64: (pointer, offset) => readValue("u64", addressAt("read.u64()", pointer, offset)),
  i64: (pointer, offset) => readValue("i64", addressAt("read.i64()", pointer, offset)),
  f32: (pointer, offset) => readValue("f32", addressAt("read.f32()", pointer, offset)),
  f64: (pointer, offset) => readValue("f64", addressAt("read.f64()", pointer, offset)),
  ptr: (pointer, offset) => Number(numberIfSafe(readValue("u64", addressAt("read.ptr()", pointer, offset)))),
  intptr: (pointer, offset) => Number(readValue("i64", addressAt("read.intptr()", pointer, offset))),
};

function checkLength(site: string, length: unknown): number {
  if (typeof length !== "number" || !(length >= 1)) throw refusal(`${site}: the length`, "a number above 0", length);
  return Math.trunc(length);
}

function textAt(pointer: unknown, offset: unknown, length: unknown): string {
  if (!pointer) return "";
  const address = addressAt("CString()", pointer, offset);
  // Bun ignores any other length, even a bigint.
  return readString(address, Number.isInteger(length) ? { length: checkLength("CString()", length) } : undefined);
}

/** On Bun even `new CString()` gives a primitive, which no constructor in JavaScript can. */
export function CString(pointer: unknown, offset?: unknown, length?: unknown): unknown {
  const text = textAt(pointer, offset, length);
  return new.target ? Object(text) : text;
}

let strlen: ((text: bigint) => bigint) | undefined;

function lengthUpToNul(address: bigint): bigint {
  strlen ??= dlopen("c", { strlen: { parameters: ["pointer"], result: "size_t" } }).symbols.strlen;
  return strlen(address);
}

type Release = readonly [deallocator: bigint, bytes: bigint, context: bigint];

const releases = new FinalizationRegistry<Release>(([deallocator, bytes, context]) => {
  bind(deallocator, { parameters: ["pointer", "pointer"], name: "deallocator" })(bytes, context);
});

function memoryAt(site: string, [pointer, offset, length, fourth, fifth]: unknown[]): ArrayBuffer {
  const address = addressAt(site, pointer, offset);
  const size = length === undefined || length === null ? lengthUpToNul(address) : checkLength(site, length);
  const buffer = view(address, size);
  const hasContext = fifth !== undefined && fifth !== null;
  const deallocator = hasContext ? fifth : fourth;
  if (deallocator === undefined || deallocator === null) return buffer;
  const context = hasContext && fourth ? addressAt(`${site}: the context`, fourth) : 0n;
  releases.register(buffer, [addressAt(`${site}: the deallocator`, deallocator), address, context]);
  return buffer;
}

export function toArrayBuffer(...values: unknown[]): ArrayBuffer {
  return memoryAt("toArrayBuffer()", values);
}

export function toBuffer(...values: unknown[]): Uint8Array {
  return process.getBuiltinModule("node:buffer").Buffer.from(memoryAt("toBuffer()", values));
}
