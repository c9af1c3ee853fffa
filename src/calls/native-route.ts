/* Generates a checked call through the runtime's own FFI. */
import { CSTRING } from "../abi/scalars.ts";
import { type IntegerType, isRecord, type Type } from "../abi/types.ts";
import type { NativeFunction, NativeType } from "../backends/backend.ts";
import { backend } from "../backends/select.ts";
import { passedType } from "../cpu/all.ts";
import { codecs } from "../marshal/codecs.ts";
import type { Code, Emitter, Site } from "../marshal/emitter.ts";
import { checkFloat } from "../marshal/floats.ts";
import { checked64, checkInt32, extend, isSmallUnsigned } from "../marshal/integers.ts";
import { POSITION } from "../marshal/live.ts";
import { type AddressType, checkedAddress, leastByteLength, resolveAddress } from "../marshal/pointers.ts";
import { type UserFunction, unownedScope } from "../marshal/scope.ts";
import { stringAt } from "../marshal/text.ts";
import { REGION, TYPE } from "../memory/addressable.ts";
import { threadArena } from "../memory/arena.ts";
import { hostCpu } from "../system/host.ts";
import { callScope } from "./call-scope.ts";
import {
  argumentNames,
  argumentSite,
  checkAlert,
  checkOpen,
  pointerArguments,
  refuseAmbiguous,
  startCall,
} from "./guards.ts";
import type { Linker } from "./links.ts";
import { finishResult, mayBeCopied, rawSignature } from "./results.ts";
import type { Target } from "./target.ts";

function parameterType(type: Type): NativeType {
  if (type.kind === "float") return type.bits === 32 ? "f32" : "f64";
  if (type.size === 8) return "word";
  // We extend small integers ourselves, unless the CPU's rules for them are unknown.
  if (hostCpu || type.size === 4) return "i32";
  return `${type.kind === "integer" && type.signed ? "i" : "u"}${type.size === 1 ? 8 : 16}`;
}

function resultType(type: Type): NativeType {
  if (type.kind === "void") return "void";
  if (type.kind === "float") return parameterType(type);
  if (type === CSTRING) return "string";
  if (type.size < 8) return "i32";
  return type.kind === "integer" && type.signed ? "i64" : "u64";
}

function convertResult(out: Emitter, type: Type, raw: Code): Code {
  switch (type.kind) {
    case "void":
      return "undefined";
    case "bool":
      return `(${raw} & 255) !== 0`;
    case "integer": {
      if (type.size === 8) return raw;
      const small = extend(raw, type.size * 8, type.signed);
      return type.big ? `BigInt(${small})` : small;
    }
    case "string":
      return type === CSTRING ? out.call(backend.takeString, raw) : out.call(stringAt, `Number(${raw})`, type.unitSize);
    case "float":
      return raw;
    default:
      return `${raw} === 0n ? null : ${raw}`;
  }
}

function convertWord(out: Emitter, type: IntegerType, value: Code, site: Site): Code {
  const big = checked64(out, type, value, site);
  return out.temporary(
    `${isSmallUnsigned(value)} ? ${out.call(backend.wordFromNumber, value)} : ${out.call(backend.wordFromBigInt, big)}`,
  );
}

/** A live object of the very type, as most are, needs no search for what it is. */
function liveAddressOr(out: Emitter, type: AddressType, value: Code, otherwise: Code): Code {
  const target = type.kind === "pointer" ? type.target() : undefined;
  if (!target || !isRecord(target)) return otherwise;
  const region = `${value}[${out.constant(REGION)}]`;
  const isUsable = `${value}?.[${out.constant(TYPE)}] === ${out.constant(target)} && !${region}.lease.isOver && ${region}.buffer === undefined`;
  return `${isUsable} ? ${region}.base + ${value}[${out.constant(POSITION)}] : ${otherwise}`;
}

function convertAddress(out: Emitter, type: AddressType, value: Code, site: Site): Code {
  // An argument is kept alive by `checkAlert`, so only copies need a scope that holds them.
  const scope = out.constant(mayBeCopied(type) ? callScope() : unownedScope());
  const fromBigInt = out.call(backend.wordFromBigInt, checkedAddress(out, value, site));
  const resolved = resolveAddress(out, type, value, scope, site, codecs, true);
  const fromOther = out.call(backend.wordFromNumber, liveAddressOr(out, type, value, resolved));
  return `typeof ${value} === "bigint" ? ${fromBigInt} : ${fromOther}`;
}

function convertArgument(out: Emitter, type: Type, value: Code, site: Site, viewBit: number): Code {
  if (type.kind === "float") return checkFloat(out, type, value, site);
  if (type.kind === "integer" && type.size === 8) return convertWord(out, type, value, site);
  if (type.kind === "integer" || type.kind === "bool") return checkInt32(out, type, value, site);
  refuseAmbiguous(out, type, value, site);
  const address = convertAddress(out, type as AddressType, value, site);
  if (type.kind !== "pointer" || !backend.passesViews) return out.temporary(address);

  // A typed array goes to the runtime as it is, which is faster than asking for its address.
  const least = leastByteLength(type.target());
  const converted = out.temporary(value);
  const isLongEnough = `${value}.length > 0${least > 0 ? ` && ${value}.byteLength >= ${least}` : ""}`;
  const { longestViewThatMoves } = backend;
  const stays = longestViewThatMoves > 0 ? ` && (${value}.length > ${longestViewThatMoves} || ${value}.buffer)` : "";
  out.line(`if (ArrayBuffer.isView(${value}) && ${isLongEnough}${stays}) views |= ${viewBit};`);
  out.line(`else ${converted} = ${address};`);
  return converted;
}

export function compileNativeCall(target: Target, linker: Linker): UserFunction {
  const { parameters, result } = rawSignature(target);
  const passed = parameters.map((_, index) => passedType(target.signature, index));
  const names = argumentNames(target);
  const takesViews = backend.passesViews && parameters.some((type) => type.kind === "pointer");
  /** One link for each set of parameters that has been given typed arrays. */
  const links: NativeFunction[] = [];

  function link(views: number): NativeFunction {
    const types = passed.map((type, index) => (views & (1 << index) ? "view" : parameterType(type)));
    links[views] = linker.link({ parameters: types, result: resultType(result) });
    return links[views];
  }

  const out = startCall(target);
  function body(): void {
    if (takesViews) out.line("let views = 0;");
    const values = parameters.map((type, index) => {
      const value = convertArgument(out, type, names[index], argumentSite(out, target, index), 1 << index);
      return type === passed[index] ? value : `Math.fround(${value})`;
    });
    values.push(...linker.trailing(out));
    checkOpen(out, target);
    const plain = out.call(link(0), ...values);
    const withViews = (): Code => `(${out.constant(links)}[views] ?? ${out.call(link, "views")})(${values})`;
    const raw = out.temporary(takesViews ? `views === 0 ? ${plain} : ${withViews()}` : plain);
    checkAlert(out, pointerArguments(target));
    out.line(`return ${finishResult(out, target, convertResult(out, result, raw), pointerArguments(target))};`);
  }

  if (parameters.some(mayBeCopied)) out.inLevel(threadArena(), { size: 0, align: 16, holds: true }, body);
  else body();
  return out.compile();
}
