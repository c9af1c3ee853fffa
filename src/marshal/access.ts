/* Whole values in memory. Writes pass through the arena, so a refused write leaves its target untouched. */
import { arrayType } from "../abi/derived.ts";
import { type Signature, type Type, valueSize } from "../abi/types.ts";
import { threadArena } from "../memory/arena.ts";
import { copyBytes } from "../memory/block.ts";
import type { Holding } from "../memory/holdings.ts";
import { allocateRegion, type Region, regionAt } from "../memory/region.ts";
import type { Codecs } from "./codec.ts";
import { loaderOf, storerOf } from "./codecs.ts";
import { makers } from "./live.ts";
import { LastingScope, type UserFunction, unownedScope } from "./scope.ts";

/** Puts a value in a region. */
export type Fill = (region: Region, at: number, type: Type, value: unknown, site: string) => void;

/** Notes the target of each pointer that one store writes, for memory of ours to hold. */
class OwningScope extends LastingScope {
  readonly stored = new Map<number, Holding | undefined>();
  readonly #start: number;
  readonly #fillCopy: Fill;
  #unplaced: Holding | undefined;

  constructor(start: number, fillCopy: Fill) {
    super();
    this.#start = start;
    this.#fillCopy = fillCopy;
  }

  override get ownsCopies(): boolean {
    return true;
  }

  borrow(object: object, address: number, size: number): void {
    this.#unplaced = { object, address, size };
  }

  override placed(at: number): void {
    this.stored.set(at - this.#start, this.#unplaced);
    this.#unplaced = undefined;
  }

  /** A copy is memory of ours in its own right, and so holds its own children. */
  override copy(element: Type, value: unknown, count: number | undefined, _codecs: Codecs, site: string): number {
    const region = allocateRegion(count === undefined ? element : arrayType(element, count + 1));
    const { start, end } = region;
    this.#fillCopy(
      region,
      region.positionOf(start),
      count === undefined ? element : arrayType(element, count),
      value,
      site,
    );
    this.borrow(region, start, end - start);
    return start;
  }

  override lend(signature: Signature, target: UserFunction, site: string): number {
    const held = makers.holdFunction(signature, target, site);
    this.borrow(held, held.address, 0);
    return held.address;
  }
}

/** Changes the bytes of one whole value, and what they hold. `fillCopy` fills the copies that its pointers lead to. */
export function assign(
  region: Region,
  at: number,
  type: Type,
  value: unknown,
  site: string,
  fillCopy: Fill = assign,
): void {
  const arena = threadArena();
  const { top, heldCount } = arena;
  const { holdings } = region;
  const size = valueSize(type);
  try {
    const { view, offset } = arena.allocate(type.size, 16);
    const isTracked = holdings !== undefined && (type.hasPointers || !holdings.isEmpty);
    const scope = isTracked ? new OwningScope(offset, fillCopy) : undefined;
    storerOf(type)(view, offset, value, scope ?? unownedScope(), site);
    // Only now, since a getter in the value may have disposed of the target.
    region.check(site);
    const vacated = scope && holdings?.vacate(at, size);
    copyBytes(region.view, at, view, offset, size);
    if (scope && vacated) holdings?.settle(at, scope.stored, vacated);
  } finally {
    arena.top = top;
    if (arena.heldCount !== heldCount) arena.release(heldCount);
  }
}

/** Decodes the value at an address in C's memory. */
export function valueAt(type: Type, address: number): unknown {
  const region = regionAt(address, type.size);
  return loaderOf(type)(region.view, region.positionOf(address));
}
