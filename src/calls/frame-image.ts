// Emits the writing of a call's register image and the reading of its result, for sync and async calls alike.
import { wrongType } from "../abi/errors.ts";
import type { Type } from "../abi/types.ts";
import { numberFromBigInt } from "../backends/words.ts";
import { loadValue, storeValue } from "../marshal/codecs/all.ts";
import { storeNumber } from "../marshal/codecs/integers.ts";
import { borrowData, checkedAddress } from "../marshal/codecs/pointers.ts";
import { type Code, type Emitter, type Place, quote } from "../marshal/emitter.ts";
import type { Scope } from "../marshal/scope.ts";
import { copyWords, type FrameLayout, type Slot, splitPlace, storeInSlot } from "../marshal/slots.ts";
import { ArgumentList } from "../marshal/va-list.ts";
import { FRAME_STACK_WORDS, FRAME_TARGET } from "../shim/generated/contract.ts";
import { ownedRef } from "../stores/stores.ts";
import { addressOfTarget, argumentNames, argumentSite, refuseAmbiguous } from "./argument-checks.ts";
import type { Target } from "./target.ts";

/** A non-trivial C++ object is never copied: its address travels. */
function objectAddress(value: unknown, type: Type, scope: Scope, site: string): number {
  const isAddress = typeof value === "bigint" && BigInt.asUintN(64, value) === value;
  const address = isAddress ? numberFromBigInt(value) : borrowData(value, type, type.size, scope, site);
  if (address > 0) return address;
  throw wrongType(site, `a ref or the address of a constructed ${type.name}`, value);
}

export function storeHeader(out: Emitter, target: Target, layout: FrameLayout, image: Place): void {
  out.line(image.plus(FRAME_TARGET).set("Float64", addressOfTarget(out, target)));
  out.line(image.plus(FRAME_STACK_WORDS).set("Float64", `${layout.header}`));
}

function storeAddress(out: Emitter, place: Place, address: Code): void {
  out.line(storeNumber(place, out.temporary(address)));
}

function storeArgument(out: Emitter, target: Target, index: number, slot: Slot, image: Place, address: Code): void {
  const { type, pointer } = slot;
  const value = argumentNames(target)[index];
  const site = argumentSite(out, target, index);
  const split = splitPlace(slot, image);
  const home = split ?? image.plus(slot.home);
  refuseAmbiguous(out, type, value, site);
  if (type.kind === "va_list") {
    out.line(`if (typeof ${value} === "bigint") ${home.set("BigUint64", checkedAddress(out, value, site))} else {`);
    storeAddress(out, home, out.call(ArgumentList.forward, value, quote(target.signature.abi), site.code));
    out.line("}");
  } else if (!type.nonTrivial) {
    const store = (): void =>
      slot.isPacked && type.size < 8
        ? storeValue(out, type, value, home, site)
        : storeInSlot(out, target.signature.parameters[index], type, value, home, site);
    if (type.depth > 0 || type.hasPointers) out.outline(value, store);
    else store();
  }
  for (const { offset, valueOffset, size } of split ? [] : slot.pieces)
    copyWords(out, image.plus(offset), home.plus(valueOffset), size);
  if (pointer === undefined) return;
  const object = (): Code => out.call(objectAddress, value, out.constant(type), out.scope, site.code);
  storeAddress(out, image.plus(pointer), type.nonTrivial ? object() : `${address} + ${slot.home}`);
}

/**
 * Fills `image`, which C will find at `address`.
 * Returns the code for the ref in which the callee constructs a non-trivial result, if there is one.
 */
export function storeCall(
  out: Emitter,
  target: Target,
  layout: FrameLayout,
  image: Place,
  address: Code,
): Code | undefined {
  for (const [index, slot] of layout.parameters.entries()) storeArgument(out, target, index, slot, image, address);
  storeHeader(out, target, layout, image);

  const { type, home, pointer } = layout.result;
  if (pointer === undefined) return undefined;
  if (!type.nonTrivial) {
    storeAddress(out, image.plus(pointer), `${address} + ${home}`);
    return undefined;
  }
  const constructed = out.temporary(out.call(ownedRef, out.constant(type)));
  storeAddress(
    out,
    image.plus(pointer),
    out.call(objectAddress, constructed, out.constant(type), out.scope, quote(target.site)),
  );
  return constructed;
}

/** An expression for a result that is not a non-trivial object. */
export function loadResult(out: Emitter, { result }: FrameLayout, image: Place): Code {
  if (result.type.kind === "void") return "undefined";
  const split = splitPlace(result, image);
  if (split) return loadValue(out, result.type, split);
  const home = image.plus(result.home);
  for (const { offset, valueOffset, size } of result.pieces)
    copyWords(out, home.plus(valueOffset), image.plus(offset), size);
  return loadValue(out, result.type, home);
}
