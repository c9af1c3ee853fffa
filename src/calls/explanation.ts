// What `explain` answers: a call's route, and where each value travels.
import type { Placement } from "../abi/plan.ts";
import type { CheckedSignature, Type } from "../abi/types.ts";
import type { Abi, Unnamed } from "../cpu/abis.ts";
import { locationName } from "../cpu/all.ts";
import { classify } from "../shim/classify.ts";
import { whyShim } from "./routes/choose.ts";

/** Which registers or stack slots one argument or the result uses. */
export interface ValueExplanation {
  /** The name of the value's C type. */
  readonly type: string;
  /** The value's size in bytes. */
  readonly size: number;
  /**
   * The register or stack slot holds an address, and not the value. It is the address of a copy, of a C++ object, or of
   * the memory for the result.
   */
  readonly byAddress: boolean;
  /**
   * Where each piece of the value goes. `location` is a register, or `stack+N` for N bytes above the stack pointer at
   * the call. `offset` is where the piece starts in the value.
   */
  readonly parts: readonly { readonly location: string; readonly offset: number; readonly size: number }[];
}

/**
 * What `explain` returns: how a function with some signature is called. To compare explanations of different calling
 * conventions, type them as `Explanation<string>`.
 */
export interface Explanation<Name extends string = Unnamed["abi"]> {
  /** `"native"` if the runtime's own FFI can make the call. `"shim"` if it needs eightbyte's own native library. */
  readonly route: "native" | "shim";
  /** Why the route is `"shim"`. For the native route, this is `undefined`. */
  readonly reason: string | undefined;
  /** The calling convention. */
  readonly abi: Name;
  /** Where each argument goes. */
  readonly parameters: readonly ValueExplanation[];
  /** Where the result comes back. */
  readonly result: ValueExplanation;
  /** How many bytes of stack the arguments take. This includes any space that the caller must leave for the callee. */
  readonly stackSize: number;
  /** The explanation as a table for people to read. */
  toString(): string;
}

function explainValue(
  abi: string,
  { name, size }: Type,
  { indirect, moves }: Placement,
  isResult: boolean,
): ValueExplanation {
  const parts = moves.map((move) => ({
    location: locationName(abi, move, isResult && !indirect),
    offset: move.valueOffset,
    size: move.size,
  }));
  return { type: name, size, byAddress: indirect, parts };
}

function describeParts({ byAddress, parts, size }: ValueExplanation, isResult: boolean): string {
  if (byAddress) return `${isResult ? "hidden pointer" : "address"} in ${parts[0].location}`;
  if (parts.length === 0) return "nothing";
  if (parts.every((part) => part.size === size)) return parts.map((part) => part.location).join(" and ");
  return parts.map((part) => `bytes ${part.offset}-${part.offset + part.size - 1} in ${part.location}`).join(", ");
}

function table({ abi, route, reason, parameters, result, stackSize }: Explanation<Abi>): string {
  const rows = parameters.map((value, index) => [`argument ${index + 1}`, value.type, describeParts(value, false)]);
  rows.push(["result", result.type, describeParts(result, true)]);
  const [labelWidth, typeWidth] = [0, 1].map((column) => Math.max(...rows.map((row) => row[column].length)));
  return [
    `${abi}, ${route} route${reason ? `: ${reason}` : ""}`,
    ...rows.map(([label, type, parts]) => `  ${label.padEnd(labelWidth)}  ${type.padEnd(typeWidth)}  ${parts}`),
    ...(stackSize > 0 ? [`  ${stackSize} bytes of stack`] : []),
  ].join("\n");
}

export function explainSignature(signature: CheckedSignature): Explanation<Abi> {
  const plan = classify("explain()", signature);
  const reason = whyShim(signature, true);
  const explanation: Explanation<Abi> = {
    route: reason ? "shim" : "native",
    reason,
    abi: signature.abi as Abi,
    parameters: signature.parameters.map((type, index) =>
      explainValue(signature.abi, type, plan.parameters[index], false),
    ),
    result: explainValue(signature.abi, signature.result, plan.result, true),
    stackSize: plan.stackSize,
  };
  return Object.defineProperty(explanation, "toString", { value: () => table(explanation) });
}
