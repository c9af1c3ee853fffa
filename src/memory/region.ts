import type { Type } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { BoundedCache } from "../system/cache.ts";
import { allocateBlock } from "./block.ts";
import { addressOfView } from "./buffers.ts";
import { Holdings } from "./holdings.ts";
import { FOREVER, type Lease } from "./lease.ts";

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

/** Memory, the view through which it is read and written, and the terms on which that is done. */
export class Region implements Terms {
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
    return new Region(this.view, this.base, this.limit, { ...this, ...changes });
  }

  check(site: string): void {
    this.lease.check(site);
    if ((this.buffer?.buffer as ArrayBuffer | undefined)?.detached)
      throw new TypeError(`${site} lies in a buffer that has been detached`);
  }
}

/** Zeroed memory of ours, with room for one `type`. */
export function allocateRegion(type: Type): Region {
  const { view, offset, address: start } = allocateBlock(type.size, type.align);
  const end = start + type.size;
  const holdings = new Holdings(type, view, offset);
  return new Region(view, start - offset, end, {
    start,
    end,
    lease: FOREVER,
    holdings,
    owner: undefined,
    buffer: undefined,
  });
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

const windows = new BoundedCache<Region, number>();
/** No address lies in it, and no window begins where it does. */
const NOWHERE = new Region(new DataView(new ArrayBuffer(0)), 1, 0, OF_C);
const recent: Region[] = Array.from({ length: RECENT_WINDOWS }, () => NOWHERE);

function viewMemory(address: number, size: number): Region {
  return new Region(new DataView(backend.memoryAt(address, size)), address, address + size, OF_C);
}

function findWindow(address: number, size: number): Region {
  const index = Math.floor(address / WINDOW_SIZE);
  const base = index * WINDOW_SIZE;
  if (base === 0 || address + size > base + WINDOW_LENGTH) return viewMemory(address, size || 1);
  const window = windows.get(index, () => viewMemory(base, WINDOW_LENGTH));
  recent[index % RECENT_WINDOWS] = window;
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
