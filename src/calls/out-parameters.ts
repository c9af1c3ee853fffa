// `f.out`: a call that makes room for the pointers that were left out, and gives what C put there.
import {
  alignUp,
  type ClassFinder,
  endsOpen,
  isAddress,
  isNumber,
  isRecord,
  type PointerType,
  type Type,
} from "../abi/types.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { settings } from "../crashes/settings.ts";
import { loadValue } from "../marshal/codecs/all.ts";
import { type Code, Emitter, type Place } from "../marshal/emitter.ts";
import { type LiveObject, newLive, POSITION } from "../marshal/live-object.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { layOutFrame } from "../marshal/slots.ts";
import { holdWhatCWrote } from "../marshal/snapshot.ts";
import { REGION, TYPE } from "../memory/addressable.ts";
import { threadArena } from "../memory/arena.ts";
import type { Holdings } from "../memory/holdings.ts";
import { allocateRegion } from "../memory/region.ts";
import { keep } from "../memory/sweeper.ts";
import { planCall } from "../shim/classify.ts";
import { requireShim } from "../system/host.ts";
import { copyMemory } from "../system/libc.ts";
import { argumentNames, argumentSite, checkAlert, countError } from "./argument-checks.ts";
import { callScope } from "./call-scope.ts";
import { loadResult, storeCall } from "./frame-image.ts";
import { emitInvoke } from "./invoke.ts";
import { finishResult, rawSignature } from "./routes/results.ts";
import type { Target } from "./target.ts";

/** Why room for one value would not do for a parameter, or undefined if it would. */
export function whyNeeded(parameter: Type): string | undefined {
  if (parameter.kind !== "pointer") return `it is ${parameter.name}, and not a pointer(type)`;
  const type = parameter.target();
  if (parameter.copies) return "it is a const pointer, which C only reads";
  if (
    parameter.isToMany ||
    type.kind === "array" ||
    type.kind === "chars" ||
    (type.kind === "integer" && type.isCharacter)
  )
    return "it points to text or an array, so pass a buffer of the length that C needs";
  if (type.nonTrivial) return "it points to a non-trivial class";
  if (endsOpen(type)) return "its struct ends in an array of no fixed length";
  if (isNumber(type) || type.kind === "complex" || isAddress(type) || isRecord(type)) return undefined;
  return `it points to ${type.name}, and not to a number, a pointer or a struct`;
}

function checkCount({ site, signature: { parameters, nonblocking } }: Target, count: number): void {
  if (nonblocking) throw new TypeError(`${site}: out() cannot make a nonblocking call. Pass refs instead.`);
  if (count > parameters.length) throw countError(site, parameters.length, count);
  for (let index = parameters.length - 1; index >= count; index--) {
    const reason = whyNeeded(parameters[index]);
    const remedy = "out() supplies only the last pointers. For an earlier one, pass a ref().";
    if (reason) throw new TypeError(`${site}: out() cannot leave out argument ${index + 1}: ${reason}. ${remedy}`);
  }
}

function allocate(out: Emitter, type: Type, findClass: ClassFinder): Code {
  const region = out.temporary(out.call(allocateRegion, out.constant(type)));
  return newLive(out, { type, findClass }, region, `${region}.positionOf(${region}.start)`);
}

/** The struct outlasts the call, and C may have pointed its fields into the other arguments. */
function holdTargets(live: LiveObject): void {
  const holdings = live[REGION]().holdings as Holdings;
  holdWhatCWrote(live[TYPE], holdings, live[POSITION]());
  holdings.forEachTarget(keep);
}

/** A pointer that C stored may lead into an argument or into the room, just as a result may. */
function loadStored(out: Emitter, target: Target, type: Type, place: Place): Code {
  const returning = { ...target, signature: { ...target.signature, result: type }, free: undefined };
  return finishResult(out, returning, loadValue(out, rawSignature(returning).result, place), "held");
}

/** The room lies behind the frame. It is read before the call's level ends, since C may point into a copied string. */
function compileOutCall(target: Target, count: number, findClass: ClassFinder): UserFunction {
  checkCount(target, count);
  requireShim(`${target.site}: out() is used`);
  const signature = rawSignature(target);
  const layout = layOutFrame(signature, planCall(target.site, signature), false);
  const names = argumentNames(target);
  let { size, align } = layout;
  const rooms = signature.parameters.slice(count).map((parameter, index) => {
    const type = (parameter as PointerType).target();
    const name = names[count + index];
    if (isRecord(type)) return { name, type };
    const offset = alignUp(size, Math.max(type.align, 8));
    size = offset + alignUp(type.size, 8);
    align = Math.max(align, type.align);
    return { name, type, offset };
  });

  const out = new Emitter(names);
  out.scope = out.constant(callScope());
  out.inLevel(threadArena(), { size, align, holds: true }, ({ place, address }) => {
    // EIGHTBYTE_CHECK moves each room to pages of its own.
    const copiesBack: Code[] = [];
    for (const { name, type, offset } of rooms) {
      if (offset === undefined) {
        out.line(`${name} = ${allocate(out, type, findClass)};`);
      } else {
        for (let at = 0; at < type.size; at += 8) out.line(place.plus(offset + at).set("Float64", "0"));
        const room = `${address} + ${offset}`;
        const site = argumentSite(out, target, names.indexOf(name)).code;
        const given = settings().checks
          ? out.temporary(`${out.scope}.keep(${room}, ${type.size}, ${type.align}, ${site})`)
          : room;
        if (given !== room) copiesBack.push(`${out.call(copyMemory, room, given, type.size)};`);
        out.line(`${name} = ${out.call(bigIntFromNumber, given)};`);
      }
    }
    const constructed = storeCall(out, target, layout, place, address);
    emitInvoke(out, target, { place, address });
    checkAlert(out, []);
    for (const line of copiesBack) out.line(line);
    for (const { name, type } of rooms)
      if (isRecord(type) && type.hasPointers) out.line(`${out.call(holdTargets, name)};`);
    const result = out.temporary(constructed ?? finishResult(out, target, loadResult(out, layout, place), "held"));
    const values = rooms.map(({ name, type, offset }) =>
      offset === undefined ? name : out.temporary(loadStored(out, target, type, place.plus(offset))),
    );
    out.line(`return [${signature.result.kind === "void" ? values : [result, ...values]}];`);
  });
  return out.compile();
}

export function outFunction(target: Target, findClass: ClassFinder): UserFunction {
  const byCount: UserFunction[] = [];
  return function out(...values: unknown[]): unknown {
    byCount[values.length] ??= compileOutCall(target, values.length, findClass);
    return byCount[values.length](...values);
  };
}
