// Finds the memory that an argument of `read`, `at` and the like stands for.
import { checkInteger, outOfRange, wrongType } from "../abi/errors.ts";
import { numberFromBigInt } from "../backends/words.ts";
import { ADDRESS, REGION } from "../memory/addressable.ts";
import { regionBehindBigInt } from "../memory/recent-pointers.ts";
import { type Region, regionAt } from "../memory/region.ts";
import { sourceOf } from "../memory/sources.ts";

/** An address must be exact as a number. That limit is far above the 47 bits that a process gets. */
export function checkPointer(site: string, address: unknown): number {
  if (typeof address !== "bigint") throw wrongType(site, "a bigint address", address);
  const number = BigInt.asUintN(64, address) === address ? numberFromBigInt(address) : -1;
  if (number > 0) return number;
  throw outOfRange(site, "an address in this process, and not NULL", address);
}

function addressFrom(site: string, pointer: bigint, offset: number): number {
  const start = checkPointer(site, pointer);
  if (Number.isSafeInteger(offset) && start + offset > 0 && Number.isSafeInteger(start + offset)) return start + offset;
  throw (typeof offset === "number" ? outOfRange : wrongType)(
    `${site}'s offset`,
    "an integer that keeps the address valid",
    offset,
  );
}

/** What is wanted of the memory. A type is one. */
interface Extent {
  readonly name: string;
  readonly size: number;
}

/** An address, and a region whose view covers the extent there. */
export interface Location {
  readonly region: Region;
  readonly address: number;
}

function checkRoom(site: string, { name, size }: Extent, offset: number, room: number): void {
  if (offset + size <= room) return;
  throw new RangeError(
    `${site} must have at least ${offset + size} bytes for ${name} at offset ${offset}, got ${room}`,
  );
}

/** Memory of ours is bounds-checked. From a live object that is all of the allocation, as a cast in C may need. */
export function locate(site: string, memory: unknown, offset: number, extent: Extent): Location {
  if (typeof memory === "bigint") {
    const address = addressFrom(site, memory, offset);
    return { region: regionAt(address, extent.size), address };
  }
  const source = sourceOf(memory, site);
  const region = source?.[REGION]();
  if (!source || !region) throw wrongType(site, "a bigint address, a buffer or a ref", memory);
  const start = source[ADDRESS](site);
  checkInteger(`${site}'s offset`, offset, region.start - start, Number.MAX_SAFE_INTEGER - start);
  checkRoom(site, extent, offset, region.end - start);
  return { region: region.reaching(start + offset, extent.size), address: start + offset };
}

/** For an object that outlasts the call. If a bigint was just read from a field, the region keeps that field's owner. */
export function locateToKeep(site: string, memory: unknown, offset: number, extent: Extent): Location {
  if (typeof memory !== "bigint") return locate(site, memory, offset, extent);
  const address = addressFrom(site, memory, offset);
  return { region: regionBehindBigInt(memory, address, extent.size), address };
}
