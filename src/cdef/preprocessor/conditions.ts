// #if and its kin: which lines count.

import { evaluate } from "../constants/expressions.ts";
import { type Constant, checked, faulty, fits, INTMAX, truth } from "../constants/integers.ts";
import { integerLiteral, isRealLiteral } from "../constants/literals.ts";
import { createParser } from "../grammar/grammar.ts";
import { quoted, Refusal } from "../refusal.ts";
import type { Namespace } from "../scope/namespace.ts";
import type { Token } from "../tokens/lexer.ts";
import { TokenStream } from "../tokens/token-stream.ts";
import { standardConstant } from "../vocabulary/standard.ts";
import { mayBePredefined } from "../vocabulary/target.ts";
import { Expander, listSource } from "./expander.ts";
import type { Macros } from "./macros.ts";

interface Group {
  readonly start: Token;
  isActive: boolean;
  /** No later branch can be taken. */
  isDecided: boolean;
  hasElse: boolean;
}

/** Headers with few macros besides the limits that are known here. */
const FAMILIAR_HEADER = /^<(stdarg|stdbool|stddef|stdint|stdlib|inttypes)\.h>$/;

export class Conditions {
  readonly #macros: Macros;
  readonly #namespace: Namespace;
  readonly #groups: Group[] = [];
  #hasInclude = false;
  #unreadHeader: string | undefined;

  constructor(macros: Macros, namespace: Namespace) {
    this.#macros = macros;
    this.#namespace = namespace;
  }

  get isActive(): boolean {
    return this.#groups.at(-1)?.isActive ?? true;
  }

  noteInclude(header: string): void {
    this.#hasInclude = true;
    if (!FAMILIAR_HEADER.test(header)) this.#unreadHeader ??= header;
  }

  /** Returns false if the directive is not a conditional one. */
  obey(hash: Token, directive: string, rest: readonly Token[]): boolean {
    if (!/^((el)?if(n?def)?|else|endif)$/.test(directive)) return false;
    if (directive.startsWith("if")) {
      this.#groups.push({ start: hash, isActive: false, isDecided: !this.isActive, hasElse: false });
    }
    const group = this.#groups.at(-1);
    if (!group) throw new Refusal(hash, `this #${directive} has no #if`);
    if (directive === "endif") {
      this.#groups.pop();
      return true;
    }
    if (group.hasElse) throw new Refusal(hash, `#${directive} cannot follow #else`);
    group.hasElse = directive === "else";
    group.isActive = !group.isDecided && (group.hasElse || this.#holds(hash, directive, rest));
    group.isDecided ||= group.isActive;
    return true;
  }

  checkClosed(): void {
    const group = this.#groups.at(-1);
    if (group) throw new Refusal(group.start, "this conditional has no #endif");
  }

  #holds(hash: Token, directive: string, rest: readonly Token[]): boolean {
    if (directive.endsWith("def")) {
      return (checked(this.#definedness(hash, rest[0])).value === 0n) === directive.endsWith("ndef");
    }
    const expander = new Expander(this.#macros, listSource(rest));
    const tokens: Token[] = [];
    for (let token = expander.next(); token; token = expander.next()) {
      const value = this.#operand(token, expander);
      tokens.push(value ? { ...token, kind: "value", value } : token);
    }
    const parser = createParser(this.#namespace, TokenStream.over(tokens, hash), { isCondition: true });
    return evaluate(parser).value !== 0n;
  }

  #operand(token: Token, expander: Expander): Constant | undefined {
    if (token.kind === "number") return this.#number(token);
    if (token.kind !== "word") return undefined;
    if (token.text === "defined") {
      const isWrapped = expander.peek()?.text === "(" && expander.nextUnexpanded();
      const result = this.#definedness(token, expander.nextUnexpanded());
      if (isWrapped && expander.nextUnexpanded()?.text !== ")") throw new Refusal(token, '"defined" needs its ")"');
      return result;
    }
    if (expander.peek()?.text !== "(") return this.#valueOfName(token);
    // As in `defined(__has_include) && __has_include(<x.h>)`, this is an error only if it is evaluated.
    let depth = 0;
    do {
      const text = expander.nextUnexpanded()?.text;
      depth = text === undefined ? 0 : depth + Number(text === "(") - Number(text === ")");
    } while (depth > 0);
    return faulty(token, `${quoted(token.text)} is not a known macro`, INTMAX);
  }

  #number(token: Token): Constant {
    if (isRealLiteral(token)) throw new Refusal(token, `a condition takes only integers, got ${quoted(token.text)}`);
    const { value } = integerLiteral(this.#namespace.model, token);
    return { value, kind: { size: INTMAX.size, signed: !/u/i.test(token.text) && fits(value, INTMAX) } };
  }

  #definedness(where: Token, name: Token | undefined): Constant {
    if (name?.kind !== "word") throw new Refusal(name ?? where, "expected the name of a macro");
    if (this.#macros.get(name.text)) return truth(true);
    if (this.#macros.removed.has(name.text)) return truth(false);
    if (mayBePredefined(this.#namespace.target, name.text))
      return this.#unknown(name, "may be predefined on this machine");
    return truth(this.#hasInclude && standardConstant(this.#namespace.model, name.text) !== undefined);
  }

  /** C takes a name that is no macro as 0, which would be a guess if a header might have defined it. */
  #valueOfName(name: Token): Constant {
    if (this.#macros.removed.has(name.text)) return truth(false);
    const constant = standardConstant(this.#namespace.model, name.text);
    if (constant) return constant;
    const isCompilers = name.text.startsWith("_") && !/ENDIAN|BYTE_ORDER|GLIBC/.test(name.text);
    if (this.#unreadHeader && !isCompilers)
      return this.#unknown(name, `may come from ${this.#unreadHeader}, which is not read`);
    return truth(false, this.#definedness(name, name).fault);
  }

  #unknown(name: Token, reason: string): Constant {
    return faulty(name, `${quoted(name.text)} ${reason}. #define or #undef it first`, INTMAX);
  }
}
