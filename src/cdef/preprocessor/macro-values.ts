// The values of #defines. Each is remembered, so that a chain such as `#define B (A + 1)` takes linear time.

import { type Evaluated, evaluate, standsAlone, startsOperand } from "../grammar/expressions.ts";
import { createParser } from "../grammar/grammar.ts";
import { stringLiteral } from "../grammar/literals.ts";
import { orRefusal, Refusal, UnknownName } from "../refusal.ts";
import type { Namespace } from "../scope/namespace.ts";
import type { Token } from "../tokens/lexer.ts";
import { TokenStream } from "../tokens/token-stream.ts";
import { Expander, listSource, type Shortcut } from "./expander.ts";
import { isSelfNaming, type Macro, type Macros } from "./macros.ts";

/** A macro that expands to nothing has no outcome. */
type Outcome = Evaluated | string | Refusal | undefined;

export class MacroValues {
  readonly #macros: Macros;
  readonly #namespace: Namespace;
  readonly #outcomes = new Map<Macro, Outcome>();
  /** For a macro that expands to one name. */
  readonly #names = new Map<Macro, string>();
  /** Macros whose outcome is the same wherever they are used, since no circle passes through them. */
  readonly #stable = new Set<Macro>();
  #edition = 0;
  #isFinal = false;

  constructor(macros: Macros, namespace: Namespace) {
    this.#macros = macros;
    this.#namespace = namespace;
  }

  readonly shortcut: Shortcut = (macro, before, after) => {
    if (!before || !startsOperand(before) || !this.#macros.own.has(macro.name.text)) return undefined;
    this.#settle(macro);
    const value = this.#reuse(macro, before, after);
    return value instanceof Refusal ? undefined : value;
  };

  /** For the end of the source, so that a macro may use names that come after it. */
  all(): (readonly [Token, Outcome])[] {
    this.#macros.edition++;
    this.#isFinal = true;
    return [...this.#macros.own.values()]
      .filter((macro) => !isSelfNaming(macro))
      .map((macro) => {
        if (macro.parameters) return [macro.name, new Refusal(macro.name, "it is a function-like macro")];
        this.#settle(macro);
        return [macro.name, this.#outcomes.get(macro)];
      });
  }

  /** The one name that an object-like macro expands to, as in `#define open open64`. It is for after `all`. */
  nameBehind(macro: Macro): string | undefined {
    return this.#names.get(macro);
  }

  readonly #reuse: Shortcut = (macro, before, after) => {
    const known = this.#stable.has(macro) ? this.#outcomes.get(macro) : undefined;
    if (known instanceof UnknownName)
      return !this.#names.has(macro) && (!before || startsOperand(before)) ? known : undefined;
    if (typeof known !== "object" || known instanceof Refusal) return undefined;
    return standsAlone(known, before, after) ? known : undefined;
  };

  /** An argument can end up between any two tokens, so it must be an operand that no operator can split. */
  readonly #reuseInArgument: Shortcut = (macro, before, after) => {
    const known = this.#reuse(macro, before, after);
    return known instanceof Refusal || (known as Evaluated | undefined)?.looseness === undefined ? known : undefined;
  };

  /** Evaluates the macros that `first` uses and then itself, with a list, since a chain may be of any length. */
  #settle(first: Macro): void {
    const macros = this.#macros;
    if (this.#edition !== macros.edition) {
      this.#edition = macros.edition;
      this.#outcomes.clear();
      this.#names.clear();
      this.#stable.clear();
    }
    const path: { macro: Macro; next: number }[] = [];
    const visit = (macro: Macro | undefined) => {
      if (!macro || this.#outcomes.has(macro)) return;
      this.#outcomes.set(macro, undefined);
      if (!this.#isFinal) macros.spend(macro.name, macro.body);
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
    const [word, extra] = withoutParentheses(macro.body);
    const other = word?.kind === "word" && !extra ? this.#macros.own.get(word.text) : undefined;
    const known = other && this.#outcomes.get(other);
    // Parentheses change nothing only around a string or a mistake.
    const isSame = macro.body.length === 1 || typeof known === "string" || known instanceof Refusal;
    if (other && isSame && this.#stable.has(other)) {
      const name = this.#names.get(other);
      if (name !== undefined) this.#names.set(macro, name);
      this.#stable.add(macro);
      return known;
    }
    const quick = this.#expand(macro, this.#reuseInArgument);
    const mayNeedText = quick instanceof Refusal && !(quick instanceof UnknownName);
    return mayNeedText ? this.#expand(macro, undefined) : quick;
  }

  #expand(macro: Macro, inArguments: Shortcut | undefined): Outcome {
    const macros = this.#macros;
    if (this.#isFinal) macros.reserveFor(macro);
    this.#stable.delete(macro);
    const expander = new Expander(macros, listSource([macro.name]), { shortcut: this.#reuse, inArguments });
    return orRefusal(() => {
      const tokens = expander.all();
      if (!expander.isCircular) this.#stable.add(macro);
      if (tokens.length === 0) return undefined;
      for (const { kind, text } of tokens) if (kind === "word") macros.watched.add(text);
      const inner = withoutParentheses(tokens);
      if (inner.length === 1 && inner[0].kind === "word") this.#names.set(macro, inner[0].text);
      if (inner.length > 0 && inner.every(({ kind }) => kind === "string"))
        return stringLiteral(this.#namespace.model, inner);
      const isMacro = (name: string) => macros.get(name) !== undefined;
      return evaluate(createParser(this.#namespace, TokenStream.over(tokens, macro.name), { isMacro }));
    });
  }
}

export function withoutParentheses(tokens: readonly Token[]): readonly Token[] {
  let count = 0;
  while (tokens[count]?.text === "(" && tokens.at(-1 - count)?.text === ")") count++;
  return tokens.slice(count, tokens.length - count);
}
