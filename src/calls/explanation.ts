// What `explain` answers: a call's route, and where each value travels.
import type { Placement } from "../abi/plan.ts";
import type { CheckedSignature, Type } from "../abi/types.ts";
import type { Abi, Unnamed } from "../cpu/abis.ts";
import { locationName } from "../cpu/all.ts";
import { classify } from "../shim/classify.ts";
import { whyShim } from "./routes/choose.ts";

/** Where one value travels. */
export interface ValueExplanation {
  readonly type: string;
  readonly size: number;
  /** The location holds the value's address: a copy's, a C++ object's, or the hidden result pointer. */
  readonly byAddress: boolean;
  /** `location` is a register, or `stack+N` counted from the stack pointer at the call. `offset` is into the value. */
  readonly parts: readonly { readonly location: string; readonly offset: number; readonly size: number }[];
}

/** How a signature is called. To compare the host's convention with any other, take it as an `Explanation<string>`. */
export interface Explanation<Name extends string = Unnamed["abi"]> {
  readonly route: "native" | "shim";
  /** Why the call needs the shim. */
  readonly reason: string | undefined;
  readonly abi: Name;
  readonly parameters: readonly ValueExplanation[];
  readonly result: ValueExplanation;
  /** The bytes of stack arguments, with any space that the caller leaves for the callee. */
  readonly stackSize: number;
  /** The same, as a table. */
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
