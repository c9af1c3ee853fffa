// Strings to and from C's encodings.
import { wrongType } from "../abi/errors.ts";
import { backend } from "../backends/select.ts";
import type { Arena } from "../memory/arena.ts";
import { bytesOf } from "../memory/block.ts";
import { regionAt } from "../memory/region.ts";
import { systemFunction, word } from "../system/libc.ts";

/** The part of a `Scope` that strings need. */
interface Keeper {
  readonly arena: Arena;
  keep(address: number, size: number, align: number, site: string): number;
}

/** Up to this length a loop beats the call into the runtime's encoder. */
const SHORT = 40;
const MOST_BYTES_PER_UNIT = 3;
/** Engines limit a call's arguments. */
const DECODED_AT_ONCE = 4096;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const strlen = systemFunction("strlen", ["word"], "i32");
const strnlen = systemFunction("strnlen", ["word", "word"], "u64");

/** The units before the NUL, or `most`. Reads nothing past either. */
export function stringLength(address: number, unitSize: number, most: number): number {
  if (unitSize === 1) return Number(strnlen()(word(address), word(Math.min(most, Number.MAX_SAFE_INTEGER))));
  let length = 0;
  for (; length < most; length++) {
    const unit = address + length * unitSize;
    const region = regionAt(unit, unitSize);
    if (unitAt(region.view, region.positionOf(unit), unitSize) === 0) break;
  }
  return length;
}

function unitAt(view: DataView, at: number, unitSize: number): number {
  return unitSize === 2 ? view.getUint16(at, true) : view.getUint32(at, true);
}

function checkNoNul(text: string, site: string): void {
  const index = text.indexOf("\0");
  if (index >= 0) throw new TypeError(`${site} must be a string without NUL, got one with NUL at index ${index}`);
}

function checkWellFormed(text: string, site: string): void {
  if (!text.isWellFormed()) throw wrongType(site, "a string without lone surrogates, which UTF-8 cannot hold", text);
}

/** Returns the bytes written, or -1 if `text` does not fit. */
function encodeUtf8(text: string, bytes: Uint8Array, site: string): number {
  const { read, written } = encoder.encodeInto(text, bytes);
  if (read !== text.length) return -1;
  if (written !== read) checkWellFormed(text, site);
  return written;
}

/** There is room for the worst case from `start` on, which lies at `address`. Returns the size without the terminator. */
function encodeTerminated(text: string, bytes: Uint8Array, start: number, address: number, site: string): number {
  const size = backend.writeUtf8(text, bytes, start);
  bytes[start + size] = 0;
  const isAscii = size === text.length;
  if (!isAscii) checkWellFormed(text, site);
  // Engines search a string that is not Latin-1 for NUL many times more slowly than C searches its bytes.
  if ((isAscii && backend.checksIntegersSlowly) || strlen()(word(address)) !== (size | 0)) checkNoNul(text, site);
  return size;
}

/** Returns the bytes written, or -1 if there is a NUL or a surrogate for the slow path to judge. */
function encodeShort(text: string, bytes: Uint8Array, start: number): number {
  const { length } = text;
  for (let index = 0; index < length; index++) {
    const unit = text.charCodeAt(index);
    if ((unit - 1) >>> 0 >= 0x7f) return encodeRest(text, index, bytes, start);
    bytes[start + index] = unit;
  }
  return length;
}

function encodeRest(text: string, first: number, bytes: Uint8Array, start: number): number {
  let at = start + first;
  for (let index = first; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit < 0x80) {
      if (unit === 0) return -1;
      bytes[at++] = unit;
      continue;
    }
    if (unit < 0x800) {
      bytes[at++] = 0xc0 | (unit >> 6);
    } else {
      if (unit >> 11 === 0x1b) return -1;
      bytes[at++] = 0xe0 | (unit >> 12);
      bytes[at++] = 0x80 | ((unit >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (unit & 0x3f);
  }
  return at - start;
}

function pushUtf8(keeper: Keeper, text: string, site: string): number {
  const { arena } = keeper;
  const capacity = text.length * MOST_BYTES_PER_UNIT + 1;
  if (!arena.hasRoomFor(capacity)) return pushLargeUtf8(keeper, text, capacity, site);
  const { bytes, top } = arena;
  let size = text.length <= SHORT ? encodeShort(text, bytes, top) : -1;
  if (size < 0) size = encodeTerminated(text, bytes, top, arena.base + top, site);
  else bytes[top + size] = 0;
  arena.top = (top + size + 16) & -16;
  return keeper.keep(arena.base + top, size + 1, 1, site);
}

function pushLargeUtf8(keeper: Keeper, text: string, capacity: number, site: string): number {
  const { view, offset, address } = keeper.arena.allocate(capacity, 1);
  const size = encodeTerminated(text, bytesOf(view, offset, capacity), 0, address, site);
  return keeper.keep(address, size + 1, 1, site);
}

/** Returns how many units `text` takes, and writes as many of them as there is `room` for. */
function encodeWide(text: string, view: DataView, at: number, room: number, unitSize: number): number {
  let count = 0;
  for (let index = 0; index < text.length; index++, count++) {
    const unit = unitSize === 2 ? text.charCodeAt(index) : (text.codePointAt(index) as number);
    if (unit > 0xffff) index++;
    if (count >= room) continue;
    if (unitSize === 2) view.setUint16(at + count * 2, unit, true);
    else view.setUint32(at + count * 4, unit, true);
  }
  return count;
}

function pushWide(keeper: Keeper, text: string, unitSize: number, site: string): number {
  checkNoNul(text, site);
  const { view, offset, address } = keeper.arena.allocate((text.length + 1) * unitSize, unitSize);
  const size = encodeWide(text, view, offset, text.length, unitSize) * unitSize;
  for (let byte = 0; byte < unitSize; byte++) view.setUint8(offset + size + byte, 0);
  return keeper.keep(address, size + unitSize, unitSize, site);
}

/** Encodes `text` with its terminator in the arena, and returns where C will find it. */
export function pushString(keeper: Keeper, text: string, unitSize: number, site: string): number {
  return unitSize === 1 ? pushUtf8(keeper, text, site) : pushWide(keeper, text, unitSize, site);
}

/** Exactly `length` units, NULs included. */
function decode(view: DataView, at: number, length: number, unitSize: number): string {
  if (unitSize === 1) return decoder.decode(bytesOf(view, at, length));
  let text = "";
  for (let start = 0; start < length; start += DECODED_AT_ONCE) {
    const units: number[] = [];
    for (let index = start; index < Math.min(start + DECODED_AT_ONCE, length); index++) {
      const unit = unitAt(view, at + index * unitSize, unitSize);
      units.push(unit > 0x10ffff ? 0xfffd : unit);
    }
    text += String.fromCodePoint(...units);
  }
  return text;
}

export function textAt(address: number, length: number, unitSize: number): string {
  const region = regionAt(address, length * unitSize);
  return decode(region.view, region.positionOf(address), length, unitSize);
}

/** Text of at most `most` units. It may end just before an unmapped page, so nothing past its NUL is read. */
export function textUpTo(address: number, most: number, unitSize: number): string {
  if (unitSize === 1 && most === Number.POSITIVE_INFINITY) return backend.readString(address);
  return textAt(address, stringLength(address, unitSize, most), unitSize);
}

export function stringAt(address: number, unitSize: number): string | null {
  if (address === 0) return null;
  if (unitSize === 1) return backend.readString(address);
  return textUpTo(address, Number.POSITIVE_INFINITY, unitSize);
}

/** Raw units need no NUL, so they may fill the array. */
function storeUnits(view: DataView, at: number, size: number, unitSize: number, value: unknown, site: string): void {
  const units = value as Uint8Array;
  if (!ArrayBuffer.isView(value) || units.BYTES_PER_ELEMENT !== unitSize || /Float/.test(units[Symbol.toStringTag]))
    throw wrongType(site, `a string or a Uint${unitSize * 8}Array`, value);
  if (units.byteLength > size)
    throw new RangeError(`${site} must have at most ${size / unitSize} elements, got ${units.length}`);
  bytesOf(view, at, size).set(new Uint8Array(units.buffer, units.byteOffset, units.byteLength));
}

/** Into zeroed memory. */
export function storeChars(
  view: DataView,
  at: number,
  size: number,
  unitSize: number,
  text: unknown,
  site: string,
): void {
  if (typeof text !== "string") {
    storeUnits(view, at, size, unitSize, text, site);
    return;
  }
  checkNoNul(text, site);
  const room = size / unitSize - 1;
  if (unitSize === 1 && encodeUtf8(text, bytesOf(view, at, room), site) >= 0) return;
  const needed = unitSize === 1 ? encoder.encode(text).length : encodeWide(text, view, at, room, unitSize);
  if (needed <= room) return;
  const units = unitSize === 1 ? "bytes" : "units";
  throw new RangeError(`${site} must be a string of at most ${room} ${units}, leaving one for the NUL, got ${needed}`);
}

export function loadChars(view: DataView, at: number, size: number, unitSize: number): string {
  let length = unitSize === 1 ? bytesOf(view, at, size).indexOf(0) : 0;
  if (length < 0) length = size;
  while (unitSize > 1 && length * unitSize < size && unitAt(view, at + length * unitSize, unitSize) !== 0) length++;
  return decode(view, at, length, unitSize);
}
