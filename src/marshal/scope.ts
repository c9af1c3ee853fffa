import type { Signature, StringType } from "../abi/types.ts";
import { type Arena, threadArena } from "../memory/arena.ts";
import { allocateBlock } from "../memory/block.ts";
import { copyMemory } from "../system/libc.ts";
import { pushString } from "./text.ts";

export type UserFunction = (...values: unknown[]) => unknown;

/** Decides how long the things that a stored value points to stay alive. */
export abstract class Scope {
  readonly arena: Arena = threadArena();

  /** Takes bytes that were just written to the arena, and returns where C will find them. */
  abstract keep(address: number, size: number, align: number, site: string): number;

  /** Told of each buffer, ref or callback whose address is stored. */
  abstract borrow(object: object, address: number, size: number, site: string): void;

  string(text: string, type: StringType, site: string): number {
    return pushString(this, text, type.unitSize, site);
  }

  /** A function pointer for a plain function. */
  lend(_signature: Signature, _function: UserFunction, site: string): number {
    throw new TypeError(`${site} must be a callback(), got a plain function, which lasts only for one call`);
  }
}

/** For memory that is not ours, where nothing could free a copy. Borrowed objects are the user's to keep alive. */
export class UnownedScope extends Scope {
  keep(_address: number, _size: number, _align: number, site: string): never {
    throw new TypeError(
      `${site} must be an address, or a buffer or ref that you keep alive, got a value that nothing would own a copy of`,
    );
  }

  borrow(): void {}
}

export interface Holding {
  readonly object: object;
  readonly address: number;
  readonly size: number;
}

/** Everything lives for as long as the scope's holdings do. */
export class OwningScope extends Scope {
  readonly holdings: Map<object, Holding> = new Map();

  keep(address: number, size: number, align: number): number {
    const block = allocateBlock(size, align);
    copyMemory(block.address, address, size);
    this.borrow(block, block.address, size);
    return block.address;
  }

  borrow(object: object, address: number, size: number): void {
    this.holdings.set(object, { object, address, size });
  }
}
