// Whole values in memory that holds nothing. Writes pass through the arena, so a refused one leaves its target untouched.
import { isNumber, type Type, valueSize } from "../abi/types.ts";
import { threadArena } from "../memory/arena.ts";
import { copyBytes } from "../memory/block.ts";
import { type Region, regionAt } from "../memory/region.ts";
import { perType } from "../system/cache.ts";
import { loaderOf, storerOf, storeValue } from "./codecs/all.ts";
import { Emitter, Place, Site } from "./emitter.ts";
import { unownedScope } from "./scope.ts";
import { copyWords } from "./slots.ts";

type PlainWriter = (view: DataView, position: number, value: unknown, site: string) => void;

const LARGEST_COPIED_INLINE = 128;

/** For memory that holds nothing and has no end to check for. */
export const plainWriterOf: (type: Type) => PlainWriter = perType((type) => {
  const out = new Emitter(["view", "position", "value", "site"]);
  const [to, size] = [new Place("view", "position"), valueSize(type)];
  out.scope = out.constant(unownedScope());
  if (isNumber(type)) {
    storeValue(out, type, "value", to, new Site("", "site"));
    return out.compile();
  }
  out.inLevel(threadArena(), { size: type.size, align: 16, holds: type.hasPointers }, ({ place }) => {
    storeValue(out, type, "value", place, new Site("", "site"));
    const inline = size > LARGEST_COPIED_INLINE ? 0 : size & -4;
    copyWords(out, to, place, inline);
    if (inline < size)
      out.line(`${out.call(copyBytes, to.plus(inline).both, place.plus(inline).both, size - inline)};`);
  });
  return out.compile();
});

/** Stores a value by way of the arena. `finish` copies the bytes, once nothing can refuse them any more. */
export function stage(
  region: Region,
  type: Type,
  site: string,
  store: (view: DataView, at: number) => void,
  finish: (view: DataView, at: number) => void,
): void {
  const arena = threadArena();
  arena.inLevel(() => {
    const { view, offset } = arena.allocate(type.size, 16);
    store(view, offset);
    // Only now, since a getter in the value may have disposed of the target.
    region.checkWrite(site);
    finish(view, offset);
  });
}

export function assignUnowned(region: Region, at: number, type: Type, value: unknown, site: string): void {
  // Arrays and text come in too many lengths to have code for each.
  if (region.isPlain && type.kind !== "array" && type.kind !== "chars") {
    plainWriterOf(type)(region.view, at, value, site);
    return;
  }
  stage(
    region,
    type,
    site,
    (view, offset) => storerOf(type)(view, offset, value, unownedScope(), site),
    (view, offset) => copyBytes(region.view, at, view, offset, valueSize(type)),
  );
}

/** Decodes the value at an address in C's memory. */
export function valueAt(type: Type, address: number): unknown {
  const region = regionAt(address, type.size);
  return loaderOf(type)(region.view, region.positionOf(address));
}
