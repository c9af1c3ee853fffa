/* Stores into memory of ours, which holds the target of each of its pointers. */
import { arrayType } from "../abi/derived.ts";
import { MAX_POINTER_CHAIN } from "../abi/limits.ts";
import type { CheckedSignature, Type } from "../abi/types.ts";
import { asAddressable, REGION } from "../memory/addressable.ts";
import type { Holding, Holdings } from "../memory/holdings.ts";
import { allocateRegion, type Region } from "../memory/region.ts";
import type { Codecs } from "./codecs/codec.ts";
import { makers } from "./live.ts";
import { chainError, LastingScope, type UserFunction } from "./scope.ts";

/** Puts a value in a region. */
export type Fill = (region: Region, at: number, type: Type, value: unknown, site: string, copies: Copies) => void;

/** The copies that one value leads to. They are filled in turn, as recursion would overflow the stack. */
export class Copies {
  readonly #fill: Fill;
  readonly #unfilled: { region: Region; type: Type; value: unknown; site: string; depth: number }[] = [];
  #depth = 0;
  #firstSite = "";

  constructor(fill: Fill) {
    this.#fill = fill;
  }

  add(region: Region, type: Type, value: unknown, site: string): void {
    if (this.#depth === MAX_POINTER_CHAIN && type.hasPointers) throw chainError(this.#firstSite);
    this.#unfilled.push({ region, type, value, site, depth: this.#depth + 1 });
  }

  fillAll(): void {
    for (let copy = this.#unfilled.pop(); copy; copy = this.#unfilled.pop()) {
      const { region, type, value, site, depth } = copy;
      if (depth === 1) this.#firstSite = site;
      this.#depth = depth;
      this.#fill(region, region.positionOf(region.start), type, value, site, this);
    }
  }
}

/** Notes the target of each pointer that one store writes. */
export class OwningScope extends LastingScope {
  readonly stored = new Map<number, Holding | undefined>();
  readonly #start: number;
  readonly #copies: Copies;
  readonly #holdings: Holdings | undefined;
  #unplaced: Holding | undefined;

  constructor(start: number, copies: Copies, holdings: Holdings | undefined) {
    super();
    this.#holdings = holdings;
    this.#start = start;
    this.#copies = copies;
  }

  override get ownsCopies(): boolean {
    return true;
  }

  borrow(object: object, address: number, size: number): void {
    const region = asAddressable(object)?.[REGION];
    // Owned memory that points into itself must not keep its own release from running.
    const isSelf = region?.owner !== undefined && region.holdings === this.#holdings;
    this.#unplaced = { object: isSelf ? region.with({ owner: undefined }) : object, address, size };
  }

  override placed(at: number): void {
    this.stored.set(at - this.#start, this.#unplaced);
    this.#unplaced = undefined;
  }

  /** A copy is memory of ours in its own right, and so holds its own children. */
  override copy(element: Type, value: unknown, count: number | undefined, _codecs: Codecs, site: string): number {
    const region = allocateRegion(count === undefined ? element : arrayType(element, count + 1));
    this.#copies.add(region, count === undefined ? element : arrayType(element, count), value, site);
    this.borrow(region, region.start, region.end - region.start);
    return region.start;
  }

  override lend(signature: CheckedSignature, target: UserFunction, site: string): number {
    const held = makers.holdFunction(signature, target, site);
    this.borrow(held, held.address, 0);
    return held.address;
  }
}
