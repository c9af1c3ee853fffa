// Emits what the native and the register route do with an operand that is a pointer.
import { isRecord, type Type } from "../../abi/types.ts";
import { codecs } from "../../marshal/codecs/all.ts";
import { type AddressType, leastByteLength, resolveAddress } from "../../marshal/codecs/pointers.ts";
import type { Code, Emitter, Site } from "../../marshal/emitter.ts";
import { unownedScope } from "../../marshal/scope.ts";
import { ADDRESS, TYPE } from "../../memory/addressable.ts";
import { threadArena } from "../../memory/arena.ts";
import { refuseAmbiguous } from "../argument-checks.ts";
import { callScope } from "../call-scope.ts";
import { isMember, type Operand } from "./operands.ts";
import { mayBeCopied } from "./results.ts";

/** Any `char *` in a struct takes a string. */
const needsLevel = (operand: Operand): boolean =>
  isMember(operand) ? operand.type.hasPointers : mayBeCopied(operand.type);

export function pointersAmong(operands: readonly Operand[]): Code[] {
  return operands.flatMap(({ type, name }) => (type.hasPointers ? name : []));
}

/** Emits `body`, in a level of the arena if something may be copied for the call. */
export function withCopies(out: Emitter, operands: readonly Operand[], body: () => void): void {
  if (operands.some(needsLevel)) out.inLevel(threadArena(), { size: 0, align: 16, holds: true }, body);
  else body();
}

/** Whether `value` is a typed array that a pointer of this type takes with no further check. */
export function isFittingView(type: Type & { kind: "pointer" }, value: Code): Code {
  const least = leastByteLength(type.target());
  return `ArrayBuffer.isView(${value}) && ${value}.length > 0${least > 0 ? ` && ${value}.byteLength >= ${least}` : ""}`;
}

/** A live object of the very type, or its pin, needs no search for what it is. */
function liveAddressOr(out: Emitter, type: AddressType, value: Code, site: Site, otherwise: Code): Code {
  const target = type.kind === "pointer" ? type.target() : undefined;
  if (!target || !isRecord(target)) return otherwise;
  const isOfType = `${value}?.[${out.constant(TYPE)}] === ${out.constant(target)}`;
  return `${isOfType} ? ${value}[${out.constant(ADDRESS)}](${site.code}) : ${otherwise}`;
}

/** An expression for the address, as a number, of an operand that is no bigint. */
export function addressOfOperand(out: Emitter, operand: Operand, site: Site): Code {
  const [type, value] = [operand.type as AddressType, operand.name];
  if (!isMember(operand)) refuseAmbiguous(out, type, value, site);
  // An operand is kept alive by `checkAlert`, so only copies need a scope that holds them.
  const scope = out.constant(needsLevel(operand) ? callScope() : unownedScope());
  return liveAddressOr(
    out,
    type,
    value,
    site,
    resolveAddress(out, type, value, scope, site, codecs, !isMember(operand)),
  );
}
