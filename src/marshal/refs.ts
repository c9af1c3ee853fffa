// A ref: one value in memory, read and written whole.
import { checkStorable, isNumber, type Type } from "../abi/types.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { ADDRESS, BYTE_LENGTH, LEASE, REGION } from "../memory/addressable.ts";
import { FOREVER, type Lease } from "../memory/lease.ts";
import { shareWithOtherCopies } from "../memory/other-copies.ts";
import { type Region, regionAt } from "../memory/region.ts";
import type { Source } from "../memory/sources.ts";
import { loaderOf, storerOf } from "./codecs/all.ts";
import { type Loader, loadFrom } from "./following.ts";
import { assignUnowned } from "./plain-access.ts";
import { type Storer, unownedScope } from "./scope.ts";

type Assign = (region: Region, at: number, type: Type, value: unknown, site: string) => void;

/** It is ours, a global, or an object passed to a callback. */
export class ValueRef implements Source {
  readonly #assign: Assign;
  readonly #type: Type;
  readonly #region: Region;
  readonly #at: number;
  readonly #name: string;
  /** Set once it is known that a read needs no check. */
  #loadPlain: Loader | undefined;
  #store: Storer | undefined;

  constructor(type: Type, region: Region, name: string, assign: Assign) {
    this.#assign = assign;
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
    // Its pointers may read as bigints, which can go to C.
    region.expose();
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
      this.#assign(region, this.#at, checkStorable("write(): the type", type), value, site);
    }
  }

  [ADDRESS](site: string): number {
    const region = this.#region;
    // The call is left out where it would do nothing, since it would keep this from being inlined.
    return region.lease.isOver || region.holdings?.mayPoint ? region[ADDRESS](site) : region.start;
  }

  [BYTE_LENGTH](): number {
    return this.#region.end - this.#region.start;
  }

  get [LEASE](): Lease {
    return this.#region.lease;
  }

  [REGION](): Region {
    return this.#region;
  }

  get [Symbol.toStringTag](): string {
    return "Ref";
  }
}

shareWithOtherCopies(ValueRef.prototype);

/** A global of a type with no size, such as `char name[]`, may be of any length. */
export function foreignRef(type: Type, address: number, name = "ref", lease: Lease = FOREVER): ValueRef {
  const end = type.size > 0 ? address + type.size : Number.POSITIVE_INFINITY;
  return new ValueRef(type, regionAt(address, type.size).with({ start: address, end, lease }), name, assignUnowned);
}
