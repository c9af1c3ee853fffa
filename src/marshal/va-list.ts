import { markAsOurs, wrongType } from "../abi/errors.ts";
import { resolveType } from "../abi/model.ts";
import type { Placement } from "../abi/plan.ts";
import { U32, U64, VOID } from "../abi/scalars.ts";
import { passedType, withExtras } from "../abi/signature.ts";
import { type Abi, alignUp, type CheckedSignature, type Type } from "../abi/types.ts";
import { threadArena } from "../memory/arena.ts";
import { planCall } from "../shim/classify.ts";
import { perType } from "../system/cache.ts";
import { hostModel } from "../system/host.ts";
import { copyMemory } from "../system/libc.ts";
import { valueAt } from "./access.ts";
import { loaderOf } from "./codecs.ts";
import { foreignRef } from "./refs.ts";

/** System V's `va_list`: two 32-bit offsets into the saved registers, the stack's address, and the registers'. */
const SYSV_LIST_SIZE = 24;
export const SAVED_GPR_BYTES = 48;
export const SAVED_REGISTER_BYTES: number = SAVED_GPR_BYTES + 8 * 16;

/** How far a list has been read. Win64 uses only `stack`. */
export interface ListPosition {
  gprOffset: number;
  vectorOffset: number;
  stack: number;
  registers: number;
}

/** How a type travels as the first extra argument, when all registers are free. */
function placementsIn(abi: Abi): (type: Type) => { passed: Type; placement: Placement } {
  const empty: CheckedSignature = {
    parameters: [],
    fixedCount: 0,
    result: VOID,
    variadic: true,
    errno: false,
    method: false,
    abi,
  };
  return perType((type) => {
    const signature = withExtras(hostModel, "next()", empty, [type]);
    return { passed: passedType(signature, 0), placement: planCall("next()", signature).parameters[0] };
  });
}

const PLACEMENTS = { sysv: placementsIn("sysv"), win64: placementsIn("win64") };

function addressAt(address: number): number {
  return Number(valueAt(U64, address));
}

/** The extra arguments of a variadic callback, or a `va_list` parameter. */
export class ArgumentList {
  readonly #abi: Abi;
  #position: ListPosition | undefined;

  constructor(abi: Abi, position: ListPosition) {
    this.#abi = abi;
    this.#position = position;
  }

  /** Reads a copy of C's list, as `va_copy` would. */
  static at(abi: Abi, address: number): ArgumentList {
    if (abi === "win64") return new ArgumentList(abi, { gprOffset: 0, vectorOffset: 0, stack: address, registers: 0 });
    const [gprOffset, vectorOffset] = [0, 4].map((at) => valueAt(U32, address + at) as number);
    return new ArgumentList(abi, {
      gprOffset,
      vectorOffset,
      stack: addressAt(address + 8),
      registers: addressAt(address + 16),
    });
  }

  static expire(list: ArgumentList): void {
    list.#position = undefined;
  }

  /** The argument for a `va_list` parameter: a copy in the open level, so the list can be read again. */
  static forward(list: unknown, abi: Abi, site: string): number {
    if (!(list instanceof ArgumentList)) throw wrongType(site, "a callback's argument list or a bigint address", list);
    if (list.#abi !== abi) throw new TypeError(`${site} must be a ${abi} va_list, got a ${list.#abi} one`);
    const { gprOffset, vectorOffset, stack, registers } = list.#live(site);
    if (abi === "win64") return stack;
    const { view, offset, address } = threadArena().allocate(SYSV_LIST_SIZE, 8);
    view.setUint32(offset, gprOffset, true);
    view.setUint32(offset + 4, vectorOffset, true);
    view.setBigUint64(offset + 8, BigInt(stack), true);
    view.setBigUint64(offset + 16, BigInt(registers), true);
    return address;
  }

  next(spec: unknown): unknown {
    const position = this.#live("next()");
    const { passed, placement } = PLACEMENTS[this.#abi](resolveType(hostModel, "next(): the type", spec));
    if (passed.kind === "va_list") throw new TypeError("next(): the type cannot be va_list");
    const arena = threadArena();
    return arena.inLevel(() => {
      const copy = arena.allocate(Math.max(passed.size, 8), 16);
      if (this.#abi === "win64") takeSlot(position, copy.address);
      else if (!takeRegisters(position, placement, copy.address)) takeStack(position, placement, passed, copy.address);
      if (!placement.indirect) return loaderOf(passed)(copy.view, copy.offset);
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

function takeSlot(position: ListPosition, to: number): void {
  copyMemory(to, position.stack, 8);
  position.stack += 8;
}

function takeRegisters(position: ListPosition, { moves }: Placement, to: number): boolean {
  const gprBytes = 8 * moves.filter((move) => move.area === "gpr").length;
  const vectorBytes = 16 * moves.filter((move) => move.area === "vector").length;
  if (moves[0]?.area === "stack") return false;
  if (position.gprOffset + gprBytes > SAVED_GPR_BYTES || position.vectorOffset + vectorBytes > SAVED_REGISTER_BYTES)
    return false;
  for (const { area, index, valueOffset, size } of moves) {
    const offset = area === "gpr" ? position.gprOffset + 8 * index : position.vectorOffset + 16 * index;
    copyMemory(to + valueOffset, position.registers + offset, size);
  }
  position.gprOffset += gprBytes;
  position.vectorOffset += vectorBytes;
  return true;
}

function takeStack(position: ListPosition, { indirect }: Placement, type: Type, to: number): void {
  const { size, align } = indirect ? { size: 8, align: 8 } : type;
  const start = alignUp(position.stack, align);
  copyMemory(to, start, size);
  position.stack = alignUp(start + size, 8);
}
