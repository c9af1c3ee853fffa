// An address that can be used until it is disposed of: an owned address, or a pin.
import type { Type } from "../abi/types.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { ADDRESS, BYTE_LENGTH, LEASE, REGION, TYPE } from "../memory/addressable.ts";
import { Lease } from "../memory/lease.ts";
import { shareWithOtherCopies } from "../memory/other-copies.ts";
import type { Region } from "../memory/region.ts";
import { asAddressable, type Source } from "../memory/sources.ts";
import { lend } from "../memory/sweeper.ts";

export function disposedError(site: string): TypeError {
  return new TypeError(`${site} has been disposed of`);
}

export class Leased implements Source {
  readonly #region: Region;
  readonly #type: Type | undefined;
  readonly #address: number;
  readonly #tag: string;

  constructor(region: Region, address: number, tag: string, type?: Type) {
    this.#region = region;
    this.#type = type;
    this.#address = address;
    this.#tag = tag;
  }

  get pointer(): bigint {
    return bigIntFromNumber(this[ADDRESS](`the ${this.#tag}`));
  }

  [ADDRESS](site: string): number {
    this.#region[ADDRESS](site);
    return this.#address;
  }

  [BYTE_LENGTH](): number {
    return this.#region.end - this.#address;
  }

  [REGION](): Region {
    return this.#region;
  }

  get [TYPE](): Type | undefined {
    return this.#type;
  }

  get [LEASE](): Lease {
    return this.#region.lease;
  }

  [Symbol.dispose](): void {
    this[LEASE].end();
  }

  get [Symbol.toStringTag](): string {
    return #tag in this ? this.#tag : "address";
  }
}

shareWithOtherCopies(Leased.prototype);

const pinned = new Map<Lease, unknown>();

export function pinRegion(source: unknown, region: Region, address: number): Source {
  // C keeps the pointer, and may rearrange what it leads to in any later call.
  const endLoan = region.holdings?.mayPoint ? lend(region.holdings, false) : undefined;
  function unpin(): void {
    pinned.delete(lease);
    endLoan?.();
  }
  const lease: Lease = new Lease(disposedError, unpin, region.lease);
  pinned.set(lease, source);
  return new Leased(region.with({ lease }), address, "pin", asAddressable(source)?.[TYPE]);
}
