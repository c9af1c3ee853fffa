/* Results that come from C as a plain pointer and need more done: live objects, and strings to free. */
import { POINTER } from "../../abi/scalars.ts";
import { type CheckedSignature, liveTarget, type RecordType, type Type } from "../../abi/types.ts";
import { numberFromBigInt } from "../../backends/words.ts";
import { stringAt } from "../../marshal/codecs/text.ts";
import type { Code, Emitter } from "../../marshal/emitter.ts";
import { makers } from "../../marshal/live.ts";
import type { UserFunction } from "../../marshal/scope.ts";
import { followerOf } from "../../marshal/source.ts";
import { ADDRESS, asAddressable, BYTE_LENGTH, REGION } from "../../memory/addressable.ts";
import { threadArena } from "../../memory/arena.ts";
import { addressOfView, asView } from "../../memory/buffers.ts";
import { Lease } from "../../memory/lease.ts";
import { Region, regionAt, regionOfBuffer } from "../../memory/region.ts";
import type { Target } from "../target.ts";

/** Whether a value of this type may be copied for the call. */
export function mayBeCopied(type: Type): boolean {
  return type.kind === "pointer" ? type.copies : type.hasPointers;
}

/** The signature as the call itself sees it. */
export function rawSignature({ signature, free }: Target): CheckedSignature {
  return free || liveTarget(signature.result) ? { ...signature, result: POINTER } : signature;
}

/** The argument's region, if the result lies in it, as that of `localtime_r` does. */
function regionWithin(argument: unknown, address: number, size: number): Region | undefined {
  if (argument instanceof Region)
    return argument.contains(address, size) ? argument.reaching(address, size) : undefined;
  const object = asAddressable(argument);
  if (object) {
    const region = object[REGION];
    if (!region || region.isPlain || region.lease.isOver || !region.contains(address, size)) return undefined;
    const offset = region.end === Number.POSITIVE_INFINITY ? address - object[ADDRESS]("") : 0;
    // Of C's memory with no size, only the first byte is known to belong to the argument.
    const length = object[BYTE_LENGTH]() ?? 0;
    const isInside = offset === 0 || (offset > 0 && offset < length && length !== Number.POSITIVE_INFINITY);
    return isInside ? region.reaching(address, size) : undefined;
  }
  const view =
    ArrayBuffer.isView(argument) || (argument as ArrayBuffer).byteLength > 0
      ? asView(argument, "the result")
      : undefined;
  const offset = view ? address - addressOfView(view) : -1;
  return view && offset >= 0 && offset + size <= view.byteLength
    ? regionOfBuffer(view).reaching(address, size)
    : undefined;
}

function regionAmong(argument: object, address: number, size: number): Region | undefined {
  if (!Array.isArray(argument)) return regionWithin(argument, address, size);
  for (const element of argument) {
    const region = typeof element === "object" && element !== null && regionWithin(element, address, size);
    if (region) return region;
  }
  return undefined;
}

const GONE = new Lease(
  (site) => new TypeError(`${site} lies in a copy that was made for one call. Pass memory from alloc() instead.`),
);
GONE.end();

/** The result may lie in what a struct or a list led to, or in a copy. */
function regionInLevel(address: number, size: number): Region | undefined {
  const arena = threadArena();
  if (arena.temporaryBytesAt(address) > 0) return regionAt(address, size).with({ lease: GONE });
  return arena.heldCount > 0 ? regionAmong(arena.held.slice(0, arena.heldCount), address, size) : undefined;
}

function liveResult(
  out: Emitter,
  { parameters }: CheckedSignature,
  type: RecordType,
  raw: Code,
  values: readonly Code[],
): Code {
  const address = out.temporary(`${raw} === null ? 0 : ${out.call(numberFromBigInt, raw)}`);
  const inC = out.call(followerOf(type), `${address} | 0`, `${address} < 0 ? -1 : (${address} / ${2 ** 32}) | 0`);
  const searches = values.map((value) => {
    const mayHoldIt = `typeof ${value} === "object" && ${value} !== null && ${value}[${out.constant(REGION)}]?.isPlain !== true`;
    return `(${mayHoldIt} ? ${out.call(regionAmong, value, address, type.size)} : undefined)`;
  });
  if (parameters.some(mayBeCopied)) searches.push(out.call(regionInLevel, address, type.size));
  if (searches.length === 0) return inC;
  const region = out.temporary(searches.join(" ?? "));
  return `${region} === undefined ? ${inC} : new ${out.constant(makers.classOf(type))}(${region}, ${region}.positionOf(${address}))`;
}

function takeString(pointer: bigint | null, unitSize: number, free: UserFunction): string | null {
  if (pointer === null) return null;
  try {
    return stringAt(numberFromBigInt(pointer), unitSize);
  } finally {
    free(pointer);
  }
}

/** The result for the raw one. `values` are the arguments that can be pointers, or lists of them. */
export function finishResult(out: Emitter, target: Target, raw: Code, values: readonly Code[]): Code {
  const { signature, free } = target;
  const { result } = signature;
  if (free && result.kind === "string") return out.call(takeString, raw, result.unitSize, out.constant(free.call));
  const type = liveTarget(result);
  return type ? liveResult(out, signature, type, out.temporary(raw), values) : raw;
}
