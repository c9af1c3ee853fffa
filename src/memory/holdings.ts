// What a piece of memory of ours keeps alive: the targets of its pointers, by position.
import { forEachPointer, isRecord, type Type } from "../abi/types.ts";
import { perType } from "../system/cache.ts";
import type { AddressIndex } from "./address-index.ts";
import type { Block } from "./block.ts";
import { FOREVER, type Lease } from "./lease.ts";

const POINTER_SIZE = 8;
/** Roughly what the objects that describe one target take. */
const OVERHEAD = 256;
export const NONE: readonly Target[] = [];

/** Something that a pointer can lead into, and that holding this keeps alive. */
export class Target {
  /** What was stored: a buffer, a function, a region or another object of ours. */
  declare object: object;
  declare readonly start: number;
  /** Equal to `start` for code, and where the size is not known. */
  declare readonly end: number;
  /** The memory of ours that it lies in. */
  holdings: Holdings | undefined;
  /** What releases it, if it is owned. */
  owner: object | undefined;
  /** The whole of the user's buffer that it lies in. */
  buffer: ArrayBufferLike | undefined;
  lease: Lease = FOREVER;
  isSized = true;
  /** When it was last used, and within how many callbacks. Only the sweeper reads these. */
  period = 0;
  depth = 0;

  constructor(object: object, start: number, end: number) {
    this.object = object;
    this.start = start;
    this.end = end;
  }

  get weight(): number {
    return OVERHEAD + this.end - this.start;
  }

  get isDetached(): boolean {
    return (this.buffer as ArrayBuffer | undefined)?.detached === true;
  }

  /** Its address may be something else's by now. */
  get isGone(): boolean {
    return this.lease.isOver || this.isDetached;
  }

  /** Whether holding it does more than keep bytes alive. */
  get isClaim(): boolean {
    return this.owner !== undefined || !this.isSized;
  }

  contains(address: number): boolean {
    return address === this.start || (address > this.start && address < this.end);
  }

  /** Just past the end counts, as that is where C leaves a pointer that it has advanced. */
  reaches(address: number): boolean {
    return address >= this.start && address <= this.end;
  }

  /** Whether holding this makes holding `other` needless. */
  covers(other: Target): boolean {
    if (this === other || this.holdings === other) return true;
    const isAlike = this.start === other.start && this.end === other.end && this.owner === other.owner;
    return isAlike && (this.buffer ?? this.owner ?? this.object) === (other.buffer ?? other.owner ?? other.object);
  }
}

const hasUnalignedPointer: (type: Type) => boolean = perType((type) => {
  const isOff = (inner: Type, offset: number): boolean =>
    inner.hasPointers && (offset % POINTER_SIZE !== 0 || hasUnalignedPointer(inner));
  if (isRecord(type)) return type.fields.some((field) => isOff(field.type, field.offset));
  return type.kind === "array" && isOff(type.element, type.element.size);
});

/** One allocation of ours. Its entries say where the pointers led when they were last stored or scanned. */
export class Holdings extends Target {
  /** False until a pointer is stored, if the type has no place for one. */
  mayPoint: boolean;
  readonly view: DataView;
  readonly #offset: number;
  #stride: number;
  #entries: Map<number, readonly Target[]> | undefined;

  constructor({ view, offset, address }: Block, size: number, type?: Type) {
    super(view, address, address + size);
    this.holdings = this;
    this.view = view;
    this.#offset = offset;
    this.mayPoint = type?.hasPointers === true;
    this.#stride = type?.hasPointers && hasUnalignedPointer(type) ? 1 : POINTER_SIZE;
  }

  get hasEntries(): boolean {
    return this.#entries !== undefined;
  }

  wordAt(position: number): number {
    return this.view.getUint32(position + 4, true) * 2 ** 32 + this.view.getUint32(position, true);
  }

  entriesAt(position: number): readonly Target[] {
    return this.#entries?.get(position) ?? NONE;
  }

  forEachTarget(visit: (target: Target) => void): void {
    if (this.#entries) for (const targets of this.#entries.values()) targets.forEach(visit);
  }

  enter(position: number, targets: readonly Target[]): void {
    if (targets.length === 0) {
      this.#entries?.delete(position);
      return;
    }
    if ((position - this.#offset) % POINTER_SIZE !== 0) this.#stride = 1;
    this.mayPoint = true;
    this.#entries ??= new Map();
    this.#entries.set(position, targets);
  }

  /** The positions of the entries that share a byte with these. */
  overlapping(at: number, size: number): number[] {
    const entries = this.#entries;
    if (!entries || size === 0) return [];
    const first = at - POINTER_SIZE + 1;
    const stride = this.#stride;
    if (size > entries.size * stride) return [...entries.keys()].filter((key) => key >= first && key < at + size);
    const positions: number[] = [];
    for (let position = (first + stride - 1) & -stride; position < at + size; position += stride) {
      if (entries.has(position)) positions.push(position);
    }
    return positions;
  }

  /** Where the value at `at` may have pointers. A cast can put one where the type has none. */
  pointersWithin(at: number, type: Type): Set<number> {
    const isInside = (position: number): boolean => position >= at && position + POINTER_SIZE <= at + type.size;
    const positions = new Set(this.overlapping(at, type.size).filter(isInside));
    forEachPointer(type, at, (position) => positions.add(position));
    return positions;
  }

  /** Gives every word the known targets that it leads into now. `drop` gets the entries that C has moved away from. */
  rescan(known: AddressIndex<Target>, drop: (target: Target) => void): void {
    const unsized: [number, Target][] = [];
    for (const [position, targets] of this.#entries ?? []) {
      const word = this.wordAt(position);
      const left = targets.filter((target) => !target.reaches(word));
      if (left.length === 0) continue;
      for (const target of left) target.isSized ? drop(target) : unsized.push([position, target]);
      this.enter(
        position,
        targets.filter((target) => target.reaches(word)),
      );
    }
    const last = this.#offset + (this.end - this.start) - POINTER_SIZE;
    for (let position = this.#offset; position <= last; position += this.#stride) {
      const word = this.wordAt(position);
      if (known.mayHave(word)) for (const target of known.reaching(word)) this.#add(position, target);
    }
    if (unsized.length > 0) this.#keepUnmoved(unsized);
  }

  #add(position: number, target: Target): void {
    const targets = this.entriesAt(position);
    // Else an object that is owned afresh for each store would keep all its earlier owners.
    const isNeedless = (held: Target): boolean =>
      held.covers(target) || (held.isClaim && target.isClaim && !held.isGone && held.start === target.start);
    if (target !== this && !targets.some(isNeedless)) this.enter(position, [...targets, target]);
  }

  /** A word may have been advanced any distance into a target of unknown size, unless it is plainly elsewhere now. */
  #keepUnmoved(unsized: readonly [number, Target][]): void {
    const found = new Set<Target>();
    this.forEachTarget((target) => found.add(target));
    for (const [position, target] of unsized) {
      const others = this.entriesAt(position);
      const hasMoved = found.has(target) && (others.length > 0 || this.wordAt(position) === 0);
      if (!hasMoved) this.enter(position, [...others, target]);
    }
  }
}
