// --declare. Clang reads each declaration after the headers, under a name of ours.

import { type ClangType, CursorKind, FUNCTION_KINDS, TypeKind } from "../clang/clang.ts";
import { Failure } from "../failure.ts";
import type { SpelledFunction, Survey } from "../survey/survey.ts";
import { isIdentifier, partnersIn, tokensOf } from "../survey/tokens.ts";

/** The types that the user gives a function, a macro or the typedef of a callback. */
export interface Override {
  readonly text: string;
  readonly isTypedef: boolean;
  /** What clang knows it as. */
  readonly standIn: string;
  /** One line of C. */
  readonly line: string;
}

export function declareFailure(text: string, problem: string): Failure {
  return new Failure(`--declare ${JSON.stringify(text)}: ${problem}`);
}

/** The name is the last word of a constant's declaration, or else the one before the parameters. */
function nameIn(tokens: readonly string[], partners: readonly number[]): number {
  const callable = tokens.findIndex((token, index) => {
    const isWrapped = tokens[index + 1] === ")" && (tokens[index - 1] === "(" || tokens.includes("typedef"));
    const open = index + (isWrapped ? 2 : 1);
    const isDeclarator = tokens[open + 1] === "*" || tokens[partners[open] + 1] === "(";
    return isIdentifier(token) && !/^__(attribute__|declspec)$/.test(token) && tokens[open] === "(" && !isDeclarator;
  });
  return callable >= 0 ? callable : tokens.findLastIndex(isIdentifier);
}

export function parseOverrides(texts: readonly string[]): Map<string, Override> {
  const overrides = new Map<string, Override>();
  for (const [index, text] of texts.entries()) {
    const tokens = tokensOf(text.replace(/\/\*.*?\*\/|;\s*$/gs, " "));
    const partners = partnersIn(tokens);
    const at = partners ? nameIn(tokens, partners) : -1;
    if (at < 1 || tokens.some((token) => "{;#\\=/".includes(token)))
      throw declareFailure(text, "it must be one prototype, such as 'int twice(int x)'");
    if (overrides.has(tokens[at])) throw declareFailure(text, `${tokens[at]} is declared twice`);
    const standIn = `eightbyte_declared_${index}`;
    const line = `${tokens.with(at, standIn).join(" ").replaceAll(". . .", "...")};\n`;
    const isTypedef = tokens.includes("typedef");
    overrides.set(tokens[at], { text: text.trim().replace(/\s+/g, " ").replace(/ ?;$/, ""), isTypedef, standIn, line });
  }
  return overrides;
}

function hasParameters(given: SpelledFunction | undefined, count: number, orMore: boolean): boolean {
  if (!given) return false;
  return orMore ? given.parameters.length >= count : given.parameters.length === count && !given.isVariadic;
}

/** The function type that a typedef is, or points to. */
function calledBy(survey: Survey, name: string): ClangType | undefined {
  const cursor = survey.all(CursorKind.typedef).get(name);
  if (!cursor) return undefined;
  const type = survey.unit.canonicalType(cursor);
  const called = type.kind === TypeKind.pointer ? survey.unit.clang.getPointeeType(type) : type;
  return FUNCTION_KINDS.includes(called.kind) ? called : undefined;
}

function countFailure(text: string, name: string, count: number, isVariadic: boolean): Failure {
  return declareFailure(
    text,
    `${name} has ${count} parameter${count === 1 ? "" : "s"}${isVariadic ? " before its ..." : ""}`,
  );
}

function checkTypedef(name: string, { text, standIn }: Override, survey: Survey): void {
  const { clang } = survey.unit;
  const [own, given] = [calledBy(survey, name), calledBy(survey, standIn)];
  if (own?.kind !== TypeKind.function)
    throw declareFailure(text, `no typedef of a function with a prototype is named ${name}`);
  const [count, dots] = [clang.getNumArgTypes(own), clang.isFunctionTypeVariadic(own)];
  if (!given || clang.getNumArgTypes(given) !== count || clang.isFunctionTypeVariadic(given) !== dots)
    throw countFailure(text, name, count, dots !== 0);
  if (clang.getFunctionTypeCallingConv(given) !== clang.getFunctionTypeCallingConv(own))
    throw declareFailure(text, `${name} has another calling convention`);
}

/** Whether the headers have what an override is about, which on some targets they may not. */
export function hasSubject(survey: Survey, name: string): boolean {
  return survey.all(CursorKind.typedef).has(name) || !!survey.symbol(name) || !!survey.macro(name);
}

/** Other types are the user's word against the header's, but another number of them is a mistake. */
export function checkOverrides(overrides: ReadonlyMap<string, Override>, survey: Survey): void {
  const names = survey.chosenOf(CursorKind.function, CursorKind.macro);
  for (const [name, override] of overrides) {
    const { text, standIn } = override;
    if (override.isTypedef) {
      checkTypedef(name, override, survey);
      continue;
    }
    if (!names.has(name)) throw declareFailure(text, `no function or macro that is bound is named ${name}`);
    const own = survey.prototype(name);
    const original = own ?? survey.macro(name);
    if (own?.isVague || !original?.parameters) continue;
    const count = original.parameters.length;
    if (hasParameters(survey.prototype(standIn), count, original.isVariadic)) continue;
    throw countFailure(text, name, count, original.isVariadic);
  }
}
