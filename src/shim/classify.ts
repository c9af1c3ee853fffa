// Asks the shim's classifier where each argument of a signature travels, and reads the answer as a plan.
import type { Move, Plan } from "../abi/plan.ts";
import type { CheckedSignature } from "../abi/types.ts";
import type { OperatingSystem } from "../backends/backend.ts";
import { backend } from "../backends/select.ts";
import { conventionOf } from "../cpu/all.ts";
import { requireShim } from "../system/host.ts";
import { once } from "../system/once.ts";
import { encodeSignature, type Taken } from "./encode.ts";
import * as contract from "./generated/contract.ts";
import { shimFunction } from "./load.ts";

const AREAS: Record<number, Move["area"]> = {
  [contract.AREA_GPR]: "gpr",
  [contract.AREA_VECTOR]: "vector",
  [contract.AREA_FLOAT_STACK]: "floatStack",
  [contract.AREA_STACK]: "stack",
};

const classifyWords = shimFunction("eb_classify", ["f64", "i32", "f64"], "i32");
const widestVector = shimFunction("eb_vector_width", [], "i32");

const planWords = once(
  () => new Uint32Array(contract.PLAN_HEADER_WORDS + contract.PLAN_MAX_MOVES * contract.PLAN_MOVE_WORDS),
);

function decodePlan(words: Uint32Array, parameterCount: number): Plan {
  const [stackSize, stackAlign, gprCount, vectorCount, vectorWidth, floatStackCount, moveCount] = words;
  const values = Array.from({ length: parameterCount + 1 }, () => ({ indirect: false, moves: [] as Move[] }));
  for (let move = 0; move < moveCount; move++) {
    const start = contract.PLAN_HEADER_WORDS + move * contract.PLAN_MOVE_WORDS;
    const [value, indirect, area, index, valueOffset, size] = words.subarray(start, start + contract.PLAN_MOVE_WORDS);
    values[value].indirect = indirect !== 0;
    values[value].moves.push({ area: AREAS[area], index, valueOffset, size });
  }
  const parameters = values.slice(0, parameterCount);
  return {
    parameters,
    result: values[parameterCount],
    stackSize,
    stackAlign,
    gprCount,
    vectorCount,
    vectorWidth,
    floatStackCount,
  };
}

/** Asks the shim's classifier where each value travels. */
export function classify(
  site: string,
  signature: CheckedSignature,
  os: OperatingSystem = backend.os,
  taken?: Taken,
): Plan {
  requireShim(`${site}: the signature must be classified`);
  const encoded = encodeSignature(signature, os, taken);
  const status = classifyWords()(backend.addressOf(encoded), encoded.length, backend.addressOf(planWords()));
  if (status === contract.TOO_COMPLEX)
    throw new RangeError(`${site}: the types have too many nested fields to classify`);
  if (status === contract.NO_EXTENDED)
    throw new TypeError(`${site}: the ${signature.abi} convention has no f80. For C's type, write "long double".`);
  if (status !== contract.CLASSIFIED)
    throw new Error(`${site}: the classifier refused ${encoded.join(" ")}, a bug in eightbyte`);
  return decodePlan(planWords(), signature.parameters.length);
}

/** The plan for a signature that is about to be used on this CPU. */
export function planCall(site: string, signature: CheckedSignature): Plan {
  const [{ cpu }, host] = [
    conventionOf(signature.abi),
    requireShim(`${site}: it uses the ${signature.abi} convention`),
  ];
  if (cpu !== host)
    throw new Error(`${site}: the ${signature.abi} convention is for ${cpu.name} CPUs, and this is ${host.name}`);
  const plan = classify(site, signature);
  const feature = cpu.vectorFeatures[plan.vectorWidth];
  if (feature && plan.vectorWidth > (widestVector()() as number)) {
    throw new Error(`${site}: a ${plan.vectorWidth}-byte vector in a register needs ${feature}, which this CPU lacks`);
  }
  return plan;
}
