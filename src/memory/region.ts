// A stretch of memory, the view through which it is read, and the terms on which it is used. The rest of this folder:
//   addressable, sources, other-copies   the one shape of every source of an address, and how a value gets it
//   holdings, sweeper, limbo, owners     what memory of ours keeps alive, and when it lets go
//   address-index, collections           what the sweeper uses to find targets, and to learn of a collection
//   recent-pointers                      lets a view of a pointer field hold that field's owner
//   lease                                when something ends
//   arena, block, buffers                bytes for a call, bytes that last, and the user's
import type { Type } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { BoundedCache } from "../system/cache.ts";
import { ADDRESS, type Addressable, BYTE_LENGTH, LEASE, REGION } from "./addressable.ts";
import { allocateBlock } from "./block.ts";
import { addressOfView } from "./buffers.ts";
import { Holdings } from "./holdings.ts";
import { FOREVER, type Lease } from "./lease.ts";
import { countGrowth, expose } from "./sweeper.ts";

/** On what terms some memory is used. */
export interface Terms {
  /** The bounds, as addresses. C's memory has none. */
  readonly start: number;
  readonly end: number;
  readonly lease: Lease;
  /** What it keeps alive, if the memory is ours. */
  readonly holdings: Holdings | undefined;
  /** While this is reachable, `own` does not release the memory. */
  readonly owner: object | undefined;
  /** The buffer that it lies in, if that is the user's. */
  readonly buffer: ArrayBufferView | undefined;
  /** A const global, which may lie in a page that cannot be written. */
  readonly isReadOnly?: boolean;
}

const OF_C: Terms = {
  start: 1,
  end: Number.POSITIVE_INFINITY,
  lease: FOREVER,
  holdings: undefined,
  owner: undefined,
  buffer: undefined,
};

/** Positions in a view stay small integers. */
const LONGEST_VIEW = 2 ** 31 - 1;

/** It must never be a property of what users get: an inspector would read the whole view, unmapped pages and all. */
export class Region implements Terms, Addressable<Region> {
  declare readonly view: DataView;
  declare readonly lease: Lease;
  /** The addresses at which the view begins and ends. */
  declare readonly base: number;
  declare readonly limit: number;
  /** The halves of `base`. Integers keep the step from one node to the next short. */
  declare readonly low: number;
  declare readonly high: number;
  declare readonly start: number;
  declare readonly end: number;
  declare readonly holdings: Holdings | undefined;
  declare readonly owner: object | undefined;
  declare readonly buffer: ArrayBufferView | undefined;
  declare readonly isReadOnly: boolean;
  /** C's memory, on no terms at all. */
  declare readonly isPlain: boolean;

  constructor(view: DataView, base: number, limit: number, terms: Terms) {
    this.view = view;
    this.lease = terms.lease;
    this.base = base;
    this.limit = limit;
    this.low = base | 0;
    this.high = (base / 2 ** 32) | 0;
    this.start = terms.start;
    this.end = terms.end;
    this.holdings = terms.holdings;
    this.owner = terms.owner;
    this.buffer = terms.buffer;
    this.isReadOnly = terms.isReadOnly === true;
    this.isPlain = terms === OF_C;
  }

  /** The position in the view of an address that it covers. */
  positionOf(address: number): number {
    return (address - this.base) | 0;
  }

  contains(address: number, size: number): boolean {
    return address >= this.start && address + size <= this.end;
  }

  /** A region on the same terms whose view covers these bytes, which must be within the bounds. */
  reaching(address: number, size: number): Region {
    if (address >= this.base && address + size <= this.limit) return this;
    if (this.buffer) return viewBuffer(this.buffer, address, this);
    const window = regionAt(address, size);
    return this.isPlain ? window : new Region(window.view, window.base, window.limit, this);
  }

  with(changes: Partial<Terms>): Region {
    const { start, end, lease, holdings, owner, buffer, isReadOnly } = this;
    const terms = { start, end, lease, holdings, owner, buffer, isReadOnly, ...changes };
    return new Region(this.view, this.base, this.limit, terms);
  }

  /** Whether it is C's memory, on no terms but that it may keep an owner alive. */
  get isWindow(): boolean {
    return this.end === OF_C.end && this.start === OF_C.start && this.lease === FOREVER && !this.isReadOnly;
  }

  /** This window onto C's memory, keeping `owner` alive. */
  heldBy(owner: object): Region {
    const { start, end, lease, holdings, buffer } = OF_C;
    return new Region(this.view, this.base, this.limit, { start, end, lease, holdings, owner, buffer });
  }

  get isUsable(): boolean {
    return !this.lease.isOver && (this.buffer === undefined || !(this.buffer.buffer as ArrayBuffer).detached);
  }

  check(site: string): void {
    this.lease.check(site);
    if (!this.isUsable) throw new TypeError(`${site} lies in a buffer that has been detached`);
  }

  checkWrite(site: string): void {
    this.check(site);
    if (this.isReadOnly) throw new TypeError(`${site} lies in a const global, which is read-only`);
  }

  /** To be called before an address in it leaves JavaScript. */
  expose(): void {
    if (this.holdings?.mayPoint) expose(this.holdings);
  }

  [ADDRESS](site: string): number {
    this.check(site);
    this.expose();
    return this.start;
  }

  [BYTE_LENGTH](): number {
    return this.end - this.start;
  }

  get [LEASE](): Lease {
    return this.lease;
  }

  [REGION](): Region {
    return this;
  }
}

/** Zeroed memory of ours, with room for one value or for some text. */
export function allocateRegion(shape: Type | { readonly size: number; readonly align: number }): Region {
  const block = allocateBlock(shape.size, shape.align);
  const holdings = new Holdings(block, shape.size, "kind" in shape ? shape : undefined);
  const { start, end } = holdings;
  const terms = { start, end, lease: FOREVER, holdings, owner: undefined, buffer: undefined };
  const region = new Region(block.view, start - block.offset, end, terms);
  holdings.object = region;
  countGrowth(holdings.weight);
  return region;
}

/** Through the buffer's own view, which the engine refuses once the buffer is detached. */
function viewBuffer(buffer: ArrayBufferView, address: number, terms: Terms): Region {
  const length = Math.min(terms.end - address, LONGEST_VIEW);
  const view = new DataView(buffer.buffer, buffer.byteOffset + (address - terms.start), length);
  return new Region(view, address, address + length, terms);
}

export function regionOfBuffer(buffer: ArrayBufferView): Region {
  const start = addressOfView(buffer);
  return viewBuffer(buffer, start, { ...OF_C, start, end: start + buffer.byteLength, buffer });
}

/*
 * A view of C's memory takes hundreds of nanoseconds to make, so objects share windows onto it. Engines count
 * a window's length as heap and collect that much later, so windows are small. Making one touches no page.
 */
const WINDOW_BITS = 18;
const WINDOW_SIZE = 1 << WINDOW_BITS;
/** Windows overlap, so that most values at the edge of one still lie inside it. */
const OVERLAP = 8 << 10;
export const WINDOW_LENGTH: number = WINDOW_SIZE + OVERLAP;
const RECENT_WINDOWS = 1024;

/** Enough for 16 GiB. Making windows afresh also sets off collections. */
const windows = new BoundedCache<Region, number>(1 << 16);
/** No address lies in it, and no window begins where it does. */
export const NOWHERE: Region = new Region(new DataView(new ArrayBuffer(0)), 1, 0, OF_C);
const recent: Region[] = Array(RECENT_WINDOWS).fill(NOWHERE);

function viewMemory(address: number, size: number): Region {
  return new Region(new DataView(backend.memoryAt(address, size)), address, address + size, OF_C);
}

/** A larger value gets a window of twice the next power of two, which any value of its size can share. */
function findWindow(address: number, size: number): Region {
  const bits = size <= OVERLAP ? WINDOW_BITS : Math.max(32 - Math.clz32(size - 1), WINDOW_BITS + 1);
  const step = 2 ** bits;
  const index = Math.floor(address / step);
  const length = bits === WINDOW_BITS ? WINDOW_LENGTH : 2 * step;
  if (index === 0 || size > LONGEST_VIEW || length > LONGEST_VIEW) return viewMemory(address, size || 1);
  const window = windows.get(index * 32 + bits, () => viewMemory(index * step, length));
  if (bits === WINDOW_BITS) recent[index % RECENT_WINDOWS] = window;
  return window;
}

/** C's memory. */
export function regionAt(address: number, size: number): Region {
  const window = recent[(address / WINDOW_SIZE) & (RECENT_WINDOWS - 1)];
  return address >= window.base && address + size <= window.limit ? window : findWindow(address, size);
}

/** As `regionAt`, for the two 32-bit halves of an address. Undefined unless a window is at hand. */
export function recentWindow(low: number, high: number, size: number): Region | undefined {
  const window = recent[(low >>> WINDOW_BITS) & (RECENT_WINDOWS - 1)];
  return window.low === (low & -WINDOW_SIZE) && window.high === high && size <= OVERLAP ? window : undefined;
}
