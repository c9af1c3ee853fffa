// The checks that every generated call makes around its native call.
import type { Type } from "../abi/types.ts";
import { alert, raise } from "../callbacks/alert.ts";
import { type Code, Emitter, quote, Site } from "../marshal/emitter.ts";
import { closedError, type Target } from "./target.ts";

export function countError(site: string, expected: number, got: number, atLeast = false): TypeError {
  return new TypeError(
    `${site} takes ${atLeast ? "at least " : ""}${expected} argument${expected === 1 ? "" : "s"}, got ${got}`,
  );
}

export function argumentNames({ signature }: Target): Code[] {
  return signature.parameters.map((_, index) => `a${index}`);
}

/** The arguments that can lead to memory. */
export function pointerArguments(target: Target): Code[] {
  return argumentNames(target).filter((_, index) => target.signature.parameters[index].hasPointers);
}

export function siteOf(out: Emitter, { site, callee }: Target): Site {
  return callee ? new Site("", `${out.constant(callee)}.site`) : new Site(site);
}

export function addressOfTarget(out: Emitter, { symbol, callee }: Target): Code {
  return callee ? `${out.constant(callee)}.address` : `${symbol.address}`;
}

export function argumentSite(out: Emitter, target: Target, index: number): Site {
  return siteOf(out, target).append(`: argument ${index + 1}`);
}

/** Code that many functions share has no one name. */
export function labelOf({ site, callee }: Target): string {
  return callee ? "" : site;
}

/** Starts a function that takes exactly the target's arguments. */
export function startCall(target: Target): Emitter {
  const out = new Emitter(argumentNames(target), labelOf(target));
  const count = target.signature.parameters.length;
  out.line(
    `if (arguments.length !== ${count}) throw ${out.call(countError, siteOf(out, target).code, count, "arguments.length")};`,
  );
  return out;
}

function ambiguityError(target: string, value: bigint, site: string): TypeError {
  return new TypeError(
    `${site} is the bigint ${value}n, which could be the ${target} or its address. ` +
      `Pass ref("${target}", value) for the one, or view(address, byteLength) for the other.`,
  );
}

/** A const pointer takes an address or a plain value. If that value is a bigint too, a guess could crash. */
export function refuseAmbiguous(out: Emitter, type: Type, value: Code, site: Site): void {
  const target = type.kind === "pointer" && type.copies ? type.target() : undefined;
  if (target?.kind !== "integer" || !target.big) return;
  out.line(
    `if (typeof ${value} === "bigint") throw ${out.call(ambiguityError, quote(target.name), value, site.code)};`,
  );
}

/** Goes after the arguments are read, since a getter could close the library. */
export function checkOpen(out: Emitter, { site, lifetime }: Target): void {
  if (lifetime) out.line(`if (${out.constant(lifetime.lease)}.isOver) throw ${out.call(closedError, quote(site))};`);
}

/** Throws a callback's error. Naming `borrowed` here keeps the engine from collecting them during the call. */
export function checkAlert(out: Emitter, borrowed: readonly Code[]): void {
  out.line(`if (${out.constant(alert)}[0] !== 0) ${out.call(raise, ...borrowed)};`);
}
