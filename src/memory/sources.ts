// The one place that works out which memory a value is. A bigint is no source: it is an address and nothing more.
import { ADDRESS, type Addressable, BYTE_LENGTH, CODE, LEASE, REGION } from "./addressable.ts";
import { addressOfView, asView } from "./buffers.ts";
import { Target } from "./holdings.ts";
import { FOREVER, type Lease } from "./lease.ts";
import { adoptionOf, SHARE } from "./other-copies.ts";
import { Owner } from "./owners.ts";
import { type Region, regionAt, regionOfBuffer } from "./region.ts";
import { countGrowth, targetsAt, targetsOf } from "./sweeper.ts";

export type Source = Addressable<Region>;

class BufferSource implements Source {
  readonly #view: ArrayBufferView;

  constructor(view: ArrayBufferView) {
    this.#view = view;
  }

  [ADDRESS](): number {
    return addressOfView(this.#view);
  }

  [BYTE_LENGTH](): number {
    return this.#view.byteLength;
  }

  get [LEASE](): Lease {
    return FOREVER;
  }

  [REGION](): Region {
    return regionOfBuffer(this.#view);
  }
}

/** For an object that some copy of eightbyte made. Not by `instanceof`, which is slow where prototypes end in a Proxy. */
export function asAddressable(value: unknown): Source | undefined {
  if ((typeof value !== "object" && typeof value !== "function") || value === null) return undefined;
  if (ADDRESS in value) return value as Source;
  return SHARE in value ? ((value as { [CODE]?: Source })[CODE] ?? adoptionOf(value)) : undefined;
}

/** For those objects and for buffers. Undefined for anything else. */
export function sourceOf(value: unknown, site: string): Source | undefined {
  const isOurs = typeof value === "object" && value !== null && ADDRESS in value;
  return isOurs ? (value as Source) : otherSource(value, site);
}

/** Apart, so that engines inline the usual case. */
function otherSource(value: unknown, site: string): Source | undefined {
  const ours = ArrayBuffer.isView(value) ? undefined : asAddressable(value);
  const view = ours ? undefined : asView(value, site);
  return view ? new BufferSource(view) : ours;
}

/** The source's region, if these bytes lie in it. Of memory whose end only C knows, that is known only of the source itself. */
export function regionAround(source: Source | undefined, address: number, size: number): Region | undefined {
  const region = source?.[REGION]();
  if (!source || !region || region.isPlain || region.lease.isOver || !region.contains(address, size)) return undefined;
  if (region.end === Number.POSITIVE_INFINITY) {
    const [offset, length] = [address - source[ADDRESS]("the source"), source[BYTE_LENGTH]() ?? 0];
    if (offset !== 0 && !(offset > 0 && offset < length && Number.isFinite(length))) return undefined;
  }
  return region.reaching(address, size);
}

const countedBuffers = new WeakSet<object>();

function targetOfBuffer(
  object: object,
  { start }: Region,
  { buffer, byteOffset, byteLength }: ArrayBufferView,
): Target {
  // An empty view stands at an address of ours.
  const whole = byteLength === 0 ? start : start - byteOffset;
  const target = new Target(object, whole, byteLength === 0 ? start : whole + buffer.byteLength);
  target.buffer = buffer;
  if (!countedBuffers.has(buffer)) countGrowth(buffer.byteLength);
  countedBuffers.add(buffer);
  return target;
}

/** What memory of ours must hold for a pointer that was made from `object`. C's own memory needs nothing. */
export function targetOf(object: object, address: number): Target | undefined {
  const region = (sourceOf(object, "the source") as Source)[REGION]();
  if (region?.isPlain) return undefined;
  if (region?.holdings && !region.owner) return region.holdings;
  let target = new Target(object, address, address);
  countGrowth(target.weight);
  if (!region) return target;
  const { owner, holdings, buffer } = region;
  if (buffer) target = targetOfBuffer(owner ? object : buffer, region, buffer);
  else if (holdings && owner instanceof Owner) target = new Target(object, owner.start, owner.end);
  else target.isSized = false;
  target.holdings = holdings;
  target.owner = owner;
  if (owner) target.lease = owner instanceof Owner ? owner.lease : region.lease;
  return target;
}

/** The one that a pointer is taken to lead into. An owned object comes before the allocation that it lies in. */
export function bestTarget(targets: readonly Target[], address: number): Target | undefined {
  if (targets.length < 2) return targets[0];
  const rank = (target: Target): number =>
    4 * Number(target.contains(address)) + 2 * Number(target.owner !== undefined) + Number(!target.buffer);
  return targets.reduce((best, target) => (rank(target) > rank(best) ? target : best));
}

/** The region of what was stored, if these bytes lie in it. */
export function regionOfTarget(target: Target, address: number, size: number): Region | undefined {
  if (!target.contains(address) || target.isDetached) return undefined;
  const region = sourceOf(target.object, "the pointer's target")?.[REGION]();
  return region?.contains(address, size) ? region.reaching(address, size) : undefined;
}

/** For an address that C gave: a region that keeps what it leads into, if that was used lately. */
export function knownRegion(address: number, size: number): Region | undefined {
  const target = bestTarget(targetsOf(address), address);
  if (!target) return undefined;
  // It takes on no lease, since C may have a reference of its own to what is owned.
  const ours = target.holdings === target ? regionOfTarget(target, address, size) : undefined;
  return ours ?? regionAt(address, size).heldBy(target);
}

/** The region for what the pointer at `at` leads to: memory of ours where it leads into that, and else C's. */
export function regionBehind(from: Region, at: number, address: number, size: number): Region {
  if (from.end !== Number.POSITIVE_INFINITY && from.contains(address, size)) return from.reaching(address, size);
  const target = from.holdings && bestTarget(targetsAt(from.holdings, at), address);
  const held = target && regionOfTarget(target, address, size);
  if (held) return held;
  // An owned list must not be released while its second node is in use.
  const owner = target ?? from.owner;
  return owner ? regionAt(address, size).heldBy(owner) : regionAt(address, size);
}
