// Macros that give a name another meaning, as `#define open open64` does. A program that uses the name gets the macro.

import { parseTypeName } from "../grammar/declarators.ts";
import { createParser } from "../grammar/grammar.ts";
import { needsBindgen, orRefusal, quoted, Refusal } from "../refusal.ts";
import type { Namespace } from "../scope/namespace.ts";
import type { Declared } from "../scope/shapes.ts";
import type { DeclaredSymbol } from "../scope/value-types.ts";
import type { Token } from "../tokens/lexer.ts";
import { TokenStream } from "../tokens/token-stream.ts";
import { Expander, listSource } from "./expander.ts";
import { type MacroValues, withoutParentheses } from "./macro-values.ts";
import { isSelfNaming, type Macro, type Macros } from "./macros.ts";

type Symbols = Map<string, DeclaredSymbol | Refusal>;

/** The function that a function-like macro hands its parameters to, unchanged and in order. */
function forwardedTo(macros: Macros, macro: Macro): string | undefined {
  const count = macro.parameters?.size ?? 0;
  const token = (text: string): Token => ({ kind: "punctuation", text, at: macro.name.at });
  const marks = Array.from({ length: count }, (_, index) => `@${index}`);
  const call = [macro.name, ...["(", ...marks.flatMap((mark) => [",", mark]).slice(1), ")"].map(token)];
  macros.reserveFor(macro);
  const expanded = orRefusal(() => new Expander(macros, listSource(call)).all());
  if (expanded instanceof Refusal) return undefined;
  const [callee, ...rest] = withoutParentheses(expanded).map(({ text }) => text);
  const list = /^\((.*)\)$/.exec(rest.join(""))?.[1].replace(/(?<=^|,)\((@\d+)\)(?=,|$)/g, "$1");
  return list === marks.join() ? callee : undefined;
}

export function renameSymbols(symbols: Symbols, macros: Macros, values: MacroValues): void {
  const declared = new Map(symbols);
  for (const [name, macro] of macros.own) {
    const hides = declared.has(name);
    if (macro.parameters ? !hides : isSelfNaming(macro)) continue;
    const behind = macro.parameters ? forwardedTo(macros, macro) : values.nameBehind(macro);
    const target = behind === undefined ? undefined : declared.get(behind);
    if (behind === name) continue;
    if (target instanceof Refusal || !target) {
      // C promises that a function-like macro does what the function of its name does.
      if (macro.parameters || !(hides || target)) continue;
      symbols.set(name, target ?? needsBindgen(macro.name, `${quoted(name)} is a macro here, and names no symbol`));
    } else if (!macro.parameters || "parameters" in target) {
      // Whether a library must have the symbol is up to the target's own entry.
      symbols.set(name, { ...target, name: target.name ?? behind, ...(!hides && { optional: true }) });
    }
  }
}

/** What a type's name, such as `T` or `struct s`, means after the last line, if a macro hides it. */
export function renamedType(
  namespace: Namespace,
  macros: Macros,
  name: string,
  keyword?: string,
): Declared | undefined {
  const macro = macros.own.get(name);
  if (!macro || macro.parameters) return undefined;
  macros.reserveFor(macro);
  const words = keyword ? [{ ...macro.name, text: keyword }, macro.name] : [macro.name];
  const tokens = TokenStream.over(new Expander(macros, listSource(words)).all(), macro.name);
  const declared = parseTypeName(createParser(namespace, tokens));
  if (!tokens.isDone) throw tokens.expected("the end of a type");
  return declared;
}
