// The public functions that give live objects, and those that say how long memory lasts.
import { checkLength, checkOptions, wrongType } from "../abi/errors.ts";
import { checkStorable, type Type } from "../abi/types.ts";
import { disownSource, liveAt, ownAddress, ownLive, pinRegion } from "../live/entry.ts";
import { LiveObject } from "../marshal/live-object.ts";
import { hasParts } from "../marshal/parts.ts";
import { isResizable } from "../memory/buffers.ts";
import { allocateRegion, type Region } from "../memory/region.ts";
import { allocateWith } from "../stores/stores.ts";
import { typed, typeOf } from "./builders.ts";
import { checkPointer, locate, locateToKeep } from "./locate.ts";
import type { Initial, Memory } from "./typing/inputs.ts";
import type { AnyLive, Live, Owned, Pinned } from "./typing/live.ts";
import type { CType } from "./typing/values.ts";

function liveTypeOf(site: string, spec: unknown, advice: string): Type {
  const type = typeOf(site, spec);
  if (hasParts(type)) return type;
  throw new TypeError(`${site} must be a struct, union or array, got ${type.name}. ${advice}`);
}

/** A buffer that shrinks would leave C, and the bounds, pointing past its end. */
function checkFixed(site: string, { buffer }: Region): void {
  if (buffer && isResizable(buffer))
    throw new TypeError(`${site} must be a buffer of fixed length, got a resizable one`);
}

/**
 * Treats existing memory as a struct, union or array, as a cast does in C. `offset` is in bytes. Returns a live object,
 * which reads and writes the memory in place.
 *
 * ```ts
 * const Pair = struct({ low: "u8", high: "u8" });
 * at(Pair, Uint8Array.of(1, 2, 3), 1).high; // 3
 * ```
 */
export function at<const T extends CType>(type: T, source: Memory | null, offset = 0): Live<T> {
  const resolved = liveTypeOf("at(): the type", type, "For one value, use read() and write().");
  if (source === null || source === 0n)
    throw new TypeError(`at(): the source must point to ${resolved.name}, got NULL`);
  const { region, address } = locateToKeep("at(): the source", source, offset, resolved);
  checkFixed("at(): the source", region);
  return typed(liveAt(resolved, region, address));
}

/**
 * Allocates a zeroed struct, union or array. `initial` may leave out fields and elements. Returns a live object, which
 * reads and writes the memory in place.
 *
 * The garbage collector frees the memory. Until then, it keeps alive whatever you store in its pointers.
 *
 * ```ts
 * const entry = alloc(struct({ name: "cstring", count: "int" }), { name: "wren" });
 * entry.count += 2;
 * entry.count; // 2
 * ```
 */
export function alloc<const T extends CType>(type: T, initial?: NoInfer<Initial<T>>): Live<T> {
  const resolved = checkStorable(
    "alloc(): the type",
    liveTypeOf("alloc(): the type", type, "For one value, use ref()."),
  );
  const region = initial === undefined ? allocateRegion(resolved) : allocateWith(resolved, initial, "alloc(): initial");
  return typed(liveAt(resolved, region, region.start));
}

/**
 * Ties a `release` function, such as `free`, to an address. `release` is called once: when you dispose of the result,
 * or else after the garbage collector has collected the result.
 *
 * ```ts
 * const { strdup, free } = dlopen("c", "void *strdup(const char *); void free(void *);").symbols;
 * using copy = own(strdup("text") as bigint, free);
 * readString(copy); // "text"
 * ```
 */
export function own<Address extends bigint>(
  source: Address | null,
  release: (source: NoInfer<Address>) => unknown,
  options?: OwnOptions,
): Owned<Address>;
/**
 * Ties a `release` function, such as `free`, to a live object. `release` is called once: when you dispose of the
 * result, or else after the garbage collector has collected the result.
 */
export function own<L extends AnyLive & object>(
  source: L | null,
  release: (source: NoInfer<L>) => unknown,
  options?: OwnOptions,
): L & Disposable;
export function own(source: unknown, release: (source: never) => unknown, given?: unknown): unknown {
  const site = "own(): the source";
  if (typeof release !== "function") throw wrongType("own(): the release", "a function", release);
  const options = checkOptions("own()", given, ["size"]);
  const size = checkLength(
    'own(): option "size"',
    options.size === undefined ? 0 : options.size,
    Number.MAX_SAFE_INTEGER,
  );
  if (source instanceof LiveObject) return ownLive(source, release, size);
  if (typeof source !== "bigint" || source === 0n)
    throw wrongType(site, "a live object or an address, and not NULL", source);
  return ownAddress(checkPointer(site, source), release, size);
}

interface OwnOptions {
  /** How many bytes `release` frees. It helps the engine to collect dropped objects before they pile up. */
  readonly size?: number | bigint;
}

/**
 * Undoes `own`, for when C takes the memory over. Cancels the release, and returns the plain address.
 *
 * ```ts
 * const { strdup, free } = dlopen("c", "void *strdup(const char *); void free(void *);").symbols;
 * using copy = own(strdup("text") as bigint, free);
 * const address = disown(copy);
 * readString(address); // "text"
 * free(address);
 * ```
 */
export function disown<Address extends bigint>(owned: Owned<Address>): Address;
/** Undoes `own`, for when C takes the memory over. Cancels the release, and returns the plain live object. */
export function disown<L extends AnyLive & object>(owned: L & Disposable): L;
export function disown(owned: unknown): unknown {
  return disownSource(owned);
}

/**
 * Keeps a buffer, a ref or a live object alive until you dispose of the pin. Use it when C keeps a pointer after the
 * call.
 *
 * ```ts
 * const { putenv, getenv } = dlopen("c", "int putenv(char *); const char *getenv(const char *);").symbols;
 * const entry = pin(new TextEncoder().encode("BIRD=wren\0")); // putenv keeps the pointer
 * putenv(entry);
 * getenv("BIRD"); // "wren"
 * ```
 */
export function pin(buffer: Exclude<Memory, bigint>): Pinned {
  const site = "pin(): the argument";
  if (typeof buffer !== "object" || buffer === null) throw wrongType(site, "a buffer, a ref or a live object", buffer);
  const { region, address } = locate(site, buffer, 0, { name: "its address", size: 0 });
  checkFixed(site, region);
  return typed(pinRegion(buffer, region, address));
}
