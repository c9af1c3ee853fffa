/* What the codecs know of live objects. The classes themselves are made in src/live, from these codecs. */
import { wrongType } from "../abi/errors.ts";
import { isSame, typePrint } from "../abi/likeness.ts";
import { type CheckedSignature, isRecord, type RecordType, type Type, valueSize } from "../abi/types.ts";
import {
  ADDRESS,
  type Addressable,
  asAddressable,
  BYTE_LENGTH,
  LEASE,
  PRINTS,
  REGION,
  TYPE,
} from "../memory/addressable.ts";
import { copyBytes } from "../memory/block.ts";
import type { Lease } from "../memory/lease.ts";
import { type Region, regionAt } from "../memory/region.ts";
import type { Code, Emitter, Place, Site } from "./emitter.ts";
import { shareWithOtherCopies } from "./other-copies.ts";
import type { Scope, UserFunction } from "./scope.ts";

/** A live object's position in its region's view. */
export const POSITION: unique symbol = Symbol("position");

/** Every key of ours is a symbol, which leaves all names to C's fields. */
export abstract class LiveObject implements Addressable {
  declare readonly [REGION]: Region;
  declare readonly [POSITION]: number;
  declare readonly [TYPE]: Type;

  [ADDRESS](site: string): number {
    const region = this[REGION];
    if (!region.isPlain) region.check(`${site} (${this[TYPE].name})`);
    return region.base + this[POSITION];
  }

  [BYTE_LENGTH](): number {
    const { base, end } = this[REGION];
    return this[TYPE].size || end - (base + this[POSITION]);
  }

  get [LEASE](): Lease {
    return this[REGION].lease;
  }

  get [Symbol.toStringTag](): string {
    return `live ${this[TYPE]?.name ?? "object"}`;
  }
}

/** Every copy of eightbyte marks its live objects so, since their fields must not be read as a plain value's are. */
const IS_LIVE = Symbol.for("eightbyte.live.1");

Object.defineProperty(shareWithOtherCopies(LiveObject.prototype), IS_LIVE, { value: true });

export type LiveClass = new (region: Region, position: number) => LiveObject;

/** A plain function that memory of ours holds. C can call it for as long as this is reachable. */
export interface HeldFunction {
  readonly target: UserFunction;
  readonly address: number;
}

/** What only the layers above can make. api/live.ts fills this in. */
export const makers = {} as {
  classOf(type: RecordType): LiveClass;
  holdFunction(signature: CheckedSignature, target: UserFunction, site: string): HeldFunction;
};

/** Where a value's bytes go. From `split` on they lie `gap` further, in another register. */
export interface Destination {
  readonly type: Type;
  readonly split: number;
  readonly gap: number;
}

/** Copies bytes, and has `scope` hold what their pointers lead to. */
export function carry(
  from: Region,
  position: number,
  view: DataView,
  at: number,
  to: Destination,
  scope: Scope,
  site: string,
): void {
  const { type, split, gap } = to;
  const size = valueSize(type);
  copyBytes(view, at, from.view, position, Math.min(size, split));
  if (size > split) copyBytes(view, at + split + gap, from.view, position + split, size - split);
  if (!from.holdings || from.holdings.isEmpty) return;
  for (const [offset, { object, address, size: length }] of from.holdings.within(position, type)) {
    scope.borrow(object, address, length, site);
    scope.placed(at + offset);
  }
}

export function isLive(value: unknown): value is object {
  return typeof value === "object" && value !== null && IS_LIVE in value;
}

/** Only the other copy knows what the pointers hold, so the whole is held, which is enough for a call. */
function copyForeign(live: object, view: DataView, at: number, to: Destination, scope: Scope, site: string): void {
  const { type } = to;
  const object = asAddressable(live) as Addressable;
  const address = object[ADDRESS](site);
  if (!isRecord(type) || object[PRINTS]?.[0] !== typePrint(type))
    throw wrongType(site, `a value of ${type.name}`, live);
  if (type.hasPointers && scope.ownsCopies) throw wrongType(site, "a plain value, since it holds pointers", live);
  if (type.hasPointers) scope.borrow(live, address, type.size, site);
  const region = regionAt(address, type.size);
  carry(region, region.positionOf(address), view, at, to, scope, site);
}

export function copyLive(live: object, view: DataView, at: number, to: Destination, scope: Scope, site: string): void {
  const { type } = to;
  if (!(live instanceof LiveObject)) {
    copyForeign(live, view, at, to, scope, site);
    return;
  }
  if (!isSame(live[TYPE], type)) throw wrongType(site, `a value of ${type.name}`, live);
  live[ADDRESS](site);
  carry(live[REGION], live[POSITION], view, at, to, scope, site);
}

/**
 * Emits the store of a plain value, that of a live object byte for byte, and the refusal of anything else.
 * The last two share one call, since V8 inlines only short functions.
 */
export function storeLiveOr(
  out: Emitter,
  type: Type,
  value: Code,
  place: Place,
  site: Site,
  plain: { readonly test: Code; refuse(value: unknown, site: string): Error; store(): void },
): void {
  const to = { type, ...place.splitting };
  const { refuse } = plain;
  function storeOther(value: unknown, view: DataView, at: number, scope: Scope, site: string): void {
    if (!isLive(value)) throw refuse(value, site);
    copyLive(value, view, at, to, scope, site);
  }
  out.line(`if (${plain.test}) {`);
  plain.store();
  out.line(`} else ${out.call(storeOther, value, place.both, out.scope, site.code)};`);
}

export function isPlainObject(out: Emitter, value: Code): Code {
  return `typeof ${value} === "object" && ${value} !== null && ${value}[${out.constant(IS_LIVE)}] === undefined`;
}

/** As `storeLiveOr`, where the plain value is an object. */
export function storeObject(
  out: Emitter,
  type: Type,
  value: Code,
  place: Place,
  site: Site,
  expected: string,
  store: () => void,
): void {
  storeLiveOr(out, type, value, place, site, {
    test: isPlainObject(out, value),
    refuse: (value, site) => wrongType(site, expected, value),
    store,
  });
}
