// #if and its kin: which lines count.

import { type Constant, checked, faulty, fits, INTMAX, truth } from "../constants/integers.ts";
import { evaluate } from "../grammar/expressions.ts";
import { createParser } from "../grammar/grammar.ts";
import { integerLiteral, isRealLiteral } from "../grammar/literals.ts";
import { quoted, Refusal } from "../refusal.ts";
import type { Namespace } from "../scope/namespace.ts";
import type { Token } from "../tokens/lexer.ts";
import { TokenStream } from "../tokens/token-stream.ts";
import { attributeVersion } from "../vocabulary/attribute-names.ts";
import { definesLimit, FAMILIAR_HEADER, lengthsOf, macrosOf, STANDARD_HEADER } from "../vocabulary/headers.ts";
import { isPlainSystemName, mayBePredefined } from "../vocabulary/predefined.ts";
import { standardConstant } from "../vocabulary/standard.ts";
import { Expander, listSource } from "./expander.ts";
import type { Macros } from "./macros.ts";

interface Group {
  readonly start: Token;
  isActive: boolean;
  /** No later branch can be taken. */
  isDecided: boolean;
  hasElse: boolean;
}

/** What gcc lets a condition ask. Each counts as a macro to `#ifdef`. */
const QUESTION = /^__has_(attribute|c_attribute|cpp_attribute|builtin|include|include_next)$/;

export class Conditions {
  readonly #macros: Macros;
  readonly #namespace: Namespace;
  readonly #groups: Group[] = [];
  /** The familiar headers that were included, and the first of the others. */
  readonly #headers = new Set<string>();
  readonly #headerMacros = new Set<string>();
  readonly #lengths = new Map<string, number>();
  /** The questions that `defined` has been applied to. */
  readonly #doubted = new Set<string>();
  #unreadHeader: string | undefined;

  constructor(macros: Macros, namespace: Namespace) {
    this.#macros = macros;
    this.#namespace = namespace;
  }

  get isActive(): boolean {
    return this.#groups.at(-1)?.isActive ?? true;
  }

  noteInclude(header: string): void {
    if (!FAMILIAR_HEADER.test(header)) this.#unreadHeader ??= header;
    this.#headers.add(FAMILIAR_HEADER.test(header) ? header : (this.#unreadHeader as string));
    for (const name of macrosOf(header)) this.#headerMacros.add(name);
    for (const [name, value] of lengthsOf(header, this.#namespace.target.platform)) this.#lengths.set(name, value);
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
    const words: string[] = [];
    const isHeader = token.text.startsWith("__has_include");
    let depth = 0;
    do {
      const text = (isHeader || !this.#isQuestion(token.text) ? expander.nextUnexpanded() : expander.next())?.text;
      depth = text === undefined ? 0 : depth + Number(text === "(") - Number(text === ")");
      words.push(text ?? "");
    } while (depth > 0);
    if (this.#isQuestion(token.text)) return this.#answer(token, words.slice(1, -1));
    // As in `defined(__has_feature) && __has_feature(x)`, this is an error only if it is evaluated.
    return faulty(token, `${quoted(token.text)} is not a known macro`, INTMAX);
  }

  #isQuestion(name: string): boolean {
    return QUESTION.test(name) && !this.#macros.removed.has(name);
  }

  #answer(question: Token, words: readonly string[]): Constant {
    if (question.text.endsWith("attribute")) {
      const names = words.filter((word) => word !== "::");
      if (names.length === 0) throw new Refusal(question, `${quoted(question.text)} needs a name`);
      const version = attributeVersion(this.#namespace.target, names, question.text === "__has_c_attribute");
      return { value: BigInt(version), kind: INTMAX };
    }
    if (STANDARD_HEADER.test(words.join(""))) return truth(true);
    // Text that has asked whether it may ask is written to work without the answer.
    if (this.#doubted.has(question.text)) return truth(false);
    return this.#unknown(question, `is not a known macro for ${quoted(words.join(""))}`);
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
    if (this.#lengths.has(name.text)) {
      // Only now, so that it is among the constants just where the text's own definition would have been.
      this.#macros.define({ name, body: [{ ...name, kind: "number", text: `${this.#lengths.get(name.text)}` }] });
      return truth(true);
    }
    if (QUESTION.test(name.text)) this.#doubted.add(name.text);
    if (QUESTION.test(name.text) || /^__(FILE|LINE|COUNTER|DATE|TIME|VERSION)__$/.test(name.text)) return truth(true);
    if (this.#headerMacros.has(name.text) || isPlainSystemName(this.#namespace.target, name.text)) return truth(true);
    if (mayBePredefined(this.#namespace.target, name.text))
      return this.#unknown(name, "may be predefined on this machine");
    const isLimit = /^[A-Z]/.test(name.text) && standardConstant(this.#namespace.model, name.text) !== undefined;
    return truth(isLimit && [...this.#headers].some((header) => definesLimit(header, name.text)));
  }

  /** C takes a name that is no macro as 0, which would be a guess if a header might have defined it. */
  #valueOfName(name: Token): Constant {
    if (this.#macros.removed.has(name.text)) return truth(false);
    const constant = standardConstant(this.#namespace.model, name.text);
    if (constant) return constant;
    if (isPlainSystemName(this.#namespace.target, name.text)) return truth(true);
    if (this.#headerMacros.has(name.text)) return truth(name.text.endsWith("_defined"));
    const isCompilers = name.text.startsWith("_") && !/ENDIAN|BYTE_ORDER|GLIBC/.test(name.text);
    if (this.#unreadHeader && !isCompilers)
      return this.#unknown(name, `may come from ${this.#unreadHeader}, which is not read`);
    return truth(false, this.#definedness(name, name).fault);
  }

  #unknown(name: Token, reason: string): Constant {
    return faulty(name, `${quoted(name.text)} ${reason}. #define or #undef it first`, INTMAX);
  }
}
