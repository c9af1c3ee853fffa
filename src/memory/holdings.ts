import { forEachPointer, type Type } from "../abi/types.ts";

/** Something that a pointer leads into, and what keeps it alive. */
export interface Holding {
  readonly object: object;
  readonly address: number;
  readonly size: number;
}

/** The pointers that a store wrote, by offset. One that was given as a bare address has no holding. */
export type Stored = ReadonlyMap<number, Holding | undefined>;

const POINTER_SIZE = 8;
/** Looking for the pointers that C has moved takes a pass over all, so larger memory lets a few gather first. */
const BYTES_PER_STRAY = 1024;

/** Just past the end counts, as that is where C leaves a pointer that it has advanced. */
function leadsInto(pointer: number, { address, size }: Holding): boolean {
  return pointer >= address && pointer <= address + size;
}

function isInside(pointer: number, { address, size }: Holding): boolean {
  return pointer === address || (pointer > address && pointer < address + size);
}

function finderAmong(holdings: Holding[]): (pointer: number) => Holding | undefined {
  // Of those that overlap, the one that reaches furthest answers for each start.
  let furthest: Holding | undefined;
  const entries = holdings
    .sort((a, b) => a.address - b.address)
    .map((holding) => {
      if (!furthest || holding.address + holding.size >= furthest.address + furthest.size) furthest = holding;
      return { start: holding.address, holding: furthest };
    });
  return (pointer) => {
    let [low, high] = [0, entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (entries[middle].start <= pointer) low = middle + 1;
      else high = middle;
    }
    return low > 0 && leadsInto(pointer, entries[low - 1].holding) ? entries[low - 1].holding : undefined;
  };
}

/** What one piece of memory of ours keeps alive: the target of each of its pointers, by position in the view. */
export class Holdings {
  readonly #type: Type;
  readonly #view: DataView;
  readonly #offset: number;
  #targets: Map<number, Holding> | undefined;
  /** Targets whose pointers C changed before they were overwritten. It may have moved them, as qsort does. */
  #strays: Holding[] | undefined;
  /** Where the targets begin, and some that are gone. It tells a pointer that C moved to an empty place from C's own. */
  #starts: Set<number> | undefined;
  /** Every position is a multiple of this. */
  #stride = POINTER_SIZE;

  constructor(type: Type, view: DataView, offset: number) {
    this.#type = type;
    this.#view = view;
    this.#offset = offset;
  }

  get isEmpty(): boolean {
    return this.#targets === undefined && this.#strays === undefined;
  }

  /** The target of the pointer at `at`, if that leads into something held. */
  targetAt(at: number): Holding | undefined {
    if (this.isEmpty || this.#pointerAt(at) === 0) return undefined;
    if (this.#wasChangedByC(at)) this.#followMoves();
    return this.#targets?.get(at);
  }

  /** The targets that a copy of the value at `at` needs, by offset. */
  within(at: number, type: Type): Map<number, Holding> {
    const found = new Map<number, Holding>();
    if (this.isEmpty) return found;
    const positions = this.#overlapping(at, type.size).filter(
      (key) => key >= at && key + POINTER_SIZE <= at + type.size,
    );
    forEachPointer(type, at, (position) => positions.push(position));
    for (const position of positions) {
      const target = this.targetAt(position);
      if (target) found.set(position - at, target);
    }
    return found;
  }

  /** Takes the targets from the pointers in bytes that are about to be written. */
  vacate(at: number, size: number): Map<number, Holding> {
    const vacated = new Map<number, Holding>();
    for (const position of this.#overlapping(at, size)) {
      const target = this.#targetOf(position);
      if (this.#hasMoved(position)) {
        this.#strays ??= [];
        this.#strays.push(target);
      }
      vacated.set(position, target);
      this.#targets?.delete(position);
    }
    return vacated;
  }

  /** After the write. A bare address that leads into what was overwritten keeps that, and the rest is let go. */
  settle(at: number, stored: Stored, vacated: Map<number, Holding>): void {
    for (const [position, target] of vacated) {
      if (isInside(this.#pointerAt(position), target)) this.#hold(position, target);
    }
    let find: ReturnType<typeof finderAmong> | undefined;
    for (const [offset, target] of stored) {
      const position = at + offset;
      if (target) {
        this.#hold(position, target);
      } else if (vacated.size > 0 && !this.#targets?.has(position)) {
        find ??= finderAmong([...vacated.values()]);
        this.#hold(position, find(this.#pointerAt(position)));
      }
    }
    if (this.#strays && this.#strays.length * BYTES_PER_STRAY >= this.#type.size) this.#followMoves();
  }

  #hold(position: number, target: Holding | undefined): void {
    if (!target) return;
    if (position % POINTER_SIZE !== 0) this.#stride = 1;
    this.#targets ??= new Map();
    this.#targets.set(position, target);
    if (this.#starts && this.#starts.size > 2 * this.#targets.size) this.#starts = undefined;
    this.#starts?.add(target.address);
  }

  #wasChangedByC(position: number): boolean {
    if (this.#targets?.has(position)) return this.#hasMoved(position);
    return this.#strays !== undefined || this.#isStart(this.#pointerAt(position));
  }

  #isStart(pointer: number): boolean {
    this.#starts ??= new Set([...(this.#targets?.values() ?? [])].map(({ address }) => address));
    return this.#starts.has(pointer);
  }

  /** Gives each target to the pointers that lead into it now. */
  #followMoves(): void {
    const before = this.#targets ?? new Map<number, Holding>();
    const find = finderAmong([...before.values(), ...(this.#strays ?? [])]);
    this.#targets = this.#strays = this.#starts = undefined;
    const visit = (position: number): void => {
      const [pointer, target] = [this.#pointerAt(position), before.get(position)];
      this.#hold(position, target && isInside(pointer, target) ? target : find(pointer));
    };
    forEachPointer(this.#type, this.#offset, visit);
    // A cast can put pointers where the type has none.
    for (const position of before.keys()) visit(position);
  }

  #overlapping(at: number, size: number): number[] {
    const targets = this.#targets;
    if (!targets || size === 0) return [];
    const first = at - POINTER_SIZE + 1;
    const stride = this.#stride;
    if (size > targets.size * stride) return [...targets.keys()].filter((key) => key >= first && key < at + size);
    const positions: number[] = [];
    for (let position = (first + stride - 1) & -stride; position < at + size; position += stride) {
      if (targets.has(position)) positions.push(position);
    }
    return positions;
  }

  #targetOf(position: number): Holding {
    return this.#targets?.get(position) as Holding;
  }

  #hasMoved(position: number): boolean {
    const [pointer, target] = [this.#pointerAt(position), this.#targetOf(position)];
    // Just past the end of one target may be where another begins.
    return !isInside(pointer, target) && (!leadsInto(pointer, target) || this.#isStart(pointer));
  }

  #pointerAt(position: number): number {
    return this.#view.getUint32(position + 4, true) * 2 ** 32 + this.#view.getUint32(position, true);
  }
}
