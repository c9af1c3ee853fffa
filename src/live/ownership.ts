// `own` and `disown`: memory with a release that runs when it is disposed of, or else after it is collected.
import { wrongType } from "../abi/errors.ts";
import { isSame } from "../abi/likeness.ts";
import type { Type } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { reportUncaught } from "../callbacks/alert.ts";
import { LiveObject } from "../marshal/live-object.ts";
import { ADDRESS, BYTE_LENGTH, REGION, TYPE } from "../memory/addressable.ts";
import { FOREVER, Lease } from "../memory/lease.ts";
import { Owner } from "../memory/owners.ts";
import { type Region, regionAt } from "../memory/region.ts";
import type { Source } from "../memory/sources.ts";
import { countGrowth } from "../memory/sweeper.ts";
import { once } from "../system/once.ts";
import { liveAt } from "./classes.ts";
import { disposedError, Leased } from "./leased.ts";

type ReleaseFunction = (source: never) => unknown;

const LONGEST_BALLAST = 2 ** 31 - 1;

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

/** What waits for the collector. It must not lead to its owner. */
class Release {
  /** Undefined once it is disowned. */
  call: ReleaseFunction | undefined;
  source: LiveObject | bigint;

  constructor(call: ReleaseFunction, source: LiveObject | bigint) {
    this.call = call;
    this.source = source;
  }

  run(): void {
    // Else the registry keeps all this until the event loop turns.
    collector().unregister(this);
    const { call } = this;
    call?.(this.source as never);
  }
}

/** The same bytes as a live object that holds `kept` and nothing else. */
function standIn(type: Type, { start, end }: Region, address: number, kept: object): LiveObject {
  return liveAt(type, regionAt(address, type.size).with({ start, end, owner: kept }), address);
}

class Ownership extends Owner {
  readonly start: number;
  readonly end: number;
  readonly lease: Lease;
  readonly outer: object | undefined;
  readonly source: LiveObject | bigint;
  readonly release: Release;
  /** A buffer that is never read. Engines count its length as heap, and collect that much sooner. */
  ballast: ArrayBuffer | undefined;

  constructor(within: Region, source: LiveObject | bigint, start: number, call: ReleaseFunction, size: number) {
    super();
    this.start = start;
    this.end = typeof source === "bigint" ? start : start + source[BYTE_LENGTH]();
    this.outer = within.owner;
    this.source = source;
    this.release = new Release(call, source);
    this.lease = new Lease(disposedError, this.release.run.bind(this.release), within.lease);
    this.ballast = size > 0 ? backend.memoryAt(start, Math.min(size, LONGEST_BALLAST)) : undefined;
    countGrowth(size);
    collector().register(this, this.lease, this.release);
  }

  holdInstead(kept: object | undefined): void {
    const { source, start } = this;
    if (!this.release.call) return;
    const isOurs = typeof source !== "bigint" && source[REGION]().holdings !== undefined;
    this.release.source = kept && isOurs ? standIn(source[TYPE], source[REGION](), start, kept) : source;
  }

  dispose(): void {
    if (!this.release.call) return;
    this.ballast = undefined;
    this.holdInstead(undefined);
    this.lease.end();
  }
}

function ownRegion(
  within: Region,
  source: LiveObject | bigint,
  start: number,
  call: ReleaseFunction,
  size: number,
): Region {
  const owner = new Ownership(within, source, start, call, size);
  return within.with({ lease: owner.lease, owner });
}

function disposeOfOwned(this: Source): void {
  ownershipOf(this).dispose();
}

const ownershipOf = (owned: Source): Ownership => (owned[REGION]() as Region).owner as Ownership;

class OwnedAddress extends Leased {}

Object.defineProperty(OwnedAddress.prototype, Symbol.dispose, { value: disposeOfOwned });

/** Owning an object of C's again is taking another reference, as in `own(g_object_ref(a), ...)`, which may outlive the first. */
function beforeOwning(live: LiveObject, address: number): LiveObject {
  const { owner, holdings, lease } = live[REGION]();
  const first = owner instanceof Ownership && !holdings && lease !== FOREVER ? owner.source : undefined;
  const isAgain =
    first instanceof LiveObject && isSame(first[TYPE], live[TYPE]) && first[ADDRESS]("own(): the source") === address;
  return isAgain ? first : live;
}

export function ownLive(live: LiveObject, release: ReleaseFunction, size: number): LiveObject {
  const address = live[ADDRESS]("own(): the source");
  const source = beforeOwning(live, address);
  const owned = liveAt(live[TYPE], ownRegion(source[REGION](), source, address, release, size), address);
  return Object.defineProperty(owned, Symbol.dispose, { value: disposeOfOwned });
}

export function ownAddress(address: number, release: ReleaseFunction, size: number): Source {
  const region = ownRegion(regionAt(address, 0), bigIntFromNumber(address), address, release, size);
  return new OwnedAddress(region, address, "owned address");
}

export function disownSource(owned: unknown): LiveObject | bigint {
  const site = "disown(): the argument";
  if ((owned as Partial<Disposable> | null | undefined)?.[Symbol.dispose] !== disposeOfOwned)
    throw wrongType(site, "what own() gave", owned);
  const ownership = ownershipOf(owned as Source);
  ownership.lease.check(site);
  ownership.release.call = undefined;
  ownership.release.source = 0n;
  ownership.ballast = undefined;
  return ownership.source;
}
