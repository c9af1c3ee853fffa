// Turns a plan into positions in a frame, and moves values to and from them. Calls and callbacks share this.
import type { Move, Placement, Plan } from "../abi/plan.ts";
import { alignUp, type CheckedSignature, isAddress, type Type } from "../abi/types.ts";
import { conventionOf, passedType } from "../cpu/all.ts";
import type { Cpu } from "../cpu/cpu.ts";
import * as contract from "../shim/generated/contract.ts";
import { memmove, word } from "../system/libc.ts";
import { codecs, isInlined, storeValue } from "./codecs/all.ts";
import { roundToHalf } from "./codecs/float-formats.ts";
import { checkFloat } from "./codecs/floats.ts";
import { checkInt32 } from "./codecs/integers.ts";
import { storeAddress } from "./codecs/pointers.ts";
import type { Code, Emitter, Place, Site } from "./emitter.ts";

/** Bytes of a value that must also be at `offset` in the frame. */
export interface Piece {
  readonly offset: number;
  readonly valueOffset: number;
  readonly size: number;
}

export interface Slot {
  readonly type: Type;
  /** Where the value lies in one piece: in its registers if they are adjacent, else after the stack arguments. */
  readonly home: number;
  readonly pieces: readonly Piece[];
  /** Where the value's address goes, if that travels in its place. */
  readonly pointer: number | undefined;
  /** The next value follows at once, so nothing may be written past this one. */
  readonly isPacked?: boolean;
}

export interface FrameLayout {
  readonly parameters: readonly Slot[];
  readonly result: Slot;
  readonly size: number;
  readonly align: number;
  /** The frame's eight bytes from `FRAME_STACK_WORDS` on. The top one keeps this an ordinary number. */
  readonly header: number;
  readonly control: number;
}

export function frameOffset(frame: Cpu["frame"], { area, index }: Move, isResult: boolean, plan: Plan): number {
  switch (area) {
    case "gpr":
      return (isResult ? frame.FRAME_RESULT_GPR : frame.FRAME_GPR) + 8 * index;
    case "vector":
      return (
        (isResult ? frame.FRAME_RESULT_VECTOR : frame.FRAME_VECTOR) +
        (plan.vectorWidth === 8 ? 8 : frame.WIDE_STRIDE) * index
      );
    case "floatStack":
      return frame.FRAME_RESULT_VECTOR + contract.FLOAT_STACK_STRIDE * index;
    case "stack":
      return frame.FRAME_STACK + index;
  }
}

function controlWord({ vectorCount, vectorWidth, floatStackCount, stackAlign }: Plan): number {
  return (
    (vectorCount << (8 * contract.CONTROL_VECTOR_COUNT)) |
    (vectorWidth << (8 * contract.CONTROL_VECTOR_WIDTH)) |
    (floatStackCount << (8 * contract.CONTROL_FLOAT_STACK_COUNT)) |
    (Math.log2(stackAlign) << (8 * contract.CONTROL_STACK_ALIGN_LOG2))
  );
}

function headerOf(plan: Plan): number {
  const moves = [...plan.parameters, ...(plan.result.indirect ? [plan.result] : [])].flatMap(({ moves }) => moves);
  const gprsUsed = Math.max(0, ...moves.map(({ area, index }) => (area === "gpr" ? index + 1 : 0)));
  const bytes = new DataView(new ArrayBuffer(contract.FRAME_STACK_WORDS + 8));
  bytes.setUint16(contract.FRAME_STACK_WORDS, plan.stackSize / 8, true);
  bytes.setUint16(contract.FRAME_GPRS_USED, gprsUsed, true);
  bytes.setInt32(contract.FRAME_CONTROL, controlWord(plan), true);
  return bytes.getFloat64(contract.FRAME_STACK_WORDS, true);
}

/** With `stageResult`, the result is built away from its registers, where a nested call cannot overwrite it. */
export function layOutFrame(signature: CheckedSignature, plan: Plan, stageResult: boolean): FrameLayout {
  const {
    cpu: { frame },
    packsStack,
  } = conventionOf(signature.abi);
  let size = frame.FRAME_STACK + plan.stackSize;
  let align = 16;

  function reserve(type: Type): number {
    if (type.nonTrivial) return 0;
    const home = alignUp(size, Math.max(type.align, 16));
    size = home + alignUp(type.size, 16);
    align = Math.max(align, type.align);
    return home;
  }

  function slotFor(type: Type, { indirect, moves }: Placement, isResult: boolean, mustStage: boolean): Slot {
    if (indirect) return { type, home: reserve(type), pieces: [], pointer: frameOffset(frame, moves[0], false, plan) };
    const pieces = moves.map((move) => ({
      offset: frameOffset(frame, move, isResult, plan),
      valueOffset: move.valueOffset,
      size: move.size,
    }));
    const home = pieces[0]?.offset;
    const isAtHome = (piece: Piece): boolean => piece.offset === home + piece.valueOffset;
    const bytesAtHome = pieces.filter(isAtHome).reduce((sum, piece) => sum + piece.size, 0);
    if (mustStage || home === undefined || bytesAtHome < type.size)
      return { type, home: reserve(type), pieces, pointer: undefined };
    return { type, home, pieces: pieces.filter((piece) => !isAtHome(piece)), pointer: undefined };
  }

  const parameters = plan.parameters.map((placement, index) => ({
    ...slotFor(passedType(signature, index), placement, false, false),
    isPacked: packsStack && index < signature.fixedCount && placement.moves[0]?.area === "stack",
  }));
  const result = slotFor(signature.result, plan.result, true, stageResult);
  return { parameters, result, size, align, header: headerOf(plan), control: controlWord(plan) };
}

/** Whether the code for a type at `offset` touches it scalar by scalar, and none lies across two eightbytes. */
function isSeparable(type: Type, offset: number): boolean {
  if (type.kind === "struct") {
    return (
      isInlined(type) && type.fields.every((field) => field.bits || isSeparable(field.type, offset + field.offset))
    );
  }
  const isScalar =
    type.kind === "integer" || type.kind === "float" || type.kind === "bool" || (type.depth === 0 && type.hasPointers);
  return isScalar && (offset % 8) + type.size <= 8;
}

/** The registers of a value that is split between two kinds, if it can go there without being staged. */
export function splitPlace({ type, pieces }: Slot, image: Place): Place | undefined {
  if (pieces.length !== 2 || pieces[1].valueOffset !== 8 || !isSeparable(type, 0)) return undefined;
  return image.plus(pieces[0].offset).withGap(pieces[1].offset - pieces[0].offset - 8);
}

/** Rounds up to whole 32-bit words, which both a register and a staged value have room for. */
export function copyWords(out: Emitter, to: Place, from: Place, size: number): void {
  for (let at = 0; at < size; at += 4) out.line(to.plus(at).set("Int32", from.plus(at).get("Int32")));
}

export function emitCopy(out: Emitter, to: Code, from: Code, size: number): void {
  if (size === 0) return;
  out.line(`${out.call(memmove(), out.call(word, to), out.call(word, from), out.constant(word(size)))};`);
}

/**
 * Fills a register with a checked bool or small integer. clang's callees rely on the extension to 32 bits.
 * The rest keeps stale bytes from a callee that reads 64.
 */
export function storeExtended(type: Type, checked: Code, place: Place): Code {
  const high = type.kind === "integer" && type.signed ? `${checked} >> 31` : "0";
  return `${place.set("Int32", checked)} ${place.plus(4).set("Int32", high)}`;
}

/** Like `storeValue`, for a whole register or stack slot. `declared` differs from `passed` where C promotes. */
export function storeInSlot(out: Emitter, declared: Type, passed: Type, value: Code, place: Place, site: Site): void {
  if (declared.kind === "bool" || (declared.kind === "integer" && declared.size <= 4)) {
    out.line(storeExtended(declared, out.temporary(checkInt32(out, declared, value, site)), place));
  } else if (declared.kind === "float" && declared !== passed) {
    const checked = checkFloat(out, declared, value, site);
    out.line(place.set("Float64", declared.bits === 16 ? out.call(roundToHalf, checked) : `Math.fround(${checked})`));
  } else if (isAddress(declared)) {
    storeAddress(out, declared, value, place, site, codecs, true);
  } else {
    storeValue(out, declared, value, place, site);
  }
}
