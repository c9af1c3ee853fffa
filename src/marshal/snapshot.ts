// A copy of bytes that are decoded only later, as a union's are. It holds what their pointers lead to.
import { forEachPointer, type Type } from "../abi/types.ts";
import { REGION } from "../memory/addressable.ts";
import { threadArena } from "../memory/arena.ts";
import { copyBytes } from "../memory/block.ts";
import type { Holdings, Target } from "../memory/holdings.ts";
import { allocateRegion, type Region } from "../memory/region.ts";
import { regionAround, sourceOf, targetOf } from "../memory/sources.ts";
import { targetsAt, targetsOf } from "../memory/sweeper.ts";
import { copyMemory } from "../system/libc.ts";
import { regionBeingRead } from "./following.ts";
import { stringLength } from "./text.ts";

const WIDEST_UNIT = 4;

/** A string that was made for the call in progress will be gone before it is read, so it gets a lasting copy. */
function rescueStrings(type: Type, copy: Holdings, at: number): void {
  const sizes = new Map<number, number>();
  forEachPointer(type, at, (position, member) => {
    const address = copy.wordAt(position);
    const room = member.kind === "string" ? threadArena().temporaryBytesAt(address) : 0;
    if (member.kind !== "string" || room === 0) return;
    const { unitSize } = member;
    const size = stringLength(address, unitSize, Math.floor(room / unitSize)) * unitSize;
    sizes.set(position, Math.max(size, sizes.get(position) ?? 0));
  });
  for (const [position, size] of sizes) {
    const text = allocateRegion({ size: size + 2 * WIDEST_UNIT, align: WIDEST_UNIT });
    copyMemory(text.start, copy.wordAt(position), size);
    copy.view.setBigUint64(position, BigInt(text.start), true);
    copy.enter(position, [text.holdings as Holdings]);
  }
}

/** For a pointer that came from C, which may lead into an argument of the call in progress. */
function targetsFromC(address: number): readonly Target[] {
  const source = threadArena().findHeld((held) => (regionAround(sourceOf(held, "it"), address, 0) ? held : undefined));
  const target = source && targetOf(source, address);
  return target ? [target] : targetsOf(address);
}

/** For a value that C has just written: holds the arguments that its pointers lead into, and copies their text. */
export function holdWhatCWrote(type: Type, holdings: Holdings, at: number): void {
  forEachPointer(type, at, (position) => holdings.enter(position, targetsFromC(holdings.wordAt(position))));
  rescueStrings(type, holdings, at);
}

function digestOf(view: DataView, at: number, size: number): number {
  let digest = 0x811c9dc5;
  for (let index = 0; index < size; index++) digest = Math.imul(digest ^ view.getUint8(at + index), 0x01000193);
  return digest;
}

export class Snapshot {
  /** All that a matcher such as `deepStrictEqual` can see, so that it compares two unions by their bytes. */
  readonly digest: number;
  readonly #region: Region;

  constructor(type: Type, view: DataView, at: number) {
    this.#region = allocateRegion(type);
    const copy = this.#region.holdings as Holdings;
    const start = this.#region.positionOf(copy.start);
    copyBytes(copy.view, start, view, at, type.size);
    this.digest = digestOf(view, at, type.size);
    if (!type.hasPointers) return;
    const from = regionBeingRead(view)?.holdings;
    if (from) {
      for (const position of from.pointersWithin(at, type))
        copy.enter(start + position - at, targetsAt(from, position));
      rescueStrings(type, copy, start);
    } else holdWhatCWrote(type, copy, start);
  }

  [REGION](): Region {
    return this.#region;
  }
}
