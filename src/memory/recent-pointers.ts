// A pointer field reads as a bigint, which holds nothing. This lets `view(image.pixels, size)` hold `image` all the same.
import { afterCollection } from "./collections.ts";
import { type Region, regionAt } from "./region.ts";
import { regionBehind } from "./sources.ts";

/** Enough for the pointers in one expression. */
const COUNT = 8;

const recent = Array.from({ length: COUNT }, () => ({ from: undefined as Region | undefined, at: 0, pointer: 0n }));
let latest = 0;

const forgetSoon = afterCollection(() => {
  for (const read of recent) read.from = undefined;
});

/** Notes that `pointer` was read at a position of a region, and gives it back. */
export function notePointer(from: Region, at: number, pointer: bigint | null): bigint | null {
  if (pointer === null || (from.owner ?? from.holdings) === undefined) return pointer;
  from.expose();
  latest = (latest + 1) % COUNT;
  const read = recent[latest];
  read.from = from;
  read.at = at;
  read.pointer = pointer;
  forgetSoon();
  return pointer;
}

/** The memory at `address`. If `pointer` was lately read from a field, it keeps alive what that field does. */
export function regionBehindBigInt(pointer: bigint, address: number, size: number): Region {
  for (let age = 0; age < COUNT; age++) {
    const read = recent[(latest + COUNT - age) % COUNT];
    if (!read.from) break;
    if (read.pointer !== pointer) continue;
    const region = regionBehind(read.from, read.at, address, size);
    // A bigint has none of a buffer's bounds, nor its refusals.
    return region.buffer ? regionAt(address, size).heldBy(region) : region;
  }
  return regionAt(address, size);
}
