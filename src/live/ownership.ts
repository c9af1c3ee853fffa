/* `own` and `pin`: memory whose end the program states, in place of the garbage collector. */
import { isSame } from "../abi/likeness.ts";
import type { Type } from "../abi/types.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { reportUncaught } from "../callbacks/alert.ts";
import { LiveObject } from "../marshal/live.ts";
import { shareWithOtherCopies } from "../marshal/other-copies.ts";
import { ADDRESS, type Addressable, asAddressable, BYTE_LENGTH, LEASE, REGION, TYPE } from "../memory/addressable.ts";
import { FOREVER, Lease } from "../memory/lease.ts";
import { type Region, regionAt } from "../memory/region.ts";
import { once } from "../system/once.ts";
import { liveAt } from "./classes.ts";

function disposedError(site: string): TypeError {
  return new TypeError(`${site} has been disposed of`);
}

/** An address that can be used until it is disposed of. */
class Leased implements Addressable {
  readonly [REGION]: Region;
  readonly [TYPE]: Type | undefined;
  readonly #address: number;
  readonly #tag: string;

  constructor(region: Region, address: number, tag: string, type?: Type) {
    this[TYPE] = type;
    this[REGION] = region;
    this.#address = address;
    this.#tag = tag;
  }

  get pointer(): bigint {
    return bigIntFromNumber(this[ADDRESS](`the ${this.#tag}`));
  }

  [ADDRESS](site: string): number {
    this[REGION].check(site);
    return this.#address;
  }

  [BYTE_LENGTH](): number {
    return this[REGION].end - this.#address;
  }

  get [LEASE](): Lease {
    return this[REGION].lease;
  }

  [Symbol.dispose](): void {
    this[LEASE].end();
  }

  get [Symbol.toStringTag](): string {
    return this.#tag;
  }
}

shareWithOtherCopies(Leased.prototype);

const collector = once(
  () =>
    new FinalizationRegistry<Lease>((lease) => {
      try {
        lease.end();
      } catch (error) {
        // Runtimes differ in what they do with an error from here.
        reportUncaught(error);
      }
    }),
);

/** Apart from `ownRegion`, so that the closure cannot keep the owner alive. */
function releasing(release: (source: never) => unknown, source: unknown): () => void {
  return () => void release(source as never);
}

/** Every object that leads into the memory has this, so the last of them to go starts the release. */
class Owner {
  readonly outer: object | undefined;
  readonly source: unknown;

  constructor(outer: object | undefined, source: unknown) {
    this.outer = outer;
    this.source = source;
  }
}

function ownRegion(region: Region, source: unknown, release: (source: never) => unknown): Region {
  const lease = new Lease(disposedError, releasing(release, source), region.lease);
  const owner = new Owner(region.owner, source);
  collector().register(owner, lease);
  return region.with({ lease, owner });
}

/** Owning an object of C's again is taking another reference, as in `own(g_object_ref(a), ...)`, which may outlive the first. */
function beforeOwning(live: LiveObject, address: number): LiveObject {
  const { owner, holdings, lease } = live[REGION];
  const first = owner instanceof Owner && !holdings && lease !== FOREVER ? owner.source : undefined;
  const isAgain =
    first instanceof LiveObject && isSame(first[TYPE], live[TYPE]) && first[ADDRESS]("own(): the source") === address;
  return isAgain ? first : live;
}

function disposeOfLive(this: LiveObject): void {
  this[LEASE].end();
}

export function ownLive(live: LiveObject, release: (source: never) => unknown): LiveObject {
  const address = live[ADDRESS]("own(): the source");
  const source = beforeOwning(live, address);
  const owned = liveAt(live[TYPE], ownRegion(source[REGION], source, release), address);
  return Object.defineProperty(owned, Symbol.dispose, { value: disposeOfLive });
}

export function ownAddress(address: number, release: (source: never) => unknown): Addressable {
  const region = ownRegion(regionAt(address, 0), bigIntFromNumber(address), release);
  return new Leased(region, address, "owned address");
}

const pinned = new Map<Lease, unknown>();

export function pinRegion(source: unknown, region: Region, address: number): Addressable {
  const lease: Lease = new Lease(disposedError, () => pinned.delete(lease), region.lease);
  pinned.set(lease, source);
  return new Leased(region.with({ lease }), address, "pin", asAddressable(source)?.[TYPE]);
}
