import { addressOf, dlopen } from "../../../mod.ts";
import { FRAME_GPR, FRAME_STACK } from "../../../src/cpu/x86_64/generated/frame.ts";
import * as contract from "../../../src/shim/generated/contract.ts";
import { shimLibrary } from "../../../src/shim/load.ts";
import { buildLibrary } from "../../support/compile.ts";

const path = buildLibrary(new URL("machine.c", import.meta.url));

/** A function of machine.c, under any signature. */
export function declare(name, signature) {
  return dlopen(path, { [name]: { abi: "sysv", ...signature } }).symbols[name];
}

function symbolAddress(library, name) {
  return dlopen(library, { [name]: { type: "u8" } }).symbols[name].pointer;
}

export const machineAddress = (name) => symbolAddress(path, name);
export const stubAddress = (name) => symbolAddress(shimLibrary().path, name);

const frame = new DataView(new ArrayBuffer(FRAME_STACK + 65536));

/** The frame for a call of `destroy_registers`, to hand to a stub with no engine in between to repair registers. */
export function frameFor({ vectorWidth = 8, x87Count = 0, stackSize = 0, stackAlign = 16 }) {
  frame.setFloat64(contract.FRAME_TARGET, Number(machineAddress("destroy_registers")), true);
  frame.setUint16(contract.FRAME_STACK_WORDS, stackSize / 8, true);
  frame.setUint16(contract.FRAME_GPRS_USED, 6, true);
  frame.setUint8(contract.FRAME_CONTROL + contract.CONTROL_VECTOR_COUNT, 8);
  frame.setUint8(contract.FRAME_CONTROL + contract.CONTROL_VECTOR_WIDTH, vectorWidth);
  frame.setUint8(contract.FRAME_CONTROL + contract.CONTROL_FLOAT_STACK_COUNT, x87Count);
  frame.setUint8(contract.FRAME_CONTROL + contract.CONTROL_STACK_ALIGN_LOG2, Math.log2(stackAlign));
  frame.setUint32(FRAME_GPR, x87Count, true);
  return Number(addressOf(frame));
}
