// Two packages of bindings bring two copies of eightbyte. This is how one uses the other's objects.
import { markAsOurs } from "../abi/errors.ts";
import { beginnings } from "../abi/likeness.ts";
import { ADDRESS, type Addressable, BYTE_LENGTH, CODE, LEASE, PASSING, PRINTS, REGION, TYPE } from "./addressable.ts";
import { Lease } from "./lease.ts";
import { type Region, regionAt } from "./region.ts";

/** The method by which any copy's object describes itself. */
export const SHARE: unique symbol = Symbol.for("eightbyte.offer.1");

/** What an object tells any copy of itself. docs/internals.md states it: a change needs a new version. */
interface Offer {
  /** Throws if there is nothing at that address any more. */
  address(site: string): number;
  /** Undefined for code, and infinite if only C knows. */
  readonly byteLength: number | undefined;
  /** Puts off its release until the returned function is called. */
  retain(): () => void;
  /** Calls `listener` when it can no longer be used. */
  onEnd(listener: () => void): void;
  /** For a live object, the prints of its struct or union and of those that it begins with. */
  readonly prints: readonly string[] | undefined;
  /** For code, its `Passing`. */
  readonly passing: (() => object) | undefined;
}

type Offering = Addressable & { [PASSING]?(): object };

function offer(this: Offering & { [CODE]?: Offering }): Offer {
  const object = this[CODE] ?? this;
  const [lease, type] = [object[LEASE] as Lease, object[TYPE]];
  return {
    address: (site) => object[ADDRESS](site),
    byteLength: object[BYTE_LENGTH](),
    retain: () => lease.retain(),
    onEnd: (listener) => (lease.isOver ? listener() : void new Lease(lease.error, listener, lease)),
    prints: type && beginnings(type),
    passing: object[PASSING]?.bind(object),
  };
}

/** Lets other copies use a function, or the objects that have this prototype. */
export function shareWithOtherCopies<T extends object>(target: T): T {
  return Object.defineProperty(markAsOurs(target), SHARE, { value: offer });
}

/** Apart from `adopt`, so that the other copy's lease does not keep the object alive through its listener. */
function mirrorOf(given: Offer): Lease {
  const lease = new Lease((site) => new TypeError(`${site} has been disposed of or closed`));
  given.onEnd(lease.end.bind(lease));
  return lease;
}

function adopt(object: object, given: Offer): Addressable<Region> {
  const { byteLength, passing, prints } = given;
  const lease = mirrorOf(given);
  let region: Region | undefined;
  const adopted: Addressable<Region> = {
    [ADDRESS]: (site) => given.address(site),
    [BYTE_LENGTH]: () => byteLength,
    [LEASE]: { retain: () => given.retain() },
    [PRINTS]: prints,
    [REGION]() {
      if (byteLength === undefined) return undefined;
      const start = lease.isOver ? 1 : given.address("it");
      region ??= regionAt(start, 0).with({ start, end: start + byteLength, lease, owner: object });
      return region;
    },
  };
  return passing ? Object.assign(adopted, { [PASSING]: passing }) : adopted;
}

const adopted = new WeakMap<object, Addressable<Region>>();

/** Another copy's object, in the shape of ours. */
export function adoptionOf(object: object): Addressable<Region> {
  const known = adopted.get(object) ?? adopt(object, (object as { [SHARE](): Offer })[SHARE]());
  adopted.set(object, known);
  return known;
}
