// A call's arguments as a flat list of scalars. A small outer function opens the structs. Engines inline it and so never
// make the argument objects, and once it has run, no getter of a struct can start another call.
import type { CheckedSignature, Field, FloatType, Type } from "../../abi/types.ts";
import { passedType } from "../../cpu/all.ts";
import { property } from "../../marshal/codecs/fields.ts";
import { checkFloat } from "../../marshal/codecs/floats.ts";
import { type Code, Emitter, quote, type Site } from "../../marshal/emitter.ts";
import { isPlainObject } from "../../marshal/live-object.ts";
import type { UserFunction } from "../../marshal/scope.ts";
import { once } from "../../system/once.ts";
import { argumentNames, argumentSite, labelOf, startCall } from "../argument-checks.ts";
import type { Target } from "../target.ts";
import { isSimple, MOST_SCALARS } from "./simple-calls.ts";

/** An argument that is a scalar, or one of the scalars in a struct. */
export interface Operand {
  readonly type: Type;
  /** Differs from `type` where C promotes. */
  readonly passed: Type;
  readonly name: Code;
  readonly parameter: number;
  /** The fields that lead to it. */
  readonly path: readonly string[];
  readonly offset: number;
}

const isOrdinary = ({ anonymous, bits }: Field): boolean => !anonymous && !bits;

function open(operand: Operand): (Operand | undefined)[] {
  const { type, name, path, offset } = operand;
  if (isSimple(type)) return [offset % type.size === 0 ? operand : undefined];
  if (type.kind !== "struct" || type.isRaw || type.nonTrivial || type.weight > 2 * MOST_SCALARS) return [undefined];
  if (type.fields.length === 0 || !type.fields.every(isOrdinary)) return [undefined];
  return type.fields.flatMap((field, index) =>
    open({
      ...operand,
      type: field.type,
      passed: field.type,
      name: `${name}_${index}`,
      path: [...path, field.name],
      offset: offset + field.offset,
    }),
  );
}

/** Undefined unless every argument is a simple scalar, or a struct of aligned ones. */
export function operandsOf(signature: CheckedSignature): Operand[] | undefined {
  const operands = signature.parameters.flatMap((type, parameter) =>
    open({ type, passed: passedType(signature, parameter), name: `a${parameter}`, parameter, path: [], offset: 0 }),
  );
  return operands.length <= MOST_SCALARS && operands.every((operand) => operand !== undefined) ? operands : undefined;
}

export const isMember = ({ path }: Operand): boolean => path.length > 0;

export function operandSite(out: Emitter, target: Target, { parameter, path }: Operand): Site {
  return path.reduce((site, name) => site.field(name), argumentSite(out, target, parameter));
}

/** A promoted float is still rounded as a float. */
export function checkPassedFloat(out: Emitter, { type, passed, name }: Operand, site: Site): Code {
  checkFloat(out, type as FloatType, name, site);
  return type === passed ? name : `Math.fround(${name})`;
}

/** Starts a function that takes the operands. */
export function startScalarCall(target: Target, operands: readonly Operand[]): Emitter {
  return operands.some(isMember)
    ? new Emitter(
        operands.map(({ name }) => name),
        labelOf(target),
      )
    : startCall(target);
}

/** A value as far as it has been read, so that no getter runs twice. */
function soFar(type: Type, name: Code, levels: number): Code {
  if (levels === 0 || type.kind !== "struct") return name;
  const entries = type.fields.map(
    (field, at) => `[${quote(field.name)}]: ${soFar(field.type, `${name}_${at}`, levels - 1)}`,
  );
  return `{ ${entries} }`;
}

/**
 * The function that users call, given one that takes the operands.
 * A call with a live object for a struct, or with a mistake, is left to the function that `compileGeneral` makes.
 */
export function takingStructs(
  target: Target,
  operands: readonly Operand[],
  call: UserFunction,
  compileGeneral: () => UserFunction,
): UserFunction {
  if (!operands.some(isMember)) return call;
  const names = argumentNames(target);
  const out = new Emitter(names);
  const general = once(compileGeneral);
  const { parameters } = target.signature;
  let values = parameters.map((type, index) => ({ type, name: names[index] }));
  out.line(`plain: if (arguments.length === ${names.length}) {`);
  for (let depth = 0; values.some(({ type }) => type.kind === "struct"); depth++) {
    const structs = values.flatMap(({ type, name }) => (type.kind === "struct" ? { name, fields: type.fields } : []));
    const read = parameters.map((type, index) => soFar(type, names[index], depth));
    const otherwise = depth === 0 ? "break plain" : `return ${out.call(general)}(${read})`;
    out.line(`if (!(${structs.map(({ name }) => isPlainObject(out, name)).join(" && ")})) ${otherwise};`);
    values = structs.flatMap(({ name, fields }) =>
      fields.map((field, index) => {
        out.line(`const ${name}_${index} = ${property(name, field.name)};`);
        return { type: field.type, name: `${name}_${index}` };
      }),
    );
  }
  out.line(`return ${out.call(call, ...operands.map(({ name }) => name))};`);
  out.line(`} return ${out.call(general)}.apply(undefined, arguments);`);
  return out.compile();
}
