// Text to tokens. Each pattern repeats single characters only, so none backtracks far or needs a stack.
//   source        comes before: the text's size, its continued lines and positions in it
//   token-stream  comes after: the parser's cursor
import type { Operand } from "../constants/reals.ts";
import { type Located, quoted, Refusal } from "../refusal.ts";

export interface Token extends Located {
  /** What is `invalid` is an error only if it reaches the parser, since prose and skipped lines may hold anything. */
  readonly kind: "word" | "number" | "string" | "character" | "punctuation" | "invalid" | "value" | "end";
  readonly text: string;
  readonly isSpaced?: boolean;
  /** It comes after a comment of three dots, which is how man pages leave out a type. */
  readonly followsOmission?: boolean;
  /** It named a macro within that macro's own expansion, and so is never expanded. */
  readonly isSpent?: boolean;
  /** What a token of the kind `value` stands for, or why the macro that it replaces has no value. */
  readonly value?: Operand | Refusal;
  /** The `#pragma pack` in force, noted here because the parser reads ahead. */
  readonly pack?: number;
}

/** `\s` covers non-breaking spaces and byte-order marks. The others are the zero-width spaces of web pages. */
const SPACE = /[^\S\r\n]+|[\u200b\u2060]+/y;
const LINE_BREAKS = /[\r\n]+/y;
const REST_OF_LINE = /[^\r\n]*/y;
const LITERAL_START = /(?:u8|[LuU])?["']/y;
const ASCII_WORD = /[A-Za-z_$][\w$]{0,1024}(?![\w$\x80-\uffff])/y;
/** Engines take milliseconds over Unicode's classes, even in a literal that is never used. */
const WORD = "[\\p{ID_Start}_$][\\p{ID_Continue}$]{0,1024}";
let word: RegExp | undefined;
const NUMBER_START = /\.?\d/y;
const DIGITS = /[\w.]*/y;
/** C23 separates digits with apostrophes. */
const DECIMAL_JOINT = /'(?=\w)|(?<=[eE])[-+]/y;
const HEX_JOINT = /'(?=\w)|(?<=[pP])[-+]/y;
const PUNCTUATION = /\.\.\.|<<=?|>>=?|&&|\|\||::|\+\+|--|->|##|[-+*/%&|^!<>=]=?|[~?:;,.#()[\]{}]/y;
const ANY_CHARACTER = /./suy;

/** A compiler may cut longer names short, and reading longer numbers takes more than linear time. */
const LONGEST_TOKEN = 1024;

export class Lexer {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** The tokens of the next line that has any. At the end of the text there are none. */
  line(): Token[] {
    const tokens: Token[] = [];
    for (;;) {
      const start = this.#at;
      const followsOmission = this.#skipBlanks();
      const at = this.#at;
      if (at === this.#text.length) return tokens;
      if (this.#take(LINE_BREAKS)) {
        if (tokens.length > 0) return tokens;
        continue;
      }
      const kind = this.#scan();
      if ((kind === "word" || kind === "number" || kind === "character") && this.#at - at > LONGEST_TOKEN) {
        throw new Refusal({ at }, `a name or number has at most ${LONGEST_TOKEN} characters`);
      }
      const isSpaced = at > start || tokens.length === 0;
      tokens.push({ kind, text: this.#text.slice(at, this.#at), at, isSpaced, followsOmission });
    }
  }

  #take(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    if (!pattern.test(this.#text)) return false;
    this.#at = pattern.lastIndex;
    return true;
  }

  /** Returns whether a comment of three dots was among them. */
  #skipBlanks(): boolean {
    const text = this.#text;
    let hasOmission = false;
    for (;;) {
      const at = this.#at;
      if (text.startsWith("//", at)) {
        this.#take(REST_OF_LINE);
      } else if (text.startsWith("/*", at)) {
        const end = text.indexOf("*/", at + 2);
        if (end < 0) throw new Refusal({ at }, "this comment never ends");
        hasOmission ||= text.slice(at + 2, end).trim() === "...";
        this.#at = end + 2;
      } else if (!this.#take(SPACE)) {
        return hasOmission;
      }
    }
  }

  #scan(): Token["kind"] {
    if (this.#take(NUMBER_START)) return this.#scanNumber();
    if (this.#take(PUNCTUATION)) return "punctuation";
    if (this.#take(LITERAL_START)) return this.#scanLiteral();
    if (this.#take(ASCII_WORD)) return "word";
    word ??= new RegExp(WORD, "uy");
    if (this.#take(word)) return "word";
    this.#take(ANY_CHARACTER);
    return "invalid";
  }

  #scanNumber(): "number" {
    const joint = /x/i.test(this.#text.charAt(this.#at)) ? HEX_JOINT : DECIMAL_JOINT;
    do this.#take(DIGITS);
    while (this.#take(joint));
    return "number";
  }

  #scanLiteral(): Token["kind"] {
    const text = this.#text;
    const quote = text[this.#at - 1];
    for (let isEscaped = false; isEscaped || text[this.#at] !== quote; this.#at++) {
      const character = text[this.#at];
      if (character === undefined || character === "\n" || character === "\r") return "invalid";
      isEscaped = !isEscaped && character === "\\";
    }
    this.#at++;
    return quote === '"' ? "string" : "character";
  }
}

/** The tokens as they were written, with one space wherever there was any. */
export function spelling(tokens: readonly Token[]): string {
  return tokens.map(({ text, isSpaced }, index) => (isSpaced && index > 0 ? ` ${text}` : text)).join("");
}

export function checkValid(token: Token): Token {
  if (token.kind !== "invalid") return token;
  const quote = /["']/.exec(token.text);
  if (quote) throw new Refusal(token, `the closing ${quote[0]} is missing`);
  const code = token.text.codePointAt(0) as number;
  const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  const hint = code === 0 || code === 0xfffd ? ". Was a file read in the wrong encoding?" : "";
  throw new Refusal(token, `the character ${quoted(token.text)} (${name}) is not C${hint}`);
}
