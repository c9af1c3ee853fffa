/* --declare. Clang reads each declaration after the headers, under a name of ours. */
import { Failure } from "./failure.ts";
import { CursorKind } from "./libclang.ts";
import type { Survey } from "./survey.ts";
import { isIdentifier, partnersIn, tokensOf } from "./tokens.ts";

export interface Declaration {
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

export function parseDeclarations(texts: readonly string[]): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  for (const [index, text] of texts.entries()) {
    const tokens = tokensOf(text.replace(/\/\*.*?\*\/|;\s*$/gs, " "));
    const partners = partnersIn(tokens);
    const at = partners ? nameIn(tokens, partners) : -1;
    if (at < 1 || tokens.some((token) => "{;#\\=/".includes(token)))
      throw declareFailure(text, "it must be one prototype, such as 'int twice(int x)'");
    if (declarations.has(tokens[at])) throw declareFailure(text, `${tokens[at]} is declared twice`);
    const standIn = `eightbyte_declared_${index}`;
    const line = `${tokens.with(at, standIn).join(" ").replace(". . .", "...")};\n`;
    declarations.set(tokens[at], { text: text.trim().replace(/\s+/g, " ").replace(/ ?;$/, ""), standIn, line });
  }
  return declarations;
}

/** Other types are the user's word against the header's, but another number of them is a mistake. */
export function checkDeclarations(declarations: ReadonlyMap<string, Declaration>, survey: Survey): void {
  const names = survey.chosenOf(CursorKind.function, CursorKind.macro);
  for (const [name, { text, standIn }] of declarations) {
    if (!names.has(name)) throw declareFailure(text, `no function or macro that is bound is named ${name}`);
    const [given, own, macro] = [survey.prototype(standIn), survey.prototype(name), survey.macro(name)];
    const count = own?.isVague ? undefined : (own ?? macro)?.parameters?.length;
    if (count === undefined) continue;
    const { isVariadic } = own ?? (macro as { isVariadic: boolean });
    if (
      given &&
      (isVariadic ? given.parameters.length >= count : given.parameters.length === count && !given.isVariadic)
    )
      continue;
    throw declareFailure(
      text,
      `${name} has ${count} parameter${count === 1 ? "" : "s"}${isVariadic ? " before its ..." : ""}`,
    );
  }
}
