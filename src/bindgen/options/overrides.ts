// --declare. Clang reads each declaration after the headers, under a name of ours.

import { CursorKind } from "../clang/clang.ts";
import { Failure } from "../failure.ts";
import type { SpelledFunction, Survey } from "../survey/survey.ts";
import { isIdentifier, partnersIn, tokensOf } from "../survey/tokens.ts";

/** The types that the user gives a function or a macro. */
export interface Override {
  readonly text: string;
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
    const open = tokens[index - 1] === "(" && tokens[index + 1] === ")" ? index + 2 : index + 1;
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
    overrides.set(tokens[at], { text: text.trim().replace(/\s+/g, " ").replace(/ ?;$/, ""), standIn, line });
  }
  return overrides;
}

function hasParameters(given: SpelledFunction | undefined, count: number, orMore: boolean): boolean {
  if (!given) return false;
  return orMore ? given.parameters.length >= count : given.parameters.length === count && !given.isVariadic;
}

/** Other types are the user's word against the header's, but another number of them is a mistake. */
export function checkOverrides(overrides: ReadonlyMap<string, Override>, survey: Survey): void {
  const names = survey.chosenOf(CursorKind.function, CursorKind.macro);
  for (const [name, { text, standIn }] of overrides) {
    if (!names.has(name)) throw declareFailure(text, `no function or macro that is bound is named ${name}`);
    const own = survey.prototype(name);
    const original = own ?? survey.macro(name);
    if (own?.isVague || !original?.parameters) continue;
    const count = original.parameters.length;
    if (hasParameters(survey.prototype(standIn), count, original.isVariadic)) continue;
    const dots = original.isVariadic ? " before its ..." : "";
    throw declareFailure(text, `${name} has ${count} parameter${count === 1 ? "" : "s"}${dots}`);
  }
}
