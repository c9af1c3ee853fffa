// A live object as a value: its bytes are copied, and with them what their pointers hold.
import { wrongType } from "../abi/errors.ts";
import { isSame, typePrint } from "../abi/likeness.ts";
import { isRecord, type Type, valueSize } from "../abi/types.ts";
import { ADDRESS, PRINTS, REGION, TYPE } from "../memory/addressable.ts";
import { copyBytes } from "../memory/block.ts";
import { type Region, regionAt } from "../memory/region.ts";
import { asAddressable, type Source } from "../memory/sources.ts";
import { targetsAt } from "../memory/sweeper.ts";
import type { Code, Emitter, Place, Site } from "./emitter.ts";
import { isLive, isPlainObject, LiveObject, POSITION } from "./live-object.ts";
import type { Scope } from "./scope.ts";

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
  const { holdings } = from;
  if (!holdings?.mayPoint) return;
  from.expose();
  for (const pointer of holdings.pointersWithin(position, type)) {
    for (const target of targetsAt(holdings, pointer))
      if (!target.isDetached) scope.borrow(target.object, target.start, site);
    scope.placed(at + pointer - position);
  }
}

/** Only the other copy knows what the pointers hold, so the whole is held, which is enough for a call. */
function copyForeign(live: object, view: DataView, at: number, to: Destination, scope: Scope, site: string): void {
  const { type } = to;
  const object = asAddressable(live) as Source;
  const address = object[ADDRESS](site);
  if (!isRecord(type) || object[PRINTS]?.[0] !== typePrint(type))
    throw wrongType(site, `a value of ${type.name}`, live);
  if (type.hasPointers && scope.ownsCopies) throw wrongType(site, "a plain value, since it holds pointers", live);
  if (type.hasPointers) scope.borrow(live, address, site);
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
  carry(live[REGION](), live[POSITION](), view, at, to, scope, site);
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
