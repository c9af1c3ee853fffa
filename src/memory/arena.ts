import { MAX_ALIGNMENT } from "../abi/limits.ts";
import { alignUp } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { allocateNative, freeNative } from "../system/libc.ts";
import { once } from "../system/once.ts";
import { allocateBlock, type Block } from "./block.ts";

/** Room for the worst-case encoding of a string of 1 Mi characters. Pages cost nothing until touched. */
const SEGMENT_SIZE = 4 << 20;
/** Strings and copies leave this much free, so that nested calls seldom need another segment. */
const KEPT_FOR_FRAMES = 256 << 10;

interface Segment {
  readonly view: DataView;
  readonly bytes: Uint8Array;
  readonly base: number;
}

function createSegment(size: number): Segment {
  const { view, offset, address } = allocateBlock(size, MAX_ALIGNMENT);
  return {
    view: new DataView(view.buffer, offset, size),
    bytes: new Uint8Array(view.buffer, offset, size),
    base: address,
  };
}

/** Something to do when the frame that is open now ends. */
export class Cleanup {
  readonly run: () => void;

  constructor(run: () => void) {
    this.run = run;
  }
}

/**
 * This thread's stack of frames, strings and copies. Whoever raises `top` or `heldCount` puts it back in a
 * `finally`. Nothing in it ever moves: a frame that does not fit gets a new segment, and anything else that
 * does not fit is allocated on its own and freed with its frame.
 */
export class Arena {
  view: DataView;
  bytes: Uint8Array;
  base: number;
  limit: number = SEGMENT_SIZE;
  /** Always a multiple of 16. */
  top = 0;
  heldCount = 0;
  readonly #held: (object | undefined)[] = [];

  constructor() {
    const { view, bytes, base } = createSegment(SEGMENT_SIZE);
    this.view = view;
    this.bytes = bytes;
    this.base = base;
  }

  hasRoomFor(size: number): boolean {
    return this.top + size + KEPT_FOR_FRAMES <= this.limit;
  }

  /** Uninitialised. */
  allocate(size: number, align: number): Block {
    if (!this.hasRoomFor(size + align)) return this.#allocateOutside(size, align);
    const offset = (this.top + align - 1) & -align;
    this.top = (offset + size + 15) & -16;
    return { view: this.view, offset, address: this.base + offset };
  }

  /** Keeps an object alive, or runs a `Cleanup`, until the open frame ends. */
  hold(object: object): void {
    this.#held[this.heldCount++] = object;
  }

  release(heldCount: number): void {
    while (this.heldCount > heldCount) {
      const object = this.#held[--this.heldCount];
      this.#held[this.heldCount] = undefined;
      if (object instanceof Cleanup) object.run();
    }
  }

  /** Runs `body` in a frame of its own. Generated code does the same inline. */
  inFrame<T>(body: () => T): T {
    const { top, heldCount } = this;
    try {
      return body();
    } finally {
      this.top = top;
      this.release(heldCount);
    }
  }

  /** Calls `retry` again in a new segment that has room for its frame. */
  inNewSegment(frameSize: number, retry: (...values: unknown[]) => unknown, values: unknown[]): unknown {
    const { view, bytes, base, top } = this;
    this.#use(createSegment(SEGMENT_SIZE + frameSize), 0);
    try {
      return retry(...values);
    } finally {
      this.#use({ view, bytes, base }, top);
    }
  }

  #use({ view, bytes, base }: Segment, top: number): void {
    this.view = view;
    this.bytes = bytes;
    this.base = base;
    this.limit = bytes.length;
    this.top = top;
  }

  #allocateOutside(size: number, align: number): Block {
    const start = allocateNative(size + align);
    this.hold(new Cleanup(() => freeNative(start)));
    const address = alignUp(start, align);
    return { view: new DataView(backend.memoryAt(address, size || 1)), offset: 0, address };
  }
}

export const threadArena: () => Arena = once(() => new Arena());
