// The scope of a store into memory of ours. It makes the copies that a value leads to, and notes each pointer's targets.
import { arrayType } from "../abi/derived.ts";
import { MAX_POINTER_CHAIN } from "../abi/limits.ts";
import type { CheckedSignature, Type } from "../abi/types.ts";
import { partialCodecs } from "../marshal/codecs/all.ts";
import { checkFields } from "../marshal/codecs/partial.ts";
import { chainError, LastingScope, type Storers, type UserFunction } from "../marshal/scope.ts";
import { ADDRESS, CODE } from "../memory/addressable.ts";
import { type Holdings, NONE, type Target } from "../memory/holdings.ts";
import { allocateRegion, type Region } from "../memory/region.ts";
import { targetOf } from "../memory/sources.ts";
import { keep, type Stored } from "../memory/sweeper.ts";
import { holdFunction } from "./held-functions.ts";

interface Copy {
  readonly region: Region;
  readonly type: Type;
  readonly value: unknown;
  readonly site: string;
  /** How many pointers lead to it. */
  readonly depth: number;
}

export class OwningScope extends LastingScope {
  readonly #isInitialiser: boolean;
  /** They are filled in turn, as recursion would overflow the stack. */
  readonly #unfilled: Copy[] = [];
  readonly #withBareAddress: Holdings[] = [];
  #depth = 0;
  #firstSite = "";
  #start = 0;
  #filling: Holdings | undefined;
  #stored: Map<number, readonly Target[]> | undefined;
  #unplaced: readonly Target[] | undefined;

  constructor(isInitialiser: boolean) {
    super();
    this.#isInitialiser = isInitialiser;
  }

  override get ownsCopies(): boolean {
    return true;
  }

  override get isInitialiser(): boolean {
    return this.#isInitialiser;
  }

  /** Begins the store of one value at a position. The map gets the targets of its pointers, by offset. */
  startAt(position: number): Stored {
    this.#start = position;
    this.#stored = new Map();
    return this.#stored;
  }

  borrow(object: object, address: number): void {
    const target = targetOf(object, address);
    const others = this.#unplaced ?? NONE;
    this.#unplaced = target ? [...others, target] : others;
  }

  override placed(at: number): void {
    if (this.#unplaced) this.#stored?.set(at - this.#start, this.#unplaced);
    // A bare address may lead into something of ours, which only a sweep can tell.
    else if (this.#filling?.wordAt(at)) this.#withBareAddress.push(this.#filling);
    this.#unplaced = undefined;
  }

  /** A copy is memory of ours in its own right, and so holds its own children. */
  override copy(element: Type, value: unknown, count: number | undefined, _storers: Storers, site: string): number {
    if (this.#depth === MAX_POINTER_CHAIN && element.hasPointers) throw chainError(this.#firstSite);
    const region = allocateRegion(count === undefined ? element : arrayType(element, count + 1));
    const type = count === undefined ? element : arrayType(element, count);
    // One with pointers could be the first of a queue, and would keep all that ever went through it.
    (region.holdings as Holdings).isOnlyStored = !element.hasPointers;
    this.#unfilled.push({ region, type, value, site, depth: this.#depth + 1 });
    this.borrow(region, region.start);
    return region.start;
  }

  override lend(signature: CheckedSignature, target: UserFunction, site: string): number {
    const held = holdFunction(signature, target, site);
    const address = held[CODE][ADDRESS](site);
    this.borrow(held, address);
    return address;
  }

  /** Stores a value, which may leave parts out, in memory that is new and so still zero. */
  fill(region: Region, type: Type, value: unknown, site: string): void {
    const at = region.positionOf(region.start);
    const stored = this.startAt(at);
    const holdings = region.holdings as Holdings;
    this.#filling = holdings;
    checkFields(value, type, this, site);
    this.arena.inLevel(() => partialCodecs.storerOf(type)(region.view, at, value, this, site));
    for (const [offset, targets] of stored) holdings.enter(at + offset, targets);
  }

  fillCopies(): void {
    for (let copy = this.#unfilled.pop(); copy; copy = this.#unfilled.pop()) {
      const { region, type, value, site, depth } = copy;
      if (depth === 1) this.#firstSite = site;
      this.#depth = depth;
      this.fill(region, type, value, site);
    }
    this.#withBareAddress.forEach(keep);
  }
}
