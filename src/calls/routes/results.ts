// Results that come from C as a plain pointer and need more done: live objects, functions, and strings to free.
import { type LiveTarget, liveTarget } from "../../abi/derived.ts";
import { POINTER } from "../../abi/scalars.ts";
import type { CheckedSignature, Type } from "../../abi/types.ts";
import { numberFromBigInt } from "../../backends/words.ts";
import { type Code, type Emitter, quote } from "../../marshal/emitter.ts";
import { followerOf, functionFollower } from "../../marshal/following.ts";
import { newLive } from "../../marshal/live-object.ts";
import type { UserFunction } from "../../marshal/scope.ts";
import { stringAt } from "../../marshal/text.ts";
import { REGION } from "../../memory/addressable.ts";
import { threadArena } from "../../memory/arena.ts";
import { Lease } from "../../memory/lease.ts";
import { type Region, regionAt } from "../../memory/region.ts";
import { regionAround, sourceOf } from "../../memory/sources.ts";
import { checkAlert } from "../argument-checks.ts";
import type { Target } from "../target.ts";

/** Whether a value of this type may be copied for the call. */
export function mayBeCopied(type: Type): boolean {
  return type.kind === "pointer" ? type.copies : type.hasPointers;
}

const isCallable = (type: Type): boolean => type.kind === "function" && type.live !== undefined;

/** The signature as the call itself sees it. */
export function rawSignature({ signature, free }: Target): CheckedSignature {
  const { result } = signature;
  return free || liveTarget(result) || isCallable(result) ? { ...signature, result: POINTER } : signature;
}

/** The argument's region, if the result lies in it, as that of `localtime_r` does. */
function regionInArgument(argument: object, address: number, size: number): Region | undefined {
  return regionAround(sourceOf(argument, "the result's argument"), address, size);
}

const GONE = new Lease(
  (site) => new TypeError(`${site} lies in a copy that was made for one call. Pass memory from alloc() instead.`),
);
GONE.end();

/** The result may lie in what a struct or a list led to, or in a copy. */
function regionInLevel(address: number, size: number): Region | undefined {
  const arena = threadArena();
  if (arena.temporaryBytesAt(address) > 0) return regionAt(address, size).with({ lease: GONE });
  return arena.heldCount > 0 ? findInHeld(address, size) : undefined;
}

function findInHeld(address: number, size: number): Region | undefined {
  return threadArena().findHeld((held) => regionInArgument(held, address, size));
}

function liveResult(
  out: Emitter,
  { parameters }: CheckedSignature,
  live: LiveTarget,
  address: Code,
  values: Given,
): Code {
  const { type } = live;
  const inC = out.call(followerOf(live), `${address} | 0`, `${address} < 0 ? -1 : (${address} / ${2 ** 32}) | 0`);
  const searches = (values === "held" ? [] : values).map((value) => {
    const mayHoldIt = `typeof ${value} === "object" && ${value} !== null && ${value}[${out.constant(REGION)}]?.()?.isPlain !== true`;
    return `(${mayHoldIt} ? ${out.call(regionInArgument, value, address, type.size)} : undefined)`;
  });
  if (values === "held" || parameters.some(mayBeCopied)) searches.push(out.call(regionInLevel, address, type.size));
  if (searches.length === 0) return inC;
  const region = out.temporary(searches.join(" ?? "));
  return `${region} === undefined ? ${inC} : ${newLive(out, live, region, `${region}.positionOf(${address})`)}`;
}

function takeString(pointer: bigint | null, unitSize: number, free: UserFunction): string | null {
  if (pointer === null) return null;
  try {
    return stringAt(numberFromBigInt(pointer), unitSize);
  } finally {
    free(pointer);
  }
}

/** The arguments that can be pointers, or "held" if the open level holds them. */
type Given = readonly Code[] | "held";

/** The result for the raw one. */
export function finishResult(out: Emitter, target: Target, raw: Code, values: Given): Code {
  const { signature, free, site } = target;
  const { result } = signature;
  if (free && result.kind === "string") return out.call(takeString, raw, result.unitSize, out.constant(free.call));
  const live = liveTarget(result);
  if (!live && !isCallable(result)) return raw;
  const pointer = out.temporary(raw);
  const address = out.temporary(`${pointer} === null ? 0 : ${out.call(numberFromBigInt, pointer)}`);
  if (result.kind === "function" && result.live)
    return out.call(
      functionFollower(result, result.live),
      `${address} < 0 ? ${pointer} : ${address}`,
      "undefined",
      0,
      quote(`the result of ${site}`),
    );
  return liveResult(out, signature, live as LiveTarget, address, values);
}

/** Ends a call that holds its pointer arguments only by naming them. Text that is read from C may lie in one. */
export function returnResult(out: Emitter, target: Target, raw: () => Code, pointers: readonly Code[]): void {
  checkAlert(out, pointers);
  const result = finishResult(out, target, raw(), pointers);
  const { kind, hasPointers } = target.signature.result;
  if (pointers.length === 0 || !hasPointers || kind === "pointer") {
    out.line(`return ${result};`);
    return;
  }
  const decoded = out.temporary(result);
  checkAlert(out, pointers);
  out.line(`return ${decoded};`);
}
