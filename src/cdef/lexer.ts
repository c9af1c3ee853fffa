/* Text to tokens. Each pattern repeats single characters only, so none backtracks or needs a stack. */
import { type Located, quoted, Refusal } from "./refusal.ts";

export interface Token extends Located {
  readonly kind: "word" | "number" | "string" | "character" | "punctuation" | "end";
  readonly text: string;
  readonly startsLine: boolean;
  /** The `#pragma pack` in force, noted here because the parser reads ahead. */
  pack?: number;
}

/** `\s` covers non-breaking spaces and byte-order marks. The others are the zero-width spaces of web pages. */
const SPACE = /[\s\u200b\u2060]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const LITERAL_START = /(?:u8|[LuU])?["']/y;
const WORD = /[\p{ID_Start}_$][\p{ID_Continue}$]{0,1024}/uy;
const DIGITS = /[\w.]*/y;
const PUNCTUATION = /\.\.\.|<<|>>|[<>=!]=|&&|\|\||::|\+\+|--|[-+*/%&|^~!<>=?:;,.#()[\]{}]/y;

/** A compiler may cut longer names short, and reading longer numbers takes more than linear time. */
const LONGEST_TOKEN = 1024;

export class Lexer {
  readonly #text: string;
  #at = 0;
  #startsLine = true;

  constructor(text: string) {
    this.#text = text;
  }

  next(): Token {
    this.#skipBlanks();
    const at = this.#at;
    const kind = this.#scan();
    const token = { kind, text: this.#text.slice(at, this.#at), at, startsLine: this.#startsLine, pack: undefined };
    this.#startsLine = false;
    if (kind !== "string" && token.text.length > LONGEST_TOKEN) {
      throw new Refusal(token, `a name or number has at most ${LONGEST_TOKEN} characters`);
    }
    return token;
  }

  /** The tokens up to the end of this line. */
  line(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.nextOnLine(); token; token = this.nextOnLine()) tokens.push(token);
    return tokens;
  }

  /** The next token, if it is on this line. */
  nextOnLine(): Token | undefined {
    this.#skipBlanks();
    return this.#startsLine || this.#at === this.#text.length ? undefined : this.next();
  }

  #take(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    if (!pattern.test(this.#text)) return false;
    this.#at = pattern.lastIndex;
    return true;
  }

  #skipBlanks(): void {
    const text = this.#text;
    for (;;) {
      let at = this.#at;
      this.#take(SPACE);
      for (; at < this.#at; at++) this.#startsLine ||= text[at] === "\n" || text[at] === "\r";
      if (text.startsWith("//", at)) {
        this.#take(REST_OF_LINE);
      } else if (text.startsWith("/*", at)) {
        const end = text.indexOf("*/", at + 2);
        if (end < 0) throw new Refusal({ at }, "this comment never ends");
        this.#at = end + 2;
      } else {
        return;
      }
    }
  }

  #scan(): Token["kind"] {
    const at = this.#at;
    if (at === this.#text.length) return "end";
    if (isDigit(this.#text[at])) return this.#scanNumber();
    if (this.#take(PUNCTUATION)) return "punctuation";
    if (this.#take(LITERAL_START)) return this.#scanLiteral(at);
    if (this.#take(WORD)) return "word";
    throw strayCharacter(at, this.#text.codePointAt(at) as number);
  }

  #scanNumber(): "number" {
    // C23 separates digits with apostrophes.
    while (this.#take(DIGITS) && this.#text[this.#at] === "'") this.#at++;
    return "number";
  }

  #scanLiteral(at: number): "string" | "character" {
    const text = this.#text;
    const quote = text[this.#at - 1];
    while (text[this.#at] !== quote) {
      const character = text[this.#at];
      if (character === undefined || character === "\n" || character === "\r") {
        throw new Refusal({ at }, `the closing ${quote} is missing`);
      }
      this.#at += character === "\\" ? 2 : 1;
    }
    this.#at++;
    return quote === '"' ? "string" : "character";
  }
}

function isDigit(character: string): boolean {
  return character >= "0" && character <= "9";
}

function strayCharacter(at: number, code: number): Refusal {
  const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  const hint = code === 0 || code === 0xfffd ? ". Was a file read in the wrong encoding?" : "";
  return new Refusal({ at }, `the character ${quoted(String.fromCodePoint(code))} (${name}) is not C${hint}`);
}
