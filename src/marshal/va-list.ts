// A `va_list`: reading one that C gave, and passing it on.
import { markAsOurs, wrongType } from "../abi/errors.ts";
import { resolveType } from "../abi/model.ts";
import type { Plan } from "../abi/plan.ts";
import { VOID } from "../abi/scalars.ts";
import { withExtras } from "../abi/signature.ts";
import type { CheckedSignature, Type } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { conventionOf, passedType } from "../cpu/all.ts";
import type { ListPosition } from "../cpu/cpu.ts";
import { threadArena } from "../memory/arena.ts";
import { copyBytes } from "../memory/block.ts";
import { classify } from "../shim/classify.ts";
import type { Taken } from "../shim/encode.ts";
import { FRAME_TARGET, LIST_ORIGIN, MOST_REGISTERS } from "../shim/generated/contract.ts";
import { BoundedCache } from "../system/cache.ts";
import { hostModel } from "../system/host.ts";
import { copyMemory } from "../system/libc.ts";
import { loaderOf } from "./codecs/all.ts";
import { valueAt } from "./plain-access.ts";
import { foreignRef } from "./refs.ts";

const NO_ARGUMENTS = { parameters: [], fixedCount: 0, result: VOID, variadic: true, errno: false, method: false };
const steps = new BoundedCache<{ passed: Type; plan: Plan }>();

/** Where the next extra argument is: the classifier goes on from what the earlier ones have taken. */
function stepFor(abi: string, type: Type, taken: Taken): { passed: Type; plan: Plan } {
  return steps.get(`${abi} ${taken} ${type.key}`, () => {
    const signature = withExtras(hostModel, "next()", { ...NO_ARGUMENTS, abi }, [type]);
    return { passed: passedType(signature, 0), plan: classify("next()", signature, backend.os, taken) };
  });
}

function onStack(stack: number): ListPosition {
  return { gprs: 0, gprsTaken: MOST_REGISTERS, vectors: 0, vectorsTaken: MOST_REGISTERS, stack };
}

/** The extra arguments of a variadic callback, or a `va_list` parameter. */
export class ArgumentList {
  readonly #abi: string;
  #position: ListPosition | undefined;

  constructor(abi: string, position: ListPosition) {
    this.#abi = abi;
    this.#position = position;
  }

  /** Does what a variadic C function's prologue does, in the open level, with the registers in `frame`. */
  static start({ abi }: CheckedSignature, { gprCount, vectorCount, stackSize }: Plan, frame: DataView): ArgumentList {
    const { list, cpu } = conventionOf(abi);
    const { FRAME_GPR, FRAME_VECTOR, WIDE_STRIDE } = cpu.frame;
    const stack = frame.getFloat64(FRAME_TARGET, true);
    const { view, offset, address } = threadArena().allocate(MOST_REGISTERS * (8 + 16), 16);
    if ("spilled" in list) {
      // That makes all the arguments one array.
      for (const [slot, gpr] of list.spilled.entries())
        copyBytes(view, offset + 8 * slot, frame, FRAME_GPR + 8 * gpr, 8);
      copyMemory(stack + list.offset, address, 8 * list.spilled.length);
      return new ArgumentList(
        abi,
        onStack(stack + (gprCount < list.spilled.length ? list.offset + 8 * gprCount : stackSize)),
      );
    }
    const gprBytes = 8 * list.gprCount;
    copyBytes(view, offset, frame, FRAME_GPR, gprBytes);
    for (let index = 0; index < MOST_REGISTERS; index++)
      copyBytes(view, offset + gprBytes + 16 * index, frame, FRAME_VECTOR + WIDE_STRIDE * index, 16);
    const saved = { gprs: address, gprsTaken: gprCount, vectors: address + gprBytes, vectorsTaken: vectorCount };
    return new ArgumentList(abi, { ...saved, stack: stack + stackSize });
  }

  /** Reads a copy of C's list, as `va_copy` would. */
  static at(abi: string, address: number): ArgumentList {
    const { list } = conventionOf(abi);
    if ("spilled" in list) return new ArgumentList(abi, onStack(address));
    const { view, offset, address: copy } = threadArena().allocate(list.size, 8);
    copyMemory(copy, address, list.size);
    return new ArgumentList(abi, list.read(view, offset));
  }

  static expire(list: ArgumentList): void {
    list.#position = undefined;
  }

  /** The argument for a `va_list` parameter: a copy in the open level, so the list can be read again. */
  static forward(given: unknown, abi: string, site: string): number {
    if (!(given instanceof ArgumentList))
      throw wrongType(site, "a callback's argument list or a bigint address", given);
    if (given.#abi !== abi) throw new TypeError(`${site} must be a ${abi} va_list, got a ${given.#abi} one`);
    const [position, { list }] = [given.#live(site), conventionOf(abi)];
    if ("spilled" in list) return position.stack;
    const { view, offset, address } = threadArena().allocate(list.size, 8);
    list.write(view, offset, position);
    return address;
  }

  next(spec: unknown): unknown {
    const position = this.#live("next()");
    const type = resolveType(hostModel, "next(): the type", spec);
    if (type.kind === "va_list") throw new TypeError("next(): the type cannot be va_list");
    const origin = LIST_ORIGIN + (position.stack % Math.max(type.align, 16));
    const { passed, plan } = stepFor(this.#abi, type, [position.gprsTaken, position.vectorsTaken, origin]);
    const [{ moves, indirect }] = plan.parameters;
    const arena = threadArena();
    return arena.inLevel(() => {
      const copy = arena.allocate(Math.max(passed.size, 8), 16);
      for (const { area, index, valueOffset, size } of moves) {
        const inRegister = area === "gpr" ? position.gprs + 8 * index : position.vectors + 16 * index;
        copyMemory(copy.address + valueOffset, area === "stack" ? position.stack + index - origin : inRegister, size);
      }
      position.stack += plan.stackSize - origin;
      if (position.gprs !== 0) [position.gprsTaken, position.vectorsTaken] = [plan.gprCount, plan.vectorCount];
      if (!indirect) return loaderOf(passed)(copy.view, copy.offset);
      const address = Number(copy.view.getBigUint64(copy.offset, true));
      return passed.nonTrivial ? foreignRef(passed, address) : valueAt(passed, address);
    });
  }

  #live(site: string): ListPosition {
    if (this.#position) return this.#position;
    throw new Error(`${site}: an argument list lasts only until its callback returns`);
  }

  get [Symbol.toStringTag](): string {
    return "VaList";
  }
}

markAsOurs(ArgumentList.prototype);
