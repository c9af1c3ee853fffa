// Function pointers that are only marks, as SIG_IGN and SIG_ERR are. They can be compared and given back, but not called.
import { ADDRESS, BYTE_LENGTH, LEASE, REGION } from "../memory/addressable.ts";
import { FOREVER } from "../memory/lease.ts";
import type { Code, Emitter } from "./emitter.ts";
import type { UserFunction } from "./scope.ts";

const SENTINEL = Symbol.for("eightbyte.sentinel");

/** No system maps code below this. */
export const LOWEST_CODE = 4096;

export function sentinelFunction(pointer: bigint, name: string): UserFunction {
  const problem = `${BigInt.asIntN(64, pointer)}, which is no address in this process`;
  function call(): never {
    throw new RangeError(`${name} is ${problem}, so it cannot be called. Compare its .pointer first.`);
  }
  function address(site: string): number {
    if (pointer < LOWEST_CODE) return Number(pointer);
    throw new RangeError(`${site} is a function at ${problem}. Pass its .pointer.`);
  }
  const members = { pointer, async: async () => call(), out: call, with: call, [SENTINEL]: pointer };
  const source = { [ADDRESS]: address, [BYTE_LENGTH]: () => undefined, [REGION]: () => undefined, [LEASE]: FOREVER };
  return Object.freeze(Object.assign(call, members, source));
}

/** An expression for `value`, with a sentinel as its bigint: most are too large to travel as a number. */
export function withoutSentinel(out: Emitter, type: { readonly kind: string }, value: Code): Code {
  if (type.kind !== "function") return value;
  return out.temporary(`typeof ${value} === "function" ? (${value}[${out.constant(SENTINEL)}] ?? ${value}) : ${value}`);
}
