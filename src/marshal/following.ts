// Follows a pointer that is being decoded to the memory that it leads into, and gives the live object there.
import type { LiveTarget } from "../abi/derived.ts";
import type { Binder, FunctionType, Type } from "../abi/types.ts";
import { type Region, recentWindow, regionAt } from "../memory/region.ts";
import { knownRegion, regionBehind } from "../memory/sources.ts";
import { isAnythingKept, targetsAt } from "../memory/sweeper.ts";
import { perType } from "../system/cache.ts";
import { type Code, Emitter, type Place } from "./emitter.ts";
import { type LiveObject, newLive } from "./live-object.ts";
import type { UserFunction } from "./scope.ts";
import { LOWEST_CODE, sentinelFunction } from "./sentinels.ts";

export type Loader = (view: DataView, at: number) => unknown;

/** Loaders run none of the user's code, so one variable serves. */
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
export function regionBeingRead(view: DataView): Region | undefined {
  return reading.region?.view === view ? reading.region : undefined;
}

function regionFor({ name, size }: Type, low: number, high: number, from: Region | undefined, at: number): Region {
  const address = (high >>> 0) * 2 ** 32 + (low >>> 0);
  if (address >= 2 ** 53)
    throw new RangeError(`a pointer to ${name} holds no address in this process, so it cannot be a live object`);
  // C may have taken it out of a list of ours, which then no longer holds it.
  if (from === undefined) return knownRegion(address, size) ?? regionAt(address, size);
  return from.isPlain ? regionAt(address, size) : regionBehind(from, at, address, size);
}

/** The quick way to a node of C's, from a call or from the one before it in an owned list. */
function nextWindow(low: number, high: number, size: number, from: Region | undefined): Region | undefined {
  const window = recentWindow(low, high, size);
  if (from === undefined) return isAnythingKept() ? undefined : window;
  if (window === undefined || !from.isWindow) return undefined;
  return window.view === from.view ? from : window.heldBy(from.owner as object);
}

/** Gives the live object for the 32-bit halves of a pointer that lies at `at` in a region, or in none. */
export type Follower = (low: number, high: number, from?: Region, at?: number) => LiveObject | null;

function compileFollower(target: LiveTarget): Follower {
  const { type } = target;
  const out = new Emitter(["low", "high", "from", "at"]);
  out.line("if ((low | high) === 0) return null;");
  const inPlain = out.call(recentWindow, "low, high", type.size);
  const next = `(from !== undefined && from.isPlain ? ${inPlain} : ${out.call(nextWindow, "low, high", type.size, "from")})`;
  out.line(`const region = ${next} ?? ${out.call(regionFor, out.constant(type), "low, high, from, at")};`);
  out.line(`return ${newLive(out, target, "region", "(low - region.low) | 0")};`);
  return out.compile<Follower>();
}

const followers = perType((): { follow?: Follower } => ({}));

export function followerOf(target: LiveTarget): Follower {
  const known = followers(target.type);
  known.follow ??= compileFollower(target);
  return known.follow;
}

export function loadHalves(place: Place): Code {
  return `${place.get("Int32")}, ${place.plus(4).get("Int32")}`;
}

/** An expression for a function's address: a number, or a bigint if no number holds it. */
export function loadCodeAddress(place: Place): Code {
  const high = place.plus(4).get("Uint32");
  return `(${high} < ${2 ** 21} ? ${high} * ${2 ** 32} + ${place.get("Uint32")} : ${place.get("BigUint64")})`;
}

type FunctionFollower = (
  address: number | bigint,
  from: Region | undefined,
  at: number,
  name: string,
) => UserFunction | null;

/** Gives the function that was stored at `at`, or else one that calls the address. */
export function functionFollower(type: FunctionType, bind: Binder): FunctionFollower {
  let last: { address: number | bigint; name: string; bound: UserFunction } | undefined;
  return (address, from, at, name) => {
    if (address === 0) return null;
    const held = from?.holdings && targetsAt(from.holdings, at).find(({ start }) => start === address)?.object;
    if (typeof held === "function") return held as UserFunction;
    if (last?.address !== address || last.name !== name) {
      const isCode = typeof address === "number" && address >= LOWEST_CODE;
      last = {
        address,
        name,
        bound: isCode ? bind(address, type.signature, name) : sentinelFunction(BigInt(address), name),
      };
    }
    return last.bound;
  };
}
