// --free: which string results are the caller's to free, and with what.

import { CursorKind } from "../clang/clang.ts";
import { Failure } from "../failure.ts";
import { type CType, type LibrarySymbol, withoutAliases } from "../model/model.ts";
import { Patterns } from "../survey/selection.ts";
import type { Survey } from "../survey/survey.ts";
import type { TargetLibrary } from "./target-library.ts";

interface Rule {
  readonly text: string;
  readonly pattern: Patterns;
  readonly free: string;
  /** Undefined if only C can call it, as with a macro or a variable. */
  readonly symbol: string | undefined;
  isUsed: boolean;
}

function stringTypeFor(given: CType): CType | undefined {
  const type = withoutAliases(given);
  if (type.kind === "scalar") return type.name === "cstring" || type.name === "wstring" ? type : undefined;
  const target = type.kind === "pointer" ? withoutAliases(type.target) : undefined;
  if (target?.kind !== "scalar" || !/char$|^wchar_t$/.test(target.name)) return undefined;
  return { kind: "scalar", name: target.name === "wchar_t" ? "wstring" : "cstring" };
}

function parseRule(text: string, survey: Survey, library: TargetLibrary): Rule {
  const fail = (problem: string): Failure => new Failure(`--free ${JSON.stringify(text)}: ${problem}`);
  const [, pattern, free] = /^(.+)=([A-Za-z_]\w*)$/.exec(text) ?? [];
  if (!free) throw fail("it must be PATTERN=FUNCTION");
  const [cursor, macro] = [survey.symbol(free), survey.macro(free)];
  const name = cursor ? survey.unit.linkName(cursor) : free;
  const isFunction = cursor ? cursor.kind === CursorKind.function && survey.unit.isExternal(cursor) : !macro;
  const isExported = isFunction && (!library.lacks(name) || library.isElsewhere(name));
  if (!isExported && isFunction && !macro) throw fail(`neither the library nor libc has ${free}`);
  const count = (survey.prototype(free) ?? macro)?.parameters?.length ?? (cursor ? 0 : 1);
  if (count !== 1) throw fail(`${free} must be a function of one pointer`);
  return {
    text,
    pattern: new Patterns("--free", [pattern]),
    free,
    symbol: isExported ? name : undefined,
    isUsed: false,
  };
}

export class Frees {
  readonly #rules: Rule[];

  constructor(texts: readonly string[], survey: Survey, library: TargetLibrary) {
    this.#rules = texts.map((text) => parseRule(text, survey, library));
  }

  /** The last rule that matches wins. */
  ruleFor(name: string): Rule | undefined {
    return this.#rules.findLast(({ pattern }) => pattern.matches(name));
  }

  /** Makes a function's result a string that `free` frees, if it is text. */
  apply(symbol: LibrarySymbol, free: string | undefined): LibrarySymbol {
    const type = withoutAliases(symbol.type);
    if (!free || !symbol.isFunction || type.kind !== "function") return symbol;
    const result = stringTypeFor(type.result);
    if (!result) return symbol;
    for (const rule of this.#rules) rule.isUsed ||= rule.pattern.matches(symbol.name);
    return { ...symbol, free, type: { ...type, result } };
  }

  /** A rule must be used on some target. Each has the same rules. */
  static checkUsed(all: readonly Frees[]): void {
    const unused = all[0].#rules.find((_, index) => all.every((frees) => !frees.#rules[index].isUsed));
    if (unused) throw new Failure(`--free ${JSON.stringify(unused.text)} matches no function that gives a string`);
  }
}
