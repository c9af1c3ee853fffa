// Generates a checked call through the runtime's own FFI.
import { CSTRING } from "../../abi/scalars.ts";
import type { IntegerType, Type } from "../../abi/types.ts";
import type { NativeFunction, NativeType } from "../../backends/backend.ts";
import { backend } from "../../backends/select.ts";
import {
  arrivesSigned,
  checked64,
  checkInt32,
  extend,
  fromSmall,
  isSmall,
  numberFromWord,
} from "../../marshal/codecs/integers.ts";
import { checkedAddress } from "../../marshal/codecs/pointers.ts";
import type { Code, Emitter, Site } from "../../marshal/emitter.ts";
import type { UserFunction } from "../../marshal/scope.ts";
import { withoutSentinel } from "../../marshal/sentinels.ts";
import { stringAt } from "../../marshal/text.ts";
import { hostCpu } from "../../system/host.ts";
import { openCallbacks } from "../../system/shared.ts";
import { checkOpen } from "../argument-checks.ts";
import type { Target } from "../target.ts";
import type { Linker } from "./links.ts";
import { checkPassedFloat, type Operand, operandSite, startScalarCall } from "./operands.ts";
import { addressOfOperand, isFittingView, pointersAmong, withCopies } from "./pointer-operands.ts";
import { rawSignature, returnResult } from "./results.ts";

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
  return type.kind === "integer" && arrivesSigned(type) ? "i64" : "u64";
}

function convertResult(out: Emitter, type: Type, raw: Code): Code {
  switch (type.kind) {
    case "void":
      return "undefined";
    case "bool":
      return `(${raw} & 255) !== 0`;
    case "integer":
      if (type.size < 8) return fromSmall(type, extend(raw, type.size * 8, type.signed));
      return type.asNumber ? out.call(numberFromWord, raw) : raw;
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
    `${isSmall(type, value)} ? ${out.call(backend.wordFromNumber, value)} : ${out.call(backend.wordFromBigInt, big)}`,
  );
}

function convertOperand(out: Emitter, operand: Operand, site: Site, viewBit: number): Code {
  const { type, name: value } = operand;
  if (type.kind === "float") return checkPassedFloat(out, operand, site);
  if (type.kind === "integer" && type.size === 8) return convertWord(out, type, value, site);
  if (type.kind === "integer" || type.kind === "bool") return checkInt32(out, type, value, site);
  const plain = withoutSentinel(out, type, value);
  const fromBigInt = out.call(backend.wordFromBigInt, checkedAddress(out, plain, site));
  const fromOther = out.call(backend.wordFromNumber, addressOfOperand(out, operand, site));
  const address = `typeof ${plain} === "bigint" ? ${fromBigInt} : ${fromOther}`;
  if (type.kind !== "pointer" || !backend.passesViews) return out.temporary(address);

  // A typed array goes to the runtime as it is, which is faster than asking for its address.
  const converted = out.temporary(value);
  const { longestViewThatMoves } = backend;
  const stays = longestViewThatMoves > 0 ? ` && (${value}.length > ${longestViewThatMoves} || ${value}.buffer)` : "";
  out.line(`if (${isFittingView(type, value)}${stays}) views |= ${viewBit};`);
  out.line(`else ${converted} = ${address};`);
  return converted;
}

/** The function takes the operands, each of which the runtime passes as an argument. While a callback is open, it leaves them to `instead`. */
export function compileNativeCall(
  target: Target,
  operands: readonly Operand[],
  linker: Linker,
  instead?: () => UserFunction,
): UserFunction {
  const { result } = rawSignature(target);
  const takesViews = backend.passesViews && operands.some(({ type }) => type.kind === "pointer");
  /** One link for each set of parameters that has been given typed arrays. */
  const links: NativeFunction[] = [];

  function link(views: number): NativeFunction {
    const parameters = operands.map(({ passed }, index) => (views & (1 << index) ? "view" : parameterType(passed)));
    links[views] = linker.link({ parameters, result: resultType(result) });
    return links[views];
  }

  const out = startScalarCall(target, operands);
  if (instead) {
    const other: { call: UserFunction } = {
      call: (...values) => Object.assign(other, { call: instead() }).call(...values),
    };
    out.line(
      `if (${out.constant(openCallbacks)}[0] !== 0) return ${out.constant(other)}.call(${operands.map(({ name }) => name)});`,
    );
  }
  withCopies(out, operands, () => {
    if (takesViews) out.line("let views = 0;");
    const values = operands.map((operand, index) =>
      convertOperand(out, operand, operandSite(out, target, operand), 1 << index),
    );
    values.push(...linker.trailing(out));
    checkOpen(out, target);
    const plain = out.call(link(0), ...values);
    const withViews = (): Code => `(${out.constant(links)}[views] ?? ${out.call(link, "views")})(${values})`;
    const raw = out.temporary(takesViews ? `views === 0 ? ${plain} : ${withViews()}` : plain);
    returnResult(out, target, () => convertResult(out, result, raw), pointersAmong(operands));
  });
  return out.compile();
}
