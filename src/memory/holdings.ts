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
  /** A copy that only a store has ever had. It stays when C leaves it, as the program may have its address from C. */
  isOnlyStored = false;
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

  /** For a pointer that C has moved, which may have been made from any view of the buffer. */
  widened(): Target {
    const { buffer } = this;
    if (!buffer || this.owner || this.object === buffer || this.start === this.end) return this;
    return Object.assign(new Target(buffer, this.start, this.end), { buffer });
  }

  contains(address: number): boolean {
    return address === this.start || (address > this.start && address < this.end);
  }

  /** Just past the end counts, as that is where C leaves a pointer that it has advanced. */
  reaches(address: number): boolean {
    return address >= this.start && address <= this.end;
  }

  /** Whether both are claims on one address, or buffers over the same bytes. */
  isAliasOf(other: Target): boolean {
    if (this.start !== other.start || this.isGone) return false;
    if (this.isClaim || other.isClaim) return this.isClaim && other.isClaim;
    return this.end === other.end && this.buffer !== undefined && other.buffer !== undefined;
  }

  /** Whether holding this makes holding `other` needless. */
  covers(other: Target): boolean {
    if (this === other || this.holdings === other) return true;
    const isAlike = this.start === other.start && this.end === other.end && this.owner === other.owner;
    return isAlike && (this.buffer ?? this.owner ?? this.object) === (other.buffer ?? other.owner ?? other.object);
  }
}

/** Adds to `found` the roots and all that they lead to, and gives those that are new. */
export function reach(roots: Iterable<Target>, found: Set<Target> = new Set()): Target[] {
  const added: Target[] = [];
  function visit(target: Target): void {
    if (found.size < found.add(target).size) added.push(target);
  }
  for (const root of roots) visit(root);
  for (const target of added) {
    const { holdings } = target;
    if (holdings === target) holdings.forEachTarget(visit);
    else if (holdings) visit(holdings);
  }
  return added;
}

/** Many targets may lie in one allocation, whose bytes count once. */
export function weightOf(targets: Iterable<Target>): number {
  const counted = new Set<object>();
  let sum = 0;
  for (const target of targets) {
    const { buffer, holdings } = target;
    const isShared = buffer ? counted.size === counted.add(buffer).size : holdings !== undefined && holdings !== target;
    sum += isShared ? OVERHEAD : target.weight;
  }
  return sum;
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

  /** Without the top 16 bits, in which C may keep a tag. */
  wordAt(position: number): number {
    return this.view.getUint16(position + 4, true) * 2 ** 32 + this.view.getUint32(position, true);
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
    if (!this.mayPoint) return;
    const left: [number, Target][] = [];
    for (const [position, targets] of this.#entries ?? []) {
      const word = this.wordAt(position);
      if (targets.every((target) => target.reaches(word))) continue;
      for (const target of targets) if (!target.reaches(word)) left.push([position, target]);
      this.enter(
        position,
        targets.filter((target) => target.reaches(word)),
      );
    }
    const last = this.#offset + (this.end - this.start) - POINTER_SIZE;
    for (let position = this.#offset; position <= last; position += this.#stride) {
      const word = this.wordAt(position);
      if (known.mayHave(word)) this.#add(position, known.reaching(word));
    }
    if (left.length > 0) this.#settle(left, drop);
  }

  #add(position: number, found: readonly Target[]): void {
    const held = this.entriesAt(position);
    // Else memory that is owned or viewed afresh for each store would keep all its earlier owners and views.
    const isNeeded = (target: Target): boolean =>
      target !== this && !held.some((each) => each.covers(target) || each.isAliasOf(target));
    if (found.some(isNeeded)) this.enter(position, [...held, ...found.filter(isNeeded)]);
  }

  /** Decides on the targets that their words no longer lead into. */
  #settle(left: readonly [number, Target][], drop: (target: Target) => void): void {
    const found = new Set<Target>();
    this.forEachTarget((target) => found.add(target));
    const staying = left.filter(([position, target]) => {
      const leadsElsewhere = this.entriesAt(position).length > 0;
      // A word may have been advanced any distance into a target of unknown size, unless it is plainly elsewhere now.
      const stays = target.isSized
        ? target.isOnlyStored && !leadsElsewhere && !found.has(target)
        : !(found.has(target) && (leadsElsewhere || this.wordAt(position) === 0));
      if (!stays && !found.has(target)) drop(target);
      return stays;
    });
    for (const [position, target] of staying) this.enter(position, [...this.entriesAt(position), target]);
  }
}
