/* `own` and `pin`: memory whose end the program states, in place of the garbage collector. */
import { bigIntFromNumber } from "../backends/words.ts";
import { reportUncaught } from "../callbacks/alert.ts";
import type { LiveObject } from "../marshal/live.ts";
import { ADDRESS, type Addressable, BYTE_LENGTH, LEASE, REGION, TYPE } from "../memory/addressable.ts";
import { Lease } from "../memory/lease.ts";
import { type Region, regionAt } from "../memory/region.ts";
import { once } from "../system/once.ts";
import { liveAt } from "./classes.ts";

function disposedError(site: string): TypeError {
  return new TypeError(`${site} has been disposed of`);
}

/** An address that can be used until it is disposed of. */
class Leased implements Addressable {
  readonly [REGION]: Region;
  readonly #address: number;
  readonly #tag: string;

  constructor(region: Region, address: number, tag: string) {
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

function ownRegion(region: Region, release: () => void): Region {
  const lease = new Lease(disposedError, release, region.lease);
  // Every object that leads into the memory has this, so the last of them to go starts the release.
  const owner = { outer: region.owner };
  collector().register(owner, lease);
  return region.with({ lease, owner });
}

function disposeOfLive(this: LiveObject): void {
  this[LEASE].end();
}

export function ownLive(live: LiveObject, release: (source: never) => unknown): LiveObject {
  const address = live[ADDRESS]("own(): the source");
  const owned = liveAt(live[TYPE], ownRegion(live[REGION], releasing(release, live)), address);
  return Object.defineProperty(owned, Symbol.dispose, { value: disposeOfLive });
}

export function ownAddress(address: number, release: (source: never) => unknown): Addressable {
  const region = ownRegion(regionAt(address, 0), releasing(release, bigIntFromNumber(address)));
  return new Leased(region, address, "owned address");
}

const pinned = new Map<Lease, unknown>();

export function pinRegion(source: unknown, region: Region, address: number): Addressable {
  const lease: Lease = new Lease(disposedError, () => pinned.delete(lease), region.lease);
  pinned.set(lease, source);
  return new Leased(region.with({ lease }), address, "pin");
}
