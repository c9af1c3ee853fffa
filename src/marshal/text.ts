/* Strings to and from C's encodings. */
import { wrongType } from "../abi/errors.ts";
import { backend } from "../backends/select.ts";
import type { Arena } from "../memory/arena.ts";
import { bytesOf } from "../memory/block.ts";
import { copyMemory, systemFunction, word } from "../system/libc.ts";

/** The part of a `Scope` that strings need. */
interface Keeper {
  readonly arena: Arena;
  keep(address: number, size: number, align: number, site: string): number;
}

/** Up to this length a loop beats the call into the runtime's encoder. */
const SHORT = 40;
const MOST_BYTES_PER_UNIT = 3;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const strlen = systemFunction("strlen", ["word"], "i32");
const strnlen = systemFunction("strnlen", ["word", "word"], "u64");
const wcsnlen = systemFunction("wcsnlen", ["word", "word"], "u64");

/** The units before the NUL, or `most`. Reads nothing past either. */
export function stringLength(address: number, unitSize: number, most: number): number {
  return Number((unitSize === 1 ? strnlen : wcsnlen)()(word(address), word(most)));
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

/** `bytes`, which lie at `address`, have room for the worst case. Returns the size without the terminator. */
function encodeTerminated(text: string, bytes: Uint8Array, address: number, site: string): number {
  const size = encodeUtf8(text, bytes, site);
  bytes[size] = 0;
  // Engines search a string that is not Latin-1 for NUL many times more slowly than C searches its bytes.
  if (strlen()(word(address)) !== (size | 0)) checkNoNul(text, site);
  return size;
}

/** Returns the bytes written, or -1 if there is a NUL or a surrogate for the slow path to judge. */
function encodeShort(text: string, bytes: Uint8Array, start: number): number {
  let at = start;
  for (let index = 0; index < text.length; index++) {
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

/** The arena's free bytes. Loops ask for the same ones again and again, and a view is slow to make. */
let freeBytes: Uint8Array = new Uint8Array(0);
let freeBytesOwner: Uint8Array | undefined;
let freeBytesStart = 0;

function freeBytesOf({ bytes, top }: Arena): Uint8Array {
  if (freeBytesOwner !== bytes || freeBytesStart !== top) {
    [freeBytes, freeBytesOwner, freeBytesStart] = [bytes.subarray(top), bytes, top];
  }
  return freeBytes;
}

function pushUtf8(keeper: Keeper, text: string, site: string): number {
  const { arena } = keeper;
  const capacity = text.length * MOST_BYTES_PER_UNIT + 1;
  if (!arena.hasRoomFor(capacity)) return pushLargeUtf8(keeper, text, capacity, site);
  const { bytes, top } = arena;
  let size = text.length <= SHORT ? encodeShort(text, bytes, top) : -1;
  if (size < 0) size = encodeTerminated(text, freeBytesOf(arena), arena.base + top, site);
  else bytes[top + size] = 0;
  arena.top = (top + size + 16) & -16;
  return keeper.keep(arena.base + top, size + 1, 1, site);
}

function pushLargeUtf8(keeper: Keeper, text: string, capacity: number, site: string): number {
  const { view, offset, address } = keeper.arena.allocate(capacity, 1);
  const size = encodeTerminated(text, bytesOf(view, offset, capacity), address, site);
  return keeper.keep(address, size + 1, 1, site);
}

function pushWide(keeper: Keeper, text: string, unitSize: number, site: string): number {
  checkNoNul(text, site);
  const { view, offset, address } = keeper.arena.allocate((text.length + 1) * unitSize, unitSize);
  const units = new (unitSize === 2 ? Uint16Array : Uint32Array)(
    view.buffer as ArrayBuffer,
    view.byteOffset + offset,
    text.length + 1,
  );
  let count = 0;
  for (let index = 0; index < text.length; index++) {
    const unit = unitSize === 2 ? text.charCodeAt(index) : (text.codePointAt(index) as number);
    if (unit > 0xffff) index++;
    units[count++] = unit;
  }
  units[count++] = 0;
  return keeper.keep(address, count * unitSize, unitSize, site);
}

/** Encodes `text` with its terminator in the arena, and returns where C will find it. */
export function pushString(keeper: Keeper, text: string, unitSize: number, site: string): number {
  return unitSize === 1 ? pushUtf8(keeper, text, site) : pushWide(keeper, text, unitSize, site);
}

export function readWideString(address: number, unitSize: number): string {
  const length = stringLength(address, unitSize, 2 ** 32);
  const units = new (unitSize === 2 ? Uint16Array : Uint32Array)(length + 1);
  copyMemory(backend.addressOf(units), address, length * unitSize);
  let text = "";
  for (let start = 0; start < length; start += 4096) {
    const chunk = units.subarray(start, Math.min(start + 4096, length));
    text += String.fromCodePoint(...Array.from(chunk, (unit) => (unit > 0x10ffff ? 0xfffd : unit)));
  }
  return text;
}

/** Into zeroed memory. */
export function storeChars(view: DataView, at: number, size: number, text: unknown, site: string): void {
  if (typeof text !== "string") throw wrongType(site, "a string", text);
  checkNoNul(text, site);
  if (encodeUtf8(text, bytesOf(view, at, size - 1), site) >= 0) return;
  const needed = encoder.encode(text).length;
  throw new RangeError(`${site} must be a string of at most ${size - 1} bytes, leaving one for the NUL, got ${needed}`);
}

export function loadChars(view: DataView, at: number, size: number): string {
  const bytes = bytesOf(view, at, size);
  const end = bytes.indexOf(0);
  return decoder.decode(end < 0 ? bytes : bytes.subarray(0, end));
}
