import { checkStorable, isNumber, type Type } from "../abi/types.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { ADDRESS, type Addressable, BYTE_LENGTH, LEASE, REGION } from "../memory/addressable.ts";
import { FOREVER, type Lease } from "../memory/lease.ts";
import { allocateRegion, type Region, regionAt } from "../memory/region.ts";
import { assign } from "./access.ts";
import { loaderOf, storerOf } from "./codecs/all.ts";
import type { Loader, Storer } from "./codecs/codec.ts";
import { shareWithOtherCopies } from "./other-copies.ts";
import { unownedScope } from "./scope.ts";
import { loadFrom } from "./source.ts";

/** One value in memory: ours, a global, or an object passed to a callback. */
export class ValueRef implements Addressable {
  readonly #type: Type;
  readonly #region: Region;
  readonly #at: number;
  readonly #name: string;
  /** Set once it is known that a read needs no check. */
  #loadPlain: Loader | undefined;
  #store: Storer | undefined;

  constructor(type: Type, region: Region, name: string) {
    this.#type = type;
    this.#region = region;
    this.#at = region.positionOf(region.start);
    this.#name = name;
  }

  get pointer(): bigint {
    return bigIntFromNumber(this[ADDRESS](this.#name));
  }

  get value(): unknown {
    return this.#loadPlain ? this.#loadPlain(this.#region.view, this.#at) : this.#loadChecked();
  }

  #loadChecked(): unknown {
    const region = this.#region;
    region.lease.check(this.#name);
    const load = loaderOf(checkStorable("read(): the type", this.#type));
    if (!this.#type.hasPointers && region.lease === FOREVER) this.#loadPlain = load;
    return loadFrom(region, this.#at, load);
  }

  set value(value: unknown) {
    const type = this.#type;
    const region = this.#region;
    const site = this.#name === "ref" ? "ref: value" : `${this.#name}: value`;
    region.lease.check(this.#name);
    if (isNumber(type)) {
      this.#store ??= storerOf(type);
      this.#store(region.view, this.#at, value, unownedScope(), site);
    } else {
      assign(region, this.#at, checkStorable("write(): the type", type), value, site);
    }
  }

  [ADDRESS](site: string): number {
    this.#region.lease.check(site);
    return this.#region.start;
  }

  [BYTE_LENGTH](): number {
    return this.#region.end - this.#region.start;
  }

  get [LEASE](): Lease {
    return this.#region.lease;
  }

  get [REGION](): Region {
    return this.#region;
  }

  get [Symbol.toStringTag](): string {
    return "Ref";
  }
}

shareWithOtherCopies(ValueRef.prototype);

export function ownedRef(type: Type): ValueRef {
  return new ValueRef(type, allocateRegion(type), "ref");
}

/** A global of a type with no size, such as `char name[]`, may be of any length. */
export function foreignRef(type: Type, address: number, name = "ref", lease: Lease = FOREVER): ValueRef {
  const end = type.size > 0 ? address + type.size : Number.POSITIVE_INFINITY;
  return new ValueRef(type, regionAt(address, type.size).with({ start: address, end, lease }), name);
}
