/* What the codecs know of live objects. The classes themselves are made in src/live, from these codecs. */
import { wrongType } from "../abi/errors.ts";
import { isSame } from "../abi/likeness.ts";
import { type RecordType, type Signature, type Type, valueSize } from "../abi/types.ts";
import { ADDRESS, type Addressable, BYTE_LENGTH, LEASE, REGION, TYPE } from "../memory/addressable.ts";
import { copyBytes } from "../memory/block.ts";
import type { Lease } from "../memory/lease.ts";
import type { Region } from "../memory/region.ts";
import type { Code, Emitter, Place, Site } from "./emitter.ts";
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

export type LiveClass = new (region: Region, position: number) => LiveObject;

/** A plain function that memory of ours holds. C can call it for as long as this is reachable. */
export interface HeldFunction {
  readonly target: UserFunction;
  readonly address: number;
}

/** What only the layers above can make. src/live fills this in. */
export const makers = {} as {
  classOf(type: RecordType): LiveClass;
  holdFunction(signature: Signature, target: UserFunction, site: string): HeldFunction;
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

export function copyLive(
  live: LiveObject,
  view: DataView,
  at: number,
  to: Destination,
  scope: Scope,
  site: string,
): void {
  const { type } = to;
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
    if (!(value instanceof LiveObject)) throw refuse(value, site);
    copyLive(value, view, at, to, scope, site);
  }
  out.line(`if (${plain.test}) {`);
  plain.store();
  out.line(`} else ${out.call(storeOther, value, place.both, out.scope, site.code)};`);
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
    test: `typeof ${value} === "object" && ${value} !== null && ${value}[${out.constant(TYPE)}] === undefined`,
    refuse: (value, site) => wrongType(site, expected, value),
    store,
  });
}
