/* Generates the function that decodes a callback's arguments, runs it and encodes its result. */
import type { Plan } from "../abi/plan.ts";
import { signatureKey } from "../abi/signature.ts";
import type { CheckedSignature } from "../abi/types.ts";
import { type Passing, passingOf } from "../marshal/callback-fit.ts";
import { loadValue } from "../marshal/codecs.ts";
import { type Code, Emitter, type Level, Place, Site } from "../marshal/emitter.ts";
import { loadNumber } from "../marshal/integers.ts";
import { foreignRef } from "../marshal/refs.ts";
import type { Scope, UserFunction } from "../marshal/scope.ts";
import {
  copyWords,
  emitCopy,
  type FrameLayout,
  layOutFrame,
  type Slot,
  storeInSlot,
  vectorStride,
} from "../marshal/slots.ts";
import { ArgumentList, SAVED_GPR_BYTES, SAVED_REGISTER_BYTES } from "../marshal/va-list.ts";
import { threadArena } from "../memory/arena.ts";
import { copyBytes } from "../memory/block.ts";
import { planCall } from "../shim/classify.ts";
import { FRAME_GPR, FRAME_STACK, FRAME_TARGET, FRAME_VECTOR } from "../shim/generated/contract.ts";
import { requireX64 } from "../shim/load.ts";
import { BoundedCache } from "../system/cache.ts";
import { copyMemory } from "../system/libc.ts";
import { channel } from "./channel.ts";

export interface Handler {
  readonly passing: Passing;
  readonly run: (target: UserFunction, scope: Scope | undefined, site: string) => void;
  /** What the shim needs in order to answer zero by itself. */
  readonly control: number;
  readonly hiddenGpr: number;
  readonly resultSize: number;
}

/** The frame's positions of rcx, rdx, r8 and r9. */
const WIN64_GPRS = [3, 2, 4, 5];

/** Does what a variadic C function's prologue does, in the open level. */
function startList(signature: CheckedSignature, plan: Plan, mailbox: DataView): ArgumentList {
  const stack = mailbox.getFloat64(FRAME_TARGET, true);
  const { view, offset, address } = threadArena().allocate(SAVED_REGISTER_BYTES, 16);
  if (signature.abi === "win64") {
    // The registers go to the shadow space, which makes all the arguments one array.
    for (const [slot, gpr] of WIN64_GPRS.entries()) copyBytes(view, offset + 8 * slot, mailbox, FRAME_GPR + 8 * gpr, 8);
    copyMemory(stack, address, 8 * WIN64_GPRS.length);
    const usedSlots = signature.parameters.length + Number(plan.result.indirect);
    return ArgumentList.at("win64", stack + 8 * usedSlots);
  }
  copyBytes(view, offset, mailbox, FRAME_GPR, SAVED_GPR_BYTES);
  for (let index = 0; index < 8; index++) {
    copyBytes(view, offset + SAVED_GPR_BYTES + 16 * index, mailbox, FRAME_VECTOR + vectorStride(plan) * index, 16);
  }
  const position = { gprOffset: 8 * plan.gprCount, vectorOffset: SAVED_GPR_BYTES + 16 * plan.vectorCount };
  return new ArgumentList("sysv", { ...position, stack: stack + plan.stackSize, registers: address });
}

class HandlerWriter {
  readonly out = new Emitter(["target", "scope", "site"]);
  readonly #signature: CheckedSignature;
  readonly #plan: Plan;
  readonly #layout: FrameLayout;
  readonly #mailbox = new Place(this.out.constant(channel().mailbox), undefined);
  readonly #lists: Code[] = [];

  constructor(signature: CheckedSignature, plan: Plan, layout: FrameLayout) {
    this.#signature = signature;
    this.#plan = plan;
    this.#layout = layout;
  }

  write(level: Level): void {
    const { out } = this;
    const { parameters, result, stackSize } = this.#layout;
    if (this.#plan.parameters.some(({ moves }) => moves[0]?.area === "stack")) {
      emitCopy(out, `${level.address} + ${FRAME_STACK}`, this.#mailbox.plus(FRAME_TARGET).get("Float64"), stackSize);
    }
    const values = parameters.map((slot) => this.#argument(slot, level));
    if (this.#signature.variadic) {
      values.push(
        this.#list(out.call(startList, out.constant(this.#signature), out.constant(this.#plan), this.#mailbox.view)),
      );
    }
    const hidden = result.pointer === undefined ? "" : out.temporary(loadNumber(this.#mailbox.plus(result.pointer)));
    if (result.type.nonTrivial) values.push(this.#foreignRef(result, hidden));

    out.line("let result;");
    const call = `result = target(${values});`;
    const expire = this.#lists.map((list) => `${out.call(ArgumentList.expire, list)};`).join(" ");
    out.line(expire ? `try { ${call} } finally { ${expire} }` : call);
    if (result.type.kind !== "void" && !result.type.nonTrivial) this.#result(result, hidden, level);
  }

  /** Registers are in the mailbox. The rest of the frame is in the arena. */
  #at(offset: number, level: Level): Place {
    return (offset < FRAME_STACK ? this.#mailbox : level.place).plus(offset);
  }

  #list(code: Code): Code {
    const list = this.out.temporary(code);
    this.#lists.push(list);
    return list;
  }

  #foreignRef({ type }: Slot, address: Code): Code {
    return this.out.temporary(this.out.call(foreignRef, this.out.constant(type), address));
  }

  #argument(slot: Slot, level: Level): Code {
    const { out } = this;
    const { type, pointer } = slot;
    const home = this.#at(slot.home, level);
    if (pointer !== undefined) {
      const address = loadNumber(this.#at(pointer, level));
      if (type.nonTrivial) return this.#foreignRef(slot, address);
      emitCopy(out, `${level.address} + ${slot.home}`, address, type.size);
    } else if (slot.home >= FRAME_STACK) {
      for (const { offset, valueOffset, size } of slot.pieces)
        copyWords(out, home.plus(valueOffset), this.#at(offset, level), size);
    }
    if (type.kind !== "va_list") return out.temporary(loadValue(out, type, home));
    return this.#list(out.call(ArgumentList.at, `"${this.#signature.abi}"`, loadNumber(home)));
  }

  #result({ type, home, pieces, pointer }: Slot, hidden: Code, level: Level): void {
    const { out } = this;
    const place = this.#at(home, level);
    storeInSlot(out, type, type, "result", place, new Site("", "site"));
    if (pointer !== undefined) emitCopy(out, hidden, `${level.address} + ${home}`, type.size);
    for (const { offset, valueOffset, size } of pieces)
      copyWords(out, this.#mailbox.plus(offset), place.plus(valueOffset), size);
  }
}

function compileHandler(site: string, signature: CheckedSignature): Handler {
  requireX64(`${site}: C must be able to call JavaScript`);
  const classified = planCall(site, signature);
  // Nothing says which vector registers carry extra arguments, or how much of them, so all are saved.
  const plan = signature.variadic ? { ...classified, vectorWidth: Math.max(classified.vectorWidth, 16) } : classified;
  // Storing a result with parts can run getters, and those can cause another callback.
  const { result } = signature;
  const layout = layOutFrame(signature, plan, result.depth > 0 || "element" in result || result.kind === "pointer");
  const writer = new HandlerWriter(signature, plan, layout);
  const holds = result.hasPointers || signature.variadic;
  writer.out.inLevel(threadArena(), { size: layout.size, align: layout.align, holds }, (level) => writer.write(level));
  const hiddenGpr = plan.result.indirect ? plan.result.moves[0].index : -1;
  return {
    passing: passingOf(signature, plan),
    run: writer.out.compile(),
    control: layout.control,
    hiddenGpr,
    resultSize: result.size,
  };
}

const handlers = new BoundedCache<Handler>();

export function handlerFor(site: string, signature: CheckedSignature): Handler {
  return handlers.get(signatureKey(signature), () => compileHandler(site, signature));
}
