import type { Type } from "../abi/types.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { ADDRESS, Addressable, BYTE_LENGTH } from "../memory/addressable.ts";
import { allocateBlock, type Block } from "../memory/block.ts";
import { once } from "../system/once.ts";
import { readerOf, writerOf } from "./access.ts";
import type { Loader, Storer } from "./codec.ts";
import { loaderOf, storerOf } from "./codecs.ts";
import { type Holding, OwningScope, type Scope, UnownedScope } from "./scope.ts";

export const unownedScope: () => Scope = once(() => new UnownedScope());

const SITE = "ref: value";

/** Storage of our own. It keeps alive the strings and buffers that its value points to. */
export class OwnedRef extends Addressable {
  readonly #type: Type;
  readonly #block: Block;
  readonly #load: Loader;
  #store: Storer | undefined;
  #holdings: Holding[] | undefined;

  constructor(type: Type) {
    super();
    this.#type = type;
    this.#block = allocateBlock(type.size, type.align);
    this.#load = loaderOf(type);
  }

  get pointer(): bigint {
    return bigIntFromNumber(this.#block.address);
  }

  get value(): unknown {
    return this.#load(this.#block.view, this.#block.offset);
  }

  set value(value: unknown) {
    const type = this.#type;
    const { view, offset, address } = this.#block;
    if (type.kind === "integer" || type.kind === "float") {
      // These are checked before any byte is written.
      this.#store ??= storerOf(type);
      this.#store(view, offset, value, unownedScope(), SITE);
    } else if (type.hasPointers) {
      const scope = new OwningScope();
      writerOf(type)(address, value, scope, SITE);
      this.#holdings = [...scope.holdings.values(), ...this.#stillPointedTo(scope)];
    } else {
      writerOf(type)(address, value, unownedScope(), SITE);
    }
  }

  /** A pointer that was read out as a bigint and written back, perhaps advanced by C, still needs its buffer. */
  #stillPointedTo(scope: OwningScope): Holding[] {
    const earlier = this.#holdings?.filter(({ object }) => !scope.holdings.has(object)) ?? [];
    if (earlier.length === 0) return earlier;
    const { view, offset } = this.#block;
    const words: number[] = [];
    // At every byte, since packing can put a pointer anywhere.
    for (let at = offset; at + 8 <= offset + this.#type.size; at++) {
      if (view.getUint16(at + 6, true) === 0) words.push(Number(view.getBigUint64(at, true)));
    }
    words.sort((a, b) => a - b);
    return earlier.filter(({ address, size }) => firstAtLeast(words, address) <= address + size);
  }

  [ADDRESS](): number {
    return this.#block.address;
  }

  [BYTE_LENGTH](): number {
    return this.#type.size;
  }

  get [Symbol.toStringTag](): string {
    return "Ref";
  }
}

function firstAtLeast(sorted: readonly number[], least: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < least) low = middle + 1;
    else high = middle;
  }
  return sorted[low] ?? Number.POSITIVE_INFINITY;
}

/** Storage of C's: a global, or an object passed to a callback. */
export class ForeignRef extends Addressable {
  readonly #type: Type;
  readonly #address: number;
  readonly #name: string;
  readonly #checkAlive: (site: string) => void;

  constructor(type: Type, address: number, name = "ref", checkAlive: (site: string) => void = () => {}) {
    super();
    this.#type = type;
    this.#address = address;
    this.#name = name;
    this.#checkAlive = checkAlive;
  }

  get pointer(): bigint {
    return bigIntFromNumber(this[ADDRESS](this.#name));
  }

  get value(): unknown {
    return readerOf(this.#type)(this[ADDRESS](this.#name));
  }

  set value(value: unknown) {
    writerOf(this.#type)(this[ADDRESS](this.#name), value, unownedScope(), `${this.#name}: value`);
  }

  [ADDRESS](site: string): number {
    this.#checkAlive(site);
    return this.#address;
  }

  /** A global of a type with no size, such as `char name[]`, may be of any length. */
  [BYTE_LENGTH](): number {
    return this.#type.size || Number.MAX_SAFE_INTEGER;
  }

  get [Symbol.toStringTag](): string {
    return "Ref";
  }
}
