// Constants that are structs, unions or arrays. Clang evaluates them one scalar at a time.

import type { Parse } from "../clang/clang.ts";
import { type Aggregate, type CType, type Field, isAggregate, type Value, withoutAliases } from "../model/model.ts";
import { problemWith } from "../model/problems.ts";
import type { Evaluated } from "./evaluate.ts";
import { evaluateMacros } from "./expansion.ts";

const MOST_SCALARS = 4096;
const NOT_PLAIN = { reason: "it holds an address, or something else that libclang cannot evaluate" };

/** The value of a C expression. Undefined if it has none, or none yet. */
type Ask = (expression: string) => Value | undefined;

function allOf<T>(values: (T | undefined)[]): T[] | undefined {
  return values.includes(undefined) ? undefined : (values as T[]);
}

function textOf(ask: Ask, path: string, length: number): Value | undefined {
  const bytes = allOf(Array.from({ length }, (_, index) => ask(`(unsigned char)${path}[${index}]`)))?.map(Number);
  if (!bytes) return undefined;
  const end = bytes.findLastIndex(Boolean) + 1;
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(new Uint8Array(bytes.slice(0, end)));
  return /[\0\ufffd]/.test(text) ? undefined : text;
}

function entriesOf(ask: Ask, { kind, fields }: Aggregate, path: string): [string, Value][] | undefined {
  const hasValue = ({ name, type, width }: Field): boolean =>
    (name !== "" || width === undefined) && !(type.kind === "array" && type.length === undefined);
  const members = fields.filter(hasValue).map(({ name, type, width }): [string, Value][] | undefined => {
    const plain = withoutAliases(type);
    if (name === "") return entriesOf(ask, plain as Aggregate, path);
    const cast = width !== undefined && plain.kind === "scalar" ? `(${plain.name.replace("bool", "_Bool")})` : "";
    const value = valueAt(ask, plain, `${cast}${path}.${name}`);
    return value === undefined ? undefined : [[name, value]];
  });
  // Clang evaluates only the member that was initialised.
  return kind === "union" ? members.find(Boolean) : allOf(members)?.flat();
}

function valueAt(ask: Ask, given: CType, path: string): Value | undefined {
  const type = withoutAliases(given);
  if (isAggregate(type)) {
    const entries = entriesOf(ask, type, path);
    return entries && Object.fromEntries(entries);
  }
  if (type.kind === "chars") return textOf(ask, path, type.length);
  if (type.kind === "array")
    return allOf(
      Array.from({ length: type.length ?? 0 }, (_, index) => valueAt(ask, type.element, `${path}[${index}]`)),
    );
  const value = ask(path);
  if (value !== undefined || type.kind !== "scalar" || type.name !== "cstring") return value;
  const length = ask(`__builtin_strlen(${path})`);
  return length === undefined ? undefined : textOf(ask, path, Number(length));
}

function countScalars(given: CType): number {
  const type = withoutAliases(given);
  if (isAggregate(type)) return type.fields.reduce((count, field) => count + countScalars(field.type), 0);
  if (type.kind === "array") return (type.length ?? 0) * countScalars(type.element);
  return type.kind === "chars" ? type.length : 1;
}

export function isCompound(type: CType): boolean {
  return ["struct", "union", "array"].includes(withoutAliases(type).kind);
}

/** A string's length is known only after one round, so this asks until there is nothing new to ask. */
export function evaluateCompounds(
  parse: Parse,
  constants: readonly { type: CType; expression: string }[],
): Evaluated[] {
  const answers = new Map<string, Value | undefined>();
  for (;;) {
    const questions = new Set<string>();
    const ask: Ask = (expression) =>
      answers.has(expression) ? answers.get(expression) : void questions.add(expression);
    const results = constants.map(({ type, expression }): Evaluated => {
      const reason =
        countScalars(type) > MOST_SCALARS ? `a constant of over ${MOST_SCALARS} values` : problemWith(type);
      if (reason) return { reason };
      const value = valueAt(ask, type, `(${expression})`);
      return value === undefined ? NOT_PLAIN : { value };
    });
    if (questions.size === 0) return results;
    const found = evaluateMacros(parse, [...questions]);
    for (const [index, question] of [...questions].entries())
      answers.set(question, (found[index] as { value?: Value }).value);
  }
}
