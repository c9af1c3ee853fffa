// The public functions that read and write memory by value.
import { checkLength, checkOptions, wrongType } from "../abi/errors.ts";
import type { StringName } from "../abi/model.ts";
import { checkStorable, type Type } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import type { LiveList } from "../live/arrays.ts";
import { addressOfElement } from "../live/entry.ts";
import { loaderOf } from "../marshal/codecs/all.ts";
import { checkAddress } from "../marshal/codecs/pointers.ts";
import { loadFrom } from "../marshal/following.ts";
import { LiveObject } from "../marshal/live-object.ts";
import { fieldsOf, isList, noFieldError } from "../marshal/parts.ts";
import { textAt, textUpTo } from "../marshal/text.ts";
import { ADDRESS, REGION, TYPE } from "../memory/addressable.ts";
import { sourceOf } from "../memory/sources.ts";
import { assign, ownedRef } from "../stores/stores.ts";
import { readerFinder, writerFinder } from "./accessor-cache.ts";
import { stringTypeOf, typed, typeOf } from "./builders.ts";
import { checkPointer, locate, locateToKeep } from "./locate.ts";
import type { Accepted, Assignable, FieldKey, Memory } from "./typing/inputs.ts";
import type { Globals } from "./typing/modules.ts";
import type { Input, Output, RefTo, TypeSpec } from "./typing/values.ts";

function storableOf(site: string, spec: unknown): Type {
  return checkStorable(site, typeOf(site, spec));
}

function readAnywhere(spec: unknown, source: unknown, offset: number): unknown {
  const type = storableOf("read(): the type", spec);
  const { region, address } = locate("read(): the source", source, offset, type);
  const load =
    type.kind === "chars" ? () => textUpTo(address, type.size / type.unitSize, type.unitSize) : loaderOf(type);
  return loadFrom(region, region.positionOf(address), load);
}

function writeAnywhere(spec: unknown, target: unknown, offset: number, value: unknown): void {
  const type = storableOf("write(): the type", spec);
  const { region, address } = locate("write(): the target", target, offset, type);
  assign(region, region.positionOf(address), type, value, "write(): value");
}

const readerFor = readerFinder(readAnywhere);
const writerFor = writerFinder(writeAnywhere);

/**
 * Returns a copy of the value that lies `offset` bytes into `source`. Bounds are checked, except in C's memory.
 *
 * ```ts
 * read("u16", Uint8Array.of(0, 1, 2), 1); // 513
 * ```
 */
export function read<const T extends TypeSpec>(type: T, source: Memory, offset = 0): Output<T> {
  return (
    typeof source === "bigint" ? readerFor(type)(type, source, offset) : readAnywhere(type, source, offset)
  ) as Output<T>;
}

/**
 * Stores `value` at `offset` bytes into `target`. A value that does not fit throws, and the target stays as it was.
 *
 * ```ts
 * const bytes = new Uint8Array(3);
 * write("u16", bytes, 513, 1);
 * [...bytes]; // [0, 1, 2]
 * ```
 */
export function write<const T extends TypeSpec>(
  type: T,
  target: Memory,
  value: Input<T> | Accepted<T>,
  offset = 0,
): void {
  if (typeof target === "bigint") writerFor(type)(type, target, offset, value);
  else writeAnywhere(type, target, offset, value);
}

/**
 * Allocates one zeroed C value, which you read and write as `.value`. Pass the ref where C code would pass `&variable`,
 * such as for an out-parameter. Its address never changes.
 *
 * ```ts
 * const exponent = ref("int");
 * dlopen("m", "double frexp(double, int *);").symbols.frexp(48, exponent);
 * exponent.value; // 6
 * ```
 */
export function ref<const T extends TypeSpec>(
  type: T,
  initial?: Input<T> | Accepted<T>,
): RefTo<T, Input<T> | Assignable<T>> {
  const created = ownedRef(storableOf("ref(): the type", type));
  if (initial !== undefined) created.value = initial;
  return typed(created);
}

const NO_EXTENT = { name: "its address", size: 0 };

/**
 * Reads the text at an address or in a buffer, up to its NUL. With `length`, it reads exactly that many units.
 *
 * ```ts
 * const bytes = new TextEncoder().encode("one\0two");
 * readString(bytes); // "one"
 * readString(bytes, { length: 5 }); // "one\0t"
 * ```
 */
export function readString(source: Memory, options?: TextOptions): string;
/** Reads the text at an address or in a buffer, up to its NUL or for exactly `length` units. NULL gives `null`. */
export function readString(source: Memory | null, options?: TextOptions): string | null;
export function readString(source: unknown, given?: unknown): string | null {
  const site = "readString(): the source";
  // C's memory has no bounds or terms to check.
  if (given === undefined && typeof source === "bigint" && source !== 0n)
    return backend.readString(checkPointer(site, source));
  if (given === undefined && source instanceof LiveObject && source[REGION]().isPlain)
    return backend.readString(source[ADDRESS](site));
  return readText(site, source, given);
}

function readText(site: string, source: unknown, given: unknown): string | null {
  const options = checkOptions("readString()", given, ["length", "type"]);
  const { unitSize } = stringTypeOf('readString(): option "type"', options.type);
  const length =
    options.length === undefined
      ? undefined
      : checkLength('readString(): option "length"', options.length, 2 ** 31 / unitSize - 1);
  if (source === null || source === 0n) return null;
  const extent = length === undefined ? NO_EXTENT : { name: `${length} units`, size: length * unitSize };
  const { region, address } = locate(site, source, 0, extent);
  const most = Math.floor((region.end - address) / unitSize);
  const load = (): string =>
    length === undefined ? textUpTo(address, most, unitSize) : textAt(address, length, unitSize);
  return loadFrom(region, 0, load) as string;
}

interface TextOptions {
  /** Read exactly this many units, even past a NUL. A unit of a `"cstring"` is a byte. */
  readonly length?: number | bigint;
  /** The string type, which sets the encoding. The default is `"cstring"`, which is UTF-8. */
  readonly type?: StringName;
}

/** A view of memory of ours keeps that alive. */
const viewed = new WeakMap<ArrayBuffer, object>();

/**
 * Returns memory as an `ArrayBuffer`, with no copy. Do not use the buffer after C has freed the memory.
 *
 * ```ts
 * new Uint8Array(view(ref("u16", 513), 2))[1]; // 2
 * ```
 */
export function view(address: Memory, byteLength: number | bigint): ArrayBuffer {
  const size = checkLength("view(): the length", byteLength, 2 ** 32 - 1);
  const found = locateToKeep(
    "view(): the address",
    address,
    0,
    typeof address === "bigint" ? { ...NO_EXTENT, size } : NO_EXTENT,
  );
  const room = found.region.end - found.address;
  if (size > room) throw new RangeError(`view(): the length must be at most the memory's ${room} bytes, got ${size}`);
  const buffer = size === 0 ? new ArrayBuffer(0) : backend.memoryAt(found.address, size);
  if (!found.region.isPlain) viewed.set(buffer, found.region);
  return buffer;
}

function addressOfPart(live: LiveObject, key: unknown): number {
  const type = live[TYPE];
  live[REGION]().expose();
  if (isList(type)) return addressOfElement(live as LiveList, key);
  if (typeof key !== "string") throw wrongType("addressOf(): the field", "a string", key);
  const field = fieldsOf(type).find(({ name }) => name === key);
  if (!field) throw noFieldError(`addressOf(): ${type.name}`, type, key);
  if (field.bits)
    throw new TypeError(`addressOf(): ${JSON.stringify(key)} of ${type.name} is a bit-field, which has no address`);
  return live[ADDRESS]("addressOf(): the argument") + field.offset;
}

/** Under this key, a module's `symbols` has a function that finds a global. Any copy of eightbyte may call it. */
export const ADDRESS_OF_GLOBAL: unique symbol = Symbol.for("eightbyte.global.1");

/**
 * The address of a live object's field or element, as `&s.field` or `&a[i]` in C. The bigint does not keep the memory
 * alive.
 *
 * ```ts
 * const stamp = alloc(struct({ seconds: "i64", nanoseconds: "i64" }));
 * addressOf(stamp, "nanoseconds") - addressOf(stamp); // 8n
 * ```
 */
export function addressOf<L extends Memory & object>(live: L, field: FieldKey<L>): bigint;
/** The address of a global in a module from bindgen: `addressOf(symbols, "name")`. */
export function addressOf<All, Name extends keyof All>(symbols: Globals<All>, global: Name): All[Name];
/** The address of a buffer, a ref or a live object. The bigint does not keep the memory alive. */
export function addressOf(buffer: Memory): bigint;
export function addressOf(source: unknown, given?: unknown, ...others: unknown[]): bigint {
  // `list.map(addressOf)` passes an index and the list.
  const field = others.length > 0 ? undefined : given;
  const site = "addressOf(): the argument";
  if (source instanceof LiveObject && field !== undefined) return bigIntFromNumber(addressOfPart(source, field));
  if (field !== undefined && Object.hasOwn(Object(source), ADDRESS_OF_GLOBAL))
    return (source as { [ADDRESS_OF_GLOBAL](name: unknown): bigint })[ADDRESS_OF_GLOBAL](field);
  if (typeof field === "string") throw wrongType(site, "a live object, since a field is named", source);
  if (typeof source === "bigint") return BigInt.asUintN(64, checkAddress(source, site));
  const found = sourceOf(source, site);
  if (!found) throw wrongType(site, "a buffer, a view, a ref or a live object", source);
  return bigIntFromNumber(found[ADDRESS](site));
}
