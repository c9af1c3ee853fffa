// A pointer field reads as a bigint, which holds nothing. This lets `view(image.pixels, size)` hold `image` all the same.
import { afterCollection } from "./collections.ts";
import { type Region, regionAt } from "./region.ts";
import { targetsAt } from "./sweeper.ts";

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
  latest = (latest + 1) % COUNT;
  const read = recent[latest];
  read.from = from;
  read.at = at;
  read.pointer = pointer;
  forgetSoon();
  return pointer;
}

/** C's memory at `address`. It keeps alive what `pointer` was lately read from, if anything. */
export function regionBehindBigInt(pointer: bigint, address: number, size: number): Region {
  const window = regionAt(address, size);
  for (let age = 0; age < COUNT; age++) {
    const read = recent[(latest + COUNT - age) % COUNT];
    if (!read.from) break;
    const { owner, holdings } = read.from;
    if (read.pointer === pointer) return window.heldBy([owner, holdings && targetsAt(holdings, read.at)]);
  }
  return window;
}
