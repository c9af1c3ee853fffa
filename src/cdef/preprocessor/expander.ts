// Macro expansion. Open expansions are kept in a list, so a chain of macros may be of any length.

import { checkDepth, quoted, Refusal } from "../refusal.ts";
import type { Token } from "../tokens/lexer.ts";
import { isSelfNaming, type Macro, type Macros } from "./macros.ts";
import { substitute } from "./substitution.ts";

interface TokenSource {
  peek(): Token | undefined;
  next(): Token | undefined;
}

/** Gives an object-like macro's value, if between these two tokens that means the same as its text. */
export type Shortcut = (macro: Macro, before: Token | undefined, after: Token | undefined) => Token["value"];

interface Expansion {
  readonly macro: Macro;
  readonly tokens: readonly Token[];
  readonly after: Token | undefined;
  index: number;
}

interface Options {
  readonly shortcut?: Shortcut;
  /** For the arguments of macros. What it gives cannot be pasted or made a string, which is a `Refusal`. */
  readonly inArguments?: Shortcut;
  /** The macros that are being expanded around this text. */
  readonly open?: Set<Macro>;
  readonly depth?: number;
}

export function listSource(tokens: readonly Token[]): TokenSource {
  let index = 0;
  return { peek: () => tokens[index], next: () => tokens[index++] };
}

export class Expander {
  /** A macro was met within itself, so the result depends on where the expansion began. */
  isCircular = false;
  readonly #macros: Macros;
  readonly #source: TokenSource;
  readonly #shortcut: Shortcut | undefined;
  readonly #inArguments: Shortcut | undefined;
  readonly #open: Set<Macro>;
  readonly #depth: number;
  readonly #expansions: Expansion[] = [];
  #previous: Token | undefined;

  constructor(
    macros: Macros,
    source: TokenSource,
    { shortcut, inArguments, open = new Set(), depth = 0 }: Options = {},
  ) {
    this.#macros = macros;
    this.#source = source;
    this.#shortcut = shortcut;
    this.#inArguments = inArguments;
    this.#open = open;
    this.#depth = depth;
  }

  next(): Token | undefined {
    this.#previous = this.#expandNext();
    return this.#previous;
  }

  all(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  nextUnexpanded(): Token | undefined {
    let top = this.#expansions.at(-1);
    for (; top && top.index === top.tokens.length; top = this.#expansions.at(-1)) {
      this.#open.delete(top.macro);
      this.#expansions.pop();
    }
    const token = top ? top.tokens[top.index++] : this.#source.next();
    const macro = token && this.#open.size > 0 ? this.#macroOf(token) : undefined;
    if (!token || !macro || !this.#open.has(macro)) return token;
    this.isCircular ||= !isSelfNaming(macro);
    return { ...token, isSpent: true };
  }

  peek(): Token | undefined {
    const top = this.#expansions.at(-1);
    return top ? (top.tokens[top.index] ?? top.after) : this.#source.peek();
  }

  #macroOf({ kind, text, isSpent }: Token): Macro | undefined {
    return kind === "word" && !isSpent ? this.#macros.get(text) : undefined;
  }

  #expandNext(): Token | undefined {
    // An expansion has the spacing of the name that it replaces.
    let isSpaced: boolean | undefined;
    for (;;) {
      const token = this.nextUnexpanded();
      if (!token) return undefined;
      const macro = this.#macroOf(token);
      if (!macro || (macro.parameters && this.peek()?.text !== "(")) {
        return isSpaced === undefined ? token : { ...token, isSpaced };
      }
      const value = macro.parameters ? undefined : this.#shortcut?.(macro, this.#previous, this.peek());
      if (value) return { ...token, kind: "value", value };
      const isEmpty = this.#begin(macro, token).length === 0;
      isSpaced = (isSpaced ?? token.isSpaced) || (isEmpty ? undefined : false);
    }
  }

  #begin(macro: Macro, name: Token): readonly Token[] {
    const given = macro.parameters ? this.#readArguments(macro, macro.parameters.size, name) : [];
    const expand = (argument: readonly Token[]) => {
      const depth = checkDepth(name, this.#depth + 1);
      const inArguments = this.#inArguments;
      const inner = new Expander(this.#macros, listSource(argument), {
        shortcut: inArguments,
        inArguments,
        open: this.#open,
        depth,
      });
      const tokens = inner.all();
      this.isCircular ||= inner.isCircular;
      return tokens;
    };
    const tokens = substitute(this.#macros, macro, { name, given, expand });
    this.#expansions.push({ macro, tokens, after: this.peek(), index: 0 });
    this.#open.add(macro);
    return tokens;
  }

  #readArguments({ isVariadic }: Macro, count: number, name: Token): Token[][] {
    const given: Token[][] = [[]];
    this.nextUnexpanded();
    for (let depth = 0; ;) {
      const token = this.nextUnexpanded();
      if (!token) throw new Refusal(name, `the arguments of the macro ${quoted(name.text)} need a ")"`);
      if (token.text === "(") depth++;
      if (token.text === ")" && depth-- === 0) break;
      if (token.text === "," && depth === 0 && !(isVariadic && given.length === count)) given.push([]);
      else given[given.length - 1].push(token);
    }
    for (const argument of given) this.#macros.spend(name, argument);
    const least = isVariadic ? count - 1 : count;
    if (least === 0 && given.length === 1 && given[0].length === 0) return [];
    if (given.length >= least && given.length <= count) return given;
    const wanted = `${isVariadic ? "at least " : ""}${least} argument${least === 1 ? "" : "s"}`;
    throw new Refusal(name, `the macro ${quoted(name.text)} takes ${wanted}, got ${given.length}`);
  }
}
