// Generates the function that decodes a callback's arguments, runs it and encodes its result.
import type { Plan } from "../abi/plan.ts";
import { signatureKey } from "../abi/signature.ts";
import type { CheckedSignature } from "../abi/types.ts";
import { conventionOf } from "../cpu/all.ts";
import { type Passing, passingOf } from "../marshal/callback-fit.ts";
import { loadValue } from "../marshal/codecs/all.ts";
import { loadNumber } from "../marshal/codecs/integers.ts";
import { type Code, Emitter, type Level, Place, Site } from "../marshal/emitter.ts";
import { foreignRef } from "../marshal/refs.ts";
import type { Scope, UserFunction } from "../marshal/scope.ts";
import { copyWords, emitCopy, type FrameLayout, layOutFrame, type Slot, storeInSlot } from "../marshal/slots.ts";
import { ArgumentList } from "../marshal/va-list.ts";
import { threadArena } from "../memory/arena.ts";
import { planCall } from "../shim/classify.ts";
import { FRAME_TARGET } from "../shim/generated/contract.ts";
import { BoundedCache } from "../system/cache.ts";
import { requireShim } from "../system/host.ts";
import { shared } from "../system/shared.ts";
import { channel } from "./channel.ts";

export interface Handler {
  readonly passing: Passing;
  readonly run: (target: UserFunction, scope: Scope | undefined, site: string) => void;
  /** What the shim needs in order to answer zero by itself. */
  readonly control: number;
  readonly hiddenGpr: number;
  readonly resultSize: number;
}

class HandlerWriter {
  readonly out = new Emitter(["target", "scope", "site"]);
  readonly #signature: CheckedSignature;
  readonly #plan: Plan;
  readonly #layout: FrameLayout;
  readonly #mailbox = new Place(this.out.constant(channel().mailbox), undefined);
  /** Where the stack arguments start in a frame. */
  readonly #stack: number;
  readonly #lists: Code[] = [];

  constructor(signature: CheckedSignature, plan: Plan, layout: FrameLayout) {
    this.#signature = signature;
    this.#plan = plan;
    this.#layout = layout;
    this.#stack = conventionOf(signature.abi).cpu.frame.FRAME_STACK;
  }

  write(level: Level): void {
    const { out } = this;
    const { parameters, result } = this.#layout;
    const { stackSize } = this.#plan;
    if (this.#plan.parameters.some(({ moves }) => moves.some(({ area }) => area === "stack"))) {
      emitCopy(out, `${level.address} + ${this.#stack}`, this.#mailbox.plus(FRAME_TARGET).get("Float64"), stackSize);
    }
    const values = parameters.map((slot) => this.#argument(slot, level));
    if (this.#signature.variadic) {
      values.push(
        this.#list(
          out.call(ArgumentList.start, out.constant(this.#signature), out.constant(this.#plan), this.#mailbox.view),
        ),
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
    return (offset < this.#stack ? this.#mailbox : level.place).plus(offset);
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
    } else if (slot.home >= this.#stack) {
      for (const { offset, valueOffset, size } of slot.pieces)
        copyWords(out, home.plus(valueOffset), this.#at(offset, level), size);
    }
    if (type.kind !== "va_list") return out.temporary(loadValue(out, type, home));
    return this.#list(out.call(ArgumentList.at, `"${this.#signature.abi}"`, loadNumber(home)));
  }

  #result({ type, home, pieces, pointer }: Slot, hidden: Code, level: Level): void {
    const { out } = this;
    const place = this.#at(home, level);
    // The callback may have caught the unwinding. Its caller is gone, and so is the memory for the result.
    out.line(`if (${out.constant(shared.guard)}[0] !== 0) return;`);
    storeInSlot(out, type, type, "result", place, new Site("", "site"));
    if (pointer !== undefined) emitCopy(out, hidden, `${level.address} + ${home}`, type.size);
    for (const { offset, valueOffset, size } of pieces)
      copyWords(out, this.#mailbox.plus(offset), place.plus(valueOffset), size);
  }
}

function compileHandler(site: string, signature: CheckedSignature): Handler {
  requireShim(`${site}: C must be able to call JavaScript`);
  const classified = planCall(site, signature);
  // Nothing says which vector registers carry extra arguments, or how much of them, so all are saved.
  const plan = signature.variadic ? { ...classified, vectorWidth: Math.max(classified.vectorWidth, 16) } : classified;
  // Storing a result with parts can run getters, and those can cause another callback.
  const { result } = signature;
  const layout = layOutFrame(signature, plan, result.depth > 0 || "element" in result || result.kind === "pointer");
  const writer = new HandlerWriter(signature, plan, layout);
  const holds = result.hasPointers || signature.variadic || signature.parameters.some(({ kind }) => kind === "va_list");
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
