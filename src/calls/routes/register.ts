// Generates a call that stores scalars at constant places, in one frame that all such calls on this thread share.
// That is safe because no user's code runs from the first store until the stub has loaded them all, or from the
// stub's store of the result until it has been read.
import type { Move, Plan } from "../../abi/plan.ts";
import type { CheckedSignature, Type } from "../../abi/types.ts";
import { backend } from "../../backends/select.ts";
import { conventionOf } from "../../cpu/all.ts";
import { checked64, checkInt32, extend, isSmall, storeNumber } from "../../marshal/codecs/integers.ts";
import { checkedAddress } from "../../marshal/codecs/pointers.ts";
import type { Code, Emitter, Place, Site } from "../../marshal/emitter.ts";
import type { UserFunction } from "../../marshal/scope.ts";
import { withoutSentinel } from "../../marshal/sentinels.ts";
import { type FrameLayout, frameOffset, storeExtended } from "../../marshal/slots.ts";
import { createSegment } from "../../memory/arena.ts";
import { once } from "../../system/once.ts";
import { loadResult, storeHeader } from "../frame-image.ts";
import { emitInvoke } from "../invoke.ts";
import type { Target } from "../target.ts";
import { checkPassedFloat, isMember, type Operand, operandSite, startScalarCall } from "./operands.ts";
import { addressOfOperand, isFittingView, pointersAmong, withCopies } from "./pointer-operands.ts";
import { returnResult } from "./results.ts";

const SHARED_FRAME_SIZE = 1024;
const sharedFrame = once(() => createSegment(SHARED_FRAME_SIZE));

/**
 * A callback's calls overwrite the frame while C runs, so C must hold no pointer into it, nor the stub depend on it.
 * And after a longjmp, callbacks unwind even when a guarded call's result is already there.
 */
export function fitsSharedFrame({ guarded }: CheckedSignature, plan: Plan, layout: FrameLayout): boolean {
  return (
    !guarded &&
    plan.vectorWidth === 8 &&
    plan.floatStackCount === 0 &&
    layout.size <= SHARED_FRAME_SIZE &&
    [...layout.parameters, layout.result].every(({ pointer, isPacked }) => pointer === undefined && !isPacked)
  );
}

/** An operand with the code for its checked value. That of an integer of 64 bits or an address is a number or a bigint. */
interface Checked extends Operand {
  readonly value: Code;
}

const isSmallInteger = ({ kind, size }: Type): boolean => kind !== "float" && size <= 4;

function check(out: Emitter, operand: Operand, site: Site): Code {
  const { type, name } = operand;
  if (type.kind === "float") return checkPassedFloat(out, operand, site);
  if (type.kind === "bool" || (type.kind === "integer" && type.size <= 4)) return checkInt32(out, type, name, site);
  if (type.kind === "integer")
    return out.temporary(`${isSmall(type, name)} ? ${name} : ${checked64(out, type, name, site)}`);
  const view = type.kind === "pointer" ? `${isFittingView(type, name)} ? ${out.call(backend.addressOf, name)} : ` : "";
  const other = addressOfOperand(out, operand, site);
  const plain = withoutSentinel(out, type, name);
  return out.temporary(`typeof ${plain} === "bigint" ? (${checkedAddress(out, plain, site)}) : ${view}${other}`);
}

function storeAlone({ type, passed, value }: Checked, place: Place): Code {
  if (type.kind === "float") return place.set(passed.size === 4 ? "Float32" : "Float64", value);
  if (type.size === 8)
    return `if (typeof ${value} === "bigint") ${place.set("BigUint64", value)} else { ${storeNumber(place, value)} }`;
  return storeExtended(type, value, place);
}

/** Writes whole words of 32 bits, as the stub reads them: narrower stores would stall it. Padding becomes zero. */
function storeMembers(out: Emitter, members: readonly Checked[], { valueOffset, size }: Move, place: Place): void {
  for (let at = 0; at < size; at += 4) {
    const start = valueOffset + at;
    const inside = members.filter(({ offset, type }) => offset < start + 4 && offset + type.size > start);
    if (inside.every(({ type }) => isSmallInteger(type))) {
      const parts = inside.map(({ type, value, offset }) => {
        const bits =
          type.kind === "integer" && type.signed && type.size < 4 ? extend(value, type.size * 8, false) : value;
        return offset === start ? bits : `${bits} << ${(offset - start) * 8}`;
      });
      out.line(place.plus(at).set("Int32", parts.join(" | ") || "0"));
    } else if (inside[0].offset === start) {
      out.line(storeAlone(inside[0], place.plus(at)));
    }
  }
}

/** The function takes the operands. */
export function compileRegisterCall(
  target: Target,
  operands: readonly Operand[],
  plan: Plan,
  layout: FrameLayout,
): UserFunction {
  const { frame } = conventionOf(target.signature.abi).cpu;
  const out = startScalarCall(target, operands);
  const { place, address } = out.fixed(sharedFrame());
  withCopies(out, operands, () => {
    const checked = operands.map((operand) => ({
      ...operand,
      value: check(out, operand, operandSite(out, target, operand)),
    }));
    for (const [index, { moves }] of plan.parameters.entries()) {
      const own = checked.filter(({ parameter }) => parameter === index);
      for (const move of moves) {
        const to = place.plus(frameOffset(frame, move, false, plan));
        if (isMember(own[0])) storeMembers(out, own, move, to);
        else out.line(storeAlone(own[0], to));
      }
    }
    storeHeader(out, target, layout, place);
    emitInvoke(out, target, { place, address });
    returnResult(out, target, () => loadResult(out, layout, place), pointersAmong(operands));
  });
  return out.compile();
}
