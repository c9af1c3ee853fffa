// Whether a callback can stand for a function type. TypeScript cannot tell: `int` and `double` are both `number`.
import type { Placement, Plan } from "../abi/plan.ts";
import { type CheckedSignature, isRecord, type Type } from "../abi/types.ts";
import { locationName } from "../cpu/all.ts";
import { PASSING } from "../memory/addressable.ts";
import type { Source } from "../memory/sources.ts";
import { classify } from "../shim/classify.ts";

interface Travel {
  readonly name: string;
  readonly size: number;
  /** Each part's offset and register or stack slot as text. */
  readonly places: readonly string[];
}

/** Where a function's values travel. It is plain data, since copies of eightbyte show it to each other. */
export interface Passing {
  readonly abi: string;
  readonly variadic: boolean;
  readonly parameters: readonly Travel[];
  readonly result: Travel;
  /** A caller that expects no result comes to no harm from this one. */
  readonly isResultIgnorable: boolean;
}

/** Code whose signature is known. */
export interface AddressableCode extends Source {
  [PASSING](): Passing;
}

function travelOf(abi: string, type: Type, { indirect, moves }: Placement, isResult: boolean): Travel {
  return {
    name: isRecord(type) ? `a ${type.kind} of ${type.size} bytes` : type.name,
    size: type.size,
    places: moves.map(
      (move) => `${indirect ? "address" : move.valueOffset} in ${locationName(abi, move, isResult && !indirect)}`,
    ),
  };
}

export function passingOf({ abi, variadic, parameters, result }: CheckedSignature, plan: Plan): Passing {
  return {
    abi,
    variadic,
    parameters: parameters.map((type, index) => travelOf(abi, type, plan.parameters[index], false)),
    result: travelOf(abi, result, plan.result, true),
    // C ignores a register, but would neither give a hidden pointer nor pop the stack of floats.
    isResultIgnorable: !plan.result.indirect && plan.floatStackCount === 0,
  };
}

/** C may give more than is read: a convention may put a variadic function's floats in two registers. */
function travelsAlike(given: Travel, wanted: Travel): boolean {
  return given.size === wanted.size && given.places.every((place) => wanted.places.includes(place));
}

/** What was expected and what came, or nothing if the callback fits. */
function findMisfit(
  { abi, variadic, parameters, result, isResultIgnorable }: Passing,
  wanted: Passing,
): string | undefined {
  if (abi !== wanted.abi) return `in the ${wanted.abi} convention, got a ${abi} one`;
  if (variadic && !wanted.variadic) return "that is not variadic, got a variadic one";
  if (parameters.length > wanted.parameters.length)
    return `with a parameter count of at most ${wanted.parameters.length}, got ${parameters.length}`;
  if (!(wanted.result.name === "void" ? isResultIgnorable : travelsAlike(result, wanted.result)))
    return `that returns ${wanted.result.name}, got one that returns ${result.name}`;
  const index = parameters.findIndex((parameter, index) => !travelsAlike(parameter, wanted.parameters[index]));
  if (index < 0) return undefined;
  return `whose parameter ${index + 1} is ${wanted.parameters[index].name}, got one that takes ${parameters[index].name}`;
}

/** Tells what is amiss, unless C, calling by `signature`, would put and find each value where the code does. */
export function misfitFinder(signature: CheckedSignature): (code: AddressableCode, site: string) => string | undefined {
  let wanted: Passing | undefined;
  let lastAccepted: Passing | undefined;
  return (code, site) => {
    const given = code[PASSING]();
    if (given === lastAccepted) return undefined;
    wanted ??= passingOf(signature, classify(site, signature));
    const misfit = findMisfit(given, wanted);
    if (!misfit) lastAccepted = given;
    return misfit;
  };
}
