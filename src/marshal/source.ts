/* Where a value is being decoded from. Loaders run none of the user's code, so one variable serves. */
import type { RecordType, Type } from "../abi/types.ts";
import { asAddressable, REGION } from "../memory/addressable.ts";
import { Region, recentWindow, regionAt, regionOfBuffer } from "../memory/region.ts";
import { perType } from "../system/cache.ts";
import type { Loader } from "./codecs/codec.ts";
import { type Code, Emitter, type Place } from "./emitter.ts";
import { type LiveObject, makers } from "./live.ts";

const reading: { region: Region | undefined } = { region: undefined };

/** Also keeps the region alive, and with it the strings being read: engines drop a variable after its last use. */
export function loadFrom(region: Region, at: number, load: Loader): unknown {
  const outer = reading.region;
  reading.region = region;
  try {
    return load(region.view, at);
  } finally {
    reading.region = outer;
  }
}

/** The region that a loader's view belongs to. A call's frame has none. */
export function sourceOf(view: DataView): Region | undefined {
  return reading.region?.view === view ? reading.region : undefined;
}

/** The region of something that a pointer was made from. */
export function regionOf(object: object): Region | undefined {
  if (object instanceof Region) return object;
  return ArrayBuffer.isView(object) ? regionOfBuffer(object) : asAddressable(object)?.[REGION];
}

/** The region for what the pointer at `at` leads to: memory of ours where it leads into that, and else C's. */
function regionBehind(from: Region, at: number, address: number, size: number): Region {
  const target = from.holdings?.targetAt(at);
  const held = target && regionOf(target.object);
  if (held?.contains(address, size) && (!held.holdings || held.holdings !== from.holdings))
    return held.reaching(address, size);
  if (from.end !== Number.POSITIVE_INFINITY && from.contains(address, size)) return from.reaching(address, size);
  // An owned list must not be released while its second node is in use.
  const owner = target ?? from.owner;
  return owner ? regionAt(address, size).with({ owner }) : regionAt(address, size);
}

function regionFor({ name, size }: Type, low: number, high: number, from: Region | undefined, at: number): Region {
  const address = (high >>> 0) * 2 ** 32 + (low >>> 0);
  if (address >= 2 ** 53)
    throw new RangeError(`a pointer to ${name} holds no address in this process, so it cannot be a live object`);
  return from === undefined || from.isPlain ? regionAt(address, size) : regionBehind(from, at, address, size);
}

/** Gives the live object for the 32-bit halves of a pointer that lies at `at` in a region, or in none. */
export type Follower = (low: number, high: number, from?: Region, at?: number) => LiveObject | null;

export const followerOf: (type: RecordType) => Follower = perType((type) => {
  const out = new Emitter(["low", "high", "from", "at"]);
  out.line("if ((low | high) === 0) return null;");
  const recent = `from === undefined || from.isPlain ? ${out.call(recentWindow, "low", "high", type.size)} : undefined`;
  out.line(`const region = (${recent}) ?? ${out.call(regionFor, out.constant(type), "low, high, from, at")};`);
  out.line(`return new ${out.constant(makers.classOf(type as RecordType))}(region, (low - region.low) | 0);`);
  return out.compile<Follower>();
});

export function loadHalves(place: Place): Code {
  return `${place.get("Int32")}, ${place.plus(4).get("Int32")}`;
}
