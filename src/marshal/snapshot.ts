/* A copy of bytes that are decoded only later, as a union's are. It holds what their pointers lead to. */
import { forEachPointer, type Type } from "../abi/types.ts";
import { threadArena } from "../memory/arena.ts";
import { allocateBlock, copyBytes } from "../memory/block.ts";
import type { Holding } from "../memory/holdings.ts";
import { allocateRegion, type Region } from "../memory/region.ts";
import { copyMemory } from "../system/libc.ts";
import { stringLength } from "./codecs/text.ts";
import { sourceOf } from "./source.ts";

const WIDEST_UNIT = 4;

/** A string that was made for the call in progress will be gone before it is read, so it gets a lasting copy. */
function rescueStrings(type: Type, view: DataView, at: number, held: Map<number, Holding>): void {
  const sizes = new Map<number, number>();
  const pointerAt = (offset: number): number => Number(view.getBigUint64(at + offset, true));
  forEachPointer(type, 0, (offset, member) => {
    const room = member.kind === "string" ? threadArena().temporaryBytesAt(pointerAt(offset)) : 0;
    if (member.kind !== "string" || room === 0) return;
    const { unitSize } = member;
    const size = stringLength(pointerAt(offset), unitSize, Math.floor(room / unitSize)) * unitSize;
    sizes.set(offset, Math.max(size, sizes.get(offset) ?? 0));
  });
  for (const [offset, size] of sizes) {
    const block = allocateBlock(size + 2 * WIDEST_UNIT, WIDEST_UNIT);
    copyMemory(block.address, pointerAt(offset), size);
    view.setBigUint64(at + offset, BigInt(block.address), true);
    held.set(offset, { object: block, address: block.address, size });
  }
}

export function snapshot(type: Type, view: DataView, at: number): Region {
  const copy = allocateRegion(type);
  const start = copy.positionOf(copy.start);
  copyBytes(copy.view, start, view, at, type.size);
  if (!type.hasPointers) return copy;
  const held = sourceOf(view)?.holdings?.within(at, type) ?? new Map<number, Holding>();
  rescueStrings(type, copy.view, start, held);
  copy.holdings?.settle(start, held, new Map());
  return copy;
}
