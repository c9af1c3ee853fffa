// The stack of memory in which a thread builds frames, strings and copies for its calls.
import { MAX_ALIGNMENT } from "../abi/limits.ts";
import { alignUp } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { allocateNative, freeNative } from "../loading/allocator.ts";
import { once } from "../system/once.ts";
import { allocateBlock, type Block } from "./block.ts";

/** Room for the worst-case encoding of a string of 1 Mi characters. Pages cost nothing until touched. */
const SEGMENT_SIZE = 4 << 20;
/** Strings and copies leave this much free, so that nested calls seldom need another segment. */
const KEPT_FOR_LEVELS = 256 << 10;

export interface Segment {
  readonly view: DataView;
  readonly bytes: Uint8Array;
  readonly i32: Int32Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;
  readonly base: number;
  readonly limit: number;
}

export function createSegment(size: number): Segment {
  const { view, offset, address } = allocateBlock(size, MAX_ALIGNMENT);
  return {
    view: new DataView(view.buffer, offset, size),
    bytes: new Uint8Array(view.buffer, offset, size),
    i32: new Int32Array(view.buffer, offset, size / 4),
    f32: new Float32Array(view.buffer, offset, size / 4),
    f64: new Float64Array(view.buffer, offset, size / 8),
    base: address,
    limit: size,
  };
}

/** Something to do when the level that is open now ends. */
export class Cleanup {
  readonly run: () => void;

  constructor(run: () => void) {
    this.run = run;
  }
}

/** Bytes outside the arena that last only as long as the level that holds this. */
export class Temporary {
  readonly start: number;
  readonly end: number;

  constructor(start: number, size: number) {
    this.start = start;
    this.end = start + size;
  }
}

/**
 * This thread's stack of levels, strings and copies. Whoever raises `top` or `heldCount` puts it back in a
 * `finally`. Nothing in it ever moves: a level that does not fit gets a new segment, and anything else that
 * does not fit is allocated on its own and freed with its level.
 */
export class Arena implements Segment {
  // Only declared, so that each is assigned once and engines can take it for a constant.
  declare view: DataView;
  declare bytes: Uint8Array;
  declare i32: Int32Array;
  declare f32: Float32Array;
  declare f64: Float64Array;
  declare base: number;
  declare limit: number;
  /** Always a multiple of 16, and never zero: only the first level of an added segment starts there. */
  top = 16;
  heldCount = 0;
  readonly #held: (object | undefined)[] = [];
  readonly #below: { segment: Segment; top: number }[] = [];
  #segment = createSegment(SEGMENT_SIZE);

  constructor() {
    Object.assign(this, this.#segment);
  }

  /** Opens a level whose size is a multiple of 16, and returns its offset. */
  enter(size: number): number {
    const at = this.top;
    if (at + size > this.limit) return this.#addSegment(size);
    this.top = at + size;
    return at;
  }

  leave(at: number): void {
    if (at === 0) this.#dropSegment();
    else this.top = at;
  }

  hasRoomFor(size: number): boolean {
    return this.top + size + KEPT_FOR_LEVELS <= this.limit;
  }

  /** Uninitialised. */
  allocate(size: number, align: number): Block {
    if (!this.hasRoomFor(size + align)) return this.#allocateOutside(size, align);
    const offset = (this.top + align - 1) & -align;
    this.top = (offset + size + 15) & -16;
    return { view: this.view, offset, address: this.base + offset };
  }

  /** Keeps an object alive, or runs a `Cleanup`, until the open level ends. */
  hold(object: object): void {
    this.#held[this.heldCount++] = object;
  }

  /** The first answer that `find` gives for something that the open levels hold. */
  findHeld<T>(find: (held: object) => T | undefined): T | undefined {
    for (let index = this.heldCount - 1; index >= 0; index--) {
      const found = find(this.#held[index] as object);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  release(heldCount: number): void {
    while (this.heldCount > heldCount) {
      const object = this.#held[--this.heldCount];
      this.#held[this.heldCount] = undefined;
      if (object instanceof Cleanup) object.run();
    }
  }

  /** Runs `body` in a level of its own. Generated code does the same inline. */
  inLevel<T>(body: () => T): T {
    const { top, heldCount } = this;
    try {
      return body();
    } finally {
      this.top = top;
      this.release(heldCount);
    }
  }

  /** How many bytes from `address` on will be gone when the open levels end. */
  temporaryBytesAt(address: number): number {
    if (address >= this.base && address < this.base + this.top) return this.base + this.top - address;
    for (const { segment, top } of this.#below) {
      if (address >= segment.base && address < segment.base + top) return segment.base + top - address;
    }
    for (let index = 0; index < this.heldCount; index++) {
      const held = this.#held[index];
      if (held instanceof Temporary && address >= held.start && address < held.end) return held.end - address;
    }
    return 0;
  }

  #addSegment(levelSize: number): number {
    const segment = createSegment(SEGMENT_SIZE + levelSize);
    this.#below.push({ segment: this.#segment, top: this.top });
    this.#use(segment, levelSize);
    return 0;
  }

  #dropSegment(): void {
    const [{ segment, top }] = this.#below.splice(-1);
    this.#use(segment, top);
  }

  #use(segment: Segment, top: number): void {
    Object.assign(this, segment);
    this.#segment = segment;
    this.top = top;
  }

  #allocateOutside(size: number, align: number): Block {
    const start = allocateNative(size + align);
    this.hold(new Cleanup(() => freeNative(start)));
    const address = alignUp(start, align);
    this.hold(new Temporary(address, size));
    return { view: new DataView(backend.memoryAt(address, size || 1)), offset: 0, address };
  }
}

export const threadArena: () => Arena = once(() => new Arena());
