import { checkInteger, outOfRange, wrongType } from "../abi/errors.ts";
import { checkStorable, type Type } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { bigIntFromNumber, numberFromBigInt } from "../backends/words.ts";
import { readerOf, writerOf } from "../marshal/access.ts";
import { OwnedRef, unownedScope } from "../marshal/refs.ts";
import { loadChars, stringLength } from "../marshal/text.ts";
import { ADDRESS, Addressable, BYTE_LENGTH } from "../memory/addressable.ts";
import { addressOfView, asView } from "../memory/buffers.ts";
import { typed, typeOf } from "./builders.ts";
import type { AnyRef, Bytes, Input, Output, Ref, TypeSpec } from "./values.ts";

/** An address, or memory that JavaScript holds. */
type Memory = bigint | Bytes | AnyRef;

/** Far above the 47 bits that a process gets, and exact as a number. */
const ADDRESS_LIMIT = 2n ** 53n;

export function checkPointer(site: string, address: unknown): number {
  if (typeof address !== "bigint") throw wrongType(site, "a bigint address", address);
  if (address <= 0n || address >= ADDRESS_LIMIT)
    throw outOfRange(site, "an address in this process, and not NULL", address);
  return numberFromBigInt(address);
}

function locateAddress(site: string, address: bigint, offset: number): number {
  const start = checkPointer(site, address);
  if (Number.isSafeInteger(offset) && start + offset > 0 && Number.isSafeInteger(start + offset)) return start + offset;
  throw (typeof offset === "number" ? outOfRange : wrongType)(
    `${site}'s offset`,
    "an integer that keeps the address valid",
    offset,
  );
}

function locateInside(site: string, memory: unknown, offset: number, type: Type): number {
  const view = memory instanceof Addressable ? undefined : asView(memory, site);
  const byteLength = memory instanceof Addressable ? memory[BYTE_LENGTH]() : view?.byteLength;
  if (byteLength === undefined) throw wrongType(site, "a bigint address, a buffer or a ref", memory);
  if (checkInteger(`${site}'s offset`, offset, 0, Number.MAX_SAFE_INTEGER) + type.size > byteLength) {
    throw new RangeError(
      `${site} must have at least ${offset + type.size} bytes for ${type.name} at offset ${offset}, got ${byteLength}`,
    );
  }
  return (view ? addressOfView(view) : (memory as Addressable)[ADDRESS](site)) + offset;
}

function locate(site: string, memory: Memory, offset: number, type: Type): number {
  return typeof memory === "bigint" ? locateAddress(site, memory, offset) : locateInside(site, memory, offset, type);
}

/** C's string may end just before an unmapped page, so nothing past its NUL is read. */
function readChars(address: number, size: number): string {
  const length = stringLength(address, 1, size);
  return length === 0 ? "" : loadChars(new DataView(backend.memoryAt(address, length)), 0, length);
}

/** Decodes the value at `offset` bytes into `source`. Buffers and refs are bounds-checked. */
export function read<const T extends TypeSpec>(type: T, source: Memory, offset = 0): Output<T> {
  const site = "read(): the source";
  const resolved = typeOf("read(): the type", type);
  const address = locate(site, source, offset, resolved);
  return (resolved.kind === "chars" ? readChars(address, resolved.size) : readerOf(resolved)(address)) as Output<T>;
}

/** Encodes `value` at `offset` bytes into `target`. If the value is refused, the target is left as it was. */
export function write<const T extends TypeSpec>(type: T, target: Memory, value: Input<T>, offset = 0): void {
  const site = "write(): the target";
  const resolved = typeOf("write(): the type", type);
  const address = locate(site, target, offset, resolved);
  writerOf(resolved)(address, value, unownedScope(), "write(): value");
}

/** Zeroed, aligned storage that never moves, for one value. The way to write an out-parameter. */
export function ref<const T extends TypeSpec>(type: T, initial?: Input<T>): Ref<Input<T>, Output<T>> {
  const created = new OwnedRef(checkStorable("ref(): the type", typeOf("ref(): the type", type)));
  if (initial !== undefined) created.value = initial;
  return typed(created);
}

/** C's memory as an ArrayBuffer, with no copy. It must not be used once C has freed that memory. */
export function view(address: bigint, byteLength: number | bigint): ArrayBuffer {
  const start = checkPointer("view(): the address", address);
  const length = checkInteger(
    "view(): the length",
    typeof byteLength === "bigint" ? Number(byteLength) : byteLength,
    0,
    2 ** 32 - 1,
  );
  return length === 0 ? new ArrayBuffer(0) : backend.memoryAt(start, length);
}

/** The address of a buffer's first byte. It is good for as long as the buffer is alive and not detached. */
export function addressOf(buffer: Bytes | AnyRef): bigint {
  const site = "addressOf(): the argument";
  if (buffer instanceof Addressable) return bigIntFromNumber(buffer[ADDRESS](site));
  const bytes = asView(buffer, site);
  if (bytes === undefined) throw wrongType(site, "a buffer, a view or a ref", buffer);
  return bigIntFromNumber(addressOfView(bytes));
}
