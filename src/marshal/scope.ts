// Decides how long the things that a stored value points to stay alive.
import { MAX_POINTER_CHAIN } from "../abi/limits.ts";
import type { CheckedSignature, StringType, Type } from "../abi/types.ts";
import { type Arena, threadArena } from "../memory/arena.ts";
import { bytesOf } from "../memory/block.ts";
import type { Holdings } from "../memory/holdings.ts";
import { allocateRegion } from "../memory/region.ts";
import { copyMemory } from "../system/libc.ts";
import { once } from "../system/once.ts";
import { pushString } from "./text.ts";

export type UserFunction = (...values: unknown[]) => unknown;
export type Storer = (view: DataView, at: number, value: unknown, scope: Scope, site: string) => void;
export type ListStorer = (
  view: DataView,
  at: number,
  value: unknown,
  length: number,
  scope: Scope,
  site: string,
) => void;

/** What a scope needs in order to make a copy. */
export interface Storers {
  /** Clears the memory first if the type has gaps. */
  storerOf(type: Type): Storer;
  /** For any number of `element`s. It clears the memory as `storerOf` does. */
  listStorerOf(element: Type): ListStorer;
}

/** How many copies are being made, one within another, and where the first began. A cyclic value would never end. */
const chain = { length: 0, site: "" };

export function chainError(site: string): RangeError {
  return new RangeError(
    `${site} must lead through at most ${MAX_POINTER_CHAIN} pointers, got a cycle or a longer chain. Link refs instead.`,
  );
}

export abstract class Scope {
  readonly arena: Arena = threadArena();

  /** Whether copies last, so that even a pointer that is not const may take one: what C writes there is not lost. */
  get ownsCopies(): boolean {
    return false;
  }

  /** Whether this is `alloc`, which refuses an unknown key even beside all the fields. */
  get isInitialiser(): boolean {
    return false;
  }

  /** Takes bytes that were just written to the arena, and returns where C will find them. */
  abstract keep(address: number, size: number, align: number, site: string): number;

  /** Told of each source whose address is stored. */
  abstract borrow(object: object, address: number, site: string): void;

  string(text: string, type: StringType, site: string): number {
    return pushString(this, text, type.unitSize, site);
  }

  /** Told where in its view each pointer was stored, right after its target was kept or borrowed. */
  placed(_at: number): void {}

  /** Where C will find a copy of one `element`, or of `count` of them and a zeroed one. */
  copy(element: Type, value: unknown, count: number | undefined, storers: Storers, site: string): number {
    const size = element.size * (count === undefined ? 1 : count + 1);
    const { view, offset, address } = this.arena.allocate(size, element.align);
    if (chain.length === 0) chain.site = site;
    if (chain.length === MAX_POINTER_CHAIN && element.hasPointers) throw chainError(chain.site);
    chain.length++;
    try {
      if (count === undefined) storers.storerOf(element)(view, offset, value, this, site);
      else storers.listStorerOf(element)(view, offset, value, count, this, site);
    } finally {
      chain.length--;
    }
    if (count !== undefined) bytesOf(view, offset + size - element.size, element.size).fill(0);
    return this.keep(address, size, element.align, site);
  }

  /** A function pointer for a plain function. */
  lend(_signature: CheckedSignature, _function: UserFunction, site: string): number {
    throw new TypeError(`${site} must be a callback(), got a plain function, which lasts only for one call`);
  }
}

/** For memory that is not ours, where nothing could free a copy. Borrowed objects are the user's to keep alive. */
class UnownedScope extends Scope {
  keep(_address: number, _size: number, _align: number, site: string): never {
    throw new TypeError(
      `${site} must be an address, or a buffer or ref that you keep alive, got a value that nothing would own a copy of`,
    );
  }

  borrow(): void {}
}

export const unownedScope: () => Scope = once(() => new UnownedScope());

/** Copies go to memory of ours, which lives for as long as whatever `borrow` gives it to. */
export abstract class LastingScope extends Scope {
  keep(address: number, size: number, align: number, site: string): number {
    const region = allocateRegion({ size, align });
    copyMemory(region.start, address, size);
    (region.holdings as Holdings).isOnlyStored = true;
    this.borrow(region, region.start, site);
    return region.start;
  }

  override string(text: string, type: StringType, site: string): number {
    return this.arena.inLevel(() => super.string(text, type, site));
  }
}
