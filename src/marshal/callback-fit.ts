/* Whether a callback can stand for a function type. TypeScript cannot tell: `int` and `double` are both `number`. */
import type { Placement, Plan } from "../abi/plan.ts";
import { isRecord, type Signature, type Type } from "../abi/types.ts";
import type { Addressable } from "../memory/addressable.ts";
import { classify } from "../shim/classify.ts";

export interface Planned {
  readonly signature: Signature;
  readonly plan: Plan;
}

export const PLANNED: unique symbol = Symbol("planned");

/** Code whose signature is known. */
export interface AddressableCode extends Addressable {
  [PLANNED](): Planned;
}

/** C may give more than is read: Win64 puts a variadic function's floats in two registers. */
function travelsAlike(type: Type, placement: Placement, expectedType: Type, expected: Placement): boolean {
  return (
    type.size === expectedType.size &&
    placement.indirect === expected.indirect &&
    placement.moves.every(({ area, index, valueOffset }) =>
      expected.moves.some((move) => move.area === area && move.index === index && move.valueOffset === valueOffset),
    )
  );
}

function resultFits({ signature, plan }: Planned, expected: Planned): boolean {
  const { result } = expected.signature;
  if (result.kind !== "void") return travelsAlike(signature.result, plan.result, result, expected.plan.result);
  // C ignores a register, but would neither give a hidden pointer nor pop the x87 stack.
  return !plan.result.indirect && plan.x87Count === 0;
}

function nameOf(type: Type): string {
  return isRecord(type) ? `a ${type.kind} of ${type.size} bytes` : type.name;
}

/** What was expected and what came, or nothing if the callback fits. */
function findMisfit(given: Planned, expected: Planned): string | undefined {
  const { abi, variadic, parameters, result } = given.signature;
  const wanted = expected.signature;
  if (abi !== wanted.abi) return `in the ${wanted.abi} convention, got a ${abi} one`;
  if (variadic && !wanted.variadic) return "that is not variadic, got a variadic one";
  if (parameters.length > wanted.parameters.length)
    return `with a parameter count of at most ${wanted.parameters.length}, got ${parameters.length}`;
  if (!resultFits(given, expected))
    return `that returns ${nameOf(wanted.result)}, got one that returns ${nameOf(result)}`;
  for (const [index, type] of parameters.entries()) {
    const wantedType = wanted.parameters[index];
    if (!travelsAlike(type, given.plan.parameters[index], wantedType, expected.plan.parameters[index]))
      return `whose parameter ${index + 1} is ${nameOf(wantedType)}, got one that takes ${nameOf(type)}`;
  }
  return undefined;
}

/** Tells what is amiss, unless C, calling by `signature`, would put and find each value where the code does. */
export function misfitFinder(signature: Signature): (code: AddressableCode, site: string) => string | undefined {
  let expected: Planned | undefined;
  let lastAccepted: Planned | undefined;
  return (code, site) => {
    const given = code[PLANNED]();
    if (given === lastAccepted) return undefined;
    expected ??= { signature, plan: classify(site, signature) };
    const misfit = findMisfit(given, expected);
    if (!misfit) lastAccepted = given;
    return misfit;
  };
}
