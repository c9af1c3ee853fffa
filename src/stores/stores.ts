// Stores a whole value in any memory. In memory of ours, its pointers then hold their targets.
//   owning-scope     makes the copies that a value leads to, and notes where each pointer leads
//   held-functions   turns a plain function into a pointer that lasts while it is held
import { type Type, valueSize } from "../abi/types.ts";
import { storerOf } from "../marshal/codecs/all.ts";
import { assignUnowned, stage } from "../marshal/plain-access.ts";
import { ValueRef } from "../marshal/refs.ts";
import { copyBytes } from "../memory/block.ts";
import type { Holdings } from "../memory/holdings.ts";
import { allocateRegion, type Region } from "../memory/region.ts";
import { overwrite, type Stored } from "../memory/sweeper.ts";
import { OwningScope } from "./owning-scope.ts";

/** Changes the bytes of one whole value, and what they hold. A refused value changes nothing. */
export function assign(region: Region, at: number, type: Type, value: unknown, site: string): void {
  const { holdings } = region;
  if (holdings && (type.hasPointers || holdings.hasEntries)) assignHolding(region, holdings, at, type, value, site);
  else assignUnowned(region, at, type, value, site);
}

function assignHolding(region: Region, holdings: Holdings, at: number, type: Type, value: unknown, site: string): void {
  const scope = new OwningScope(false);
  const size = valueSize(type);
  let stored: Stored;
  stage(
    region,
    type,
    site,
    (view, offset) => {
      stored = scope.startAt(offset);
      storerOf(type)(view, offset, value, scope, site);
      scope.fillCopies();
    },
    (view, offset) => overwrite(holdings, at, size, stored, () => copyBytes(region.view, at, view, offset, size)),
  );
}

/** Memory of ours with a value that may leave out fields and elements, as C's initialisers may. */
export function allocateWith(type: Type, initial: unknown, site: string): Region {
  const region = allocateRegion(type);
  const scope = new OwningScope(true);
  scope.fill(region, type, initial, site);
  scope.fillCopies();
  return region;
}

export function ownedRef(type: Type): ValueRef {
  return new ValueRef(type, allocateRegion(type), "ref", assign);
}
