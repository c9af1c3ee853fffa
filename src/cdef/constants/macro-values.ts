// The values of #defines. Each is remembered, so that a chain such as `#define B (A + 1)` takes linear time.

import { createParser } from "../grammar/grammar.ts";
import { Expander, listSource, type Shortcut } from "../preprocessor/expander.ts";
import { isSelfNaming, type Macro, type Macros } from "../preprocessor/macros.ts";
import { OverLimit, Refusal } from "../refusal.ts";
import type { Namespace } from "../scope/namespace.ts";
import type { Token } from "../tokens/lexer.ts";
import { TokenStream } from "../tokens/token-stream.ts";
import { type Evaluated, evaluate, standsAlone, startsOperand } from "./expressions.ts";
import { stringLiteral } from "./literals.ts";
import type { Operand } from "./reals.ts";

/** A macro that expands to nothing has no outcome. */
type Outcome = Operand | string | Refusal | undefined;

export class MacroValues {
  readonly #macros: Macros;
  readonly #namespace: Namespace;
  readonly #outcomes = new Map<Macro, Outcome>();
  readonly #reusable = new Map<Macro, Evaluated>();
  #edition = 0;

  constructor(macros: Macros, namespace: Namespace) {
    this.#macros = macros;
    this.#namespace = namespace;
  }

  readonly shortcut: Shortcut = (macro, before, after) => {
    if (!before || !startsOperand(before) || !this.#macros.own.has(macro.name.text)) return undefined;
    this.#settle(macro);
    return this.#reuse(macro, before, after);
  };

  /** For the end of the source, so that a macro may use names that come after it. */
  all(): (readonly [Token, Outcome])[] {
    this.#macros.edition++;
    return [...this.#macros.own.values()]
      .filter((macro) => !isSelfNaming(macro))
      .map((macro) => {
        if (macro.parameters) return [macro.name, new Refusal(macro.name, "it is a function-like macro")];
        this.#settle(macro);
        return [macro.name, this.#outcomes.get(macro)];
      });
  }

  readonly #reuse: Shortcut = (macro, before, after) => {
    const known = this.#reusable.get(macro);
    return known && standsAlone(known, before, after) ? known : undefined;
  };

  /** Evaluates the macros that `first` uses and then itself, with a list, since a chain may be of any length. */
  #settle(first: Macro): void {
    const macros = this.#macros;
    if (this.#edition !== macros.edition) {
      this.#edition = macros.edition;
      this.#outcomes.clear();
      this.#reusable.clear();
    }
    const path: { macro: Macro; next: number }[] = [];
    const visit = (macro: Macro | undefined) => {
      if (!macro || this.#outcomes.has(macro)) return;
      this.#outcomes.set(macro, undefined);
      macros.spend(macro.name, macro.body);
      path.push({ macro, next: 0 });
    };
    visit(first);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const { macro } = step;
      const token = macro.body[step.next++];
      if (!token) {
        if (!macro.parameters) this.#outcomes.set(macro, this.#evaluate(macro));
        path.pop();
      } else if (token.kind === "word") {
        macros.watched.add(token.text);
        visit(macros.own.get(token.text));
      }
    }
  }

  #evaluate(macro: Macro): Outcome {
    const expander = new Expander(this.#macros, listSource([macro.name]), { shortcut: this.#reuse });
    try {
      const tokens = expander.all();
      if (tokens.length === 0) return undefined;
      for (const { kind, text } of tokens) if (kind === "word") this.#macros.watched.add(text);
      const strings = withoutParentheses(tokens);
      if (strings.length > 0 && strings.every(({ kind }) => kind === "string"))
        return stringLiteral(this.#namespace.model, strings);
      const value = evaluate(createParser(this.#namespace, TokenStream.over(tokens, macro.name)));
      if (!expander.isCircular) this.#reusable.set(macro, value);
      return value;
    } catch (error) {
      if (error instanceof Refusal && !(error instanceof OverLimit)) return error;
      throw error;
    }
  }
}

function withoutParentheses(tokens: readonly Token[]): readonly Token[] {
  let count = 0;
  while (tokens[count]?.text === "(" && tokens.at(-1 - count)?.text === ")") count++;
  return tokens.slice(count, tokens.length - count);
}
