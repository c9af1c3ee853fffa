/* The few lines starting with # that need no preprocessor. */
import type { Constant } from "./integers.ts";
import type { Lexer, Token } from "./lexer.ts";
import { type Located, needsBindgen, quoted, Refusal } from "./refusal.ts";

export interface Macro {
  readonly name: Token;
  readonly body: readonly Token[];
  /** Set when its evaluation starts. */
  isVisited?: boolean;
  constant?: Constant;
}

const HARMLESS_PRAGMA =
  /^(once|region|endregion|mark|warning|comment|message|(GCC|clang) (diagnostic|visibility|system_header))\b/;
/** Windows has headers whose only job is `#pragma pack`. */
const PACKING_HEADER = /^<(pshpack\d+|pshpck16|poppack|packon|packoff)\.h>$/i;
const PACKINGS = ["1", "2", "4", "8", "16"];

function spelling(tokens: readonly Token[], separator = " "): string {
  return tokens.map(({ text }) => text).join(separator);
}

/** Passes on the tokens of declarations, and acts on the directives between them. */
export class Directives {
  readonly macros: Map<string, Macro> = new Map();
  firstInclude: Located | undefined;
  readonly #lexer: Lexer;
  #pack: number | undefined;
  readonly #pushed: { label: string | undefined; pack: number | undefined }[] = [];

  constructor(lexer: Lexer) {
    this.#lexer = lexer;
  }

  next(): Token {
    for (;;) {
      const token = this.#lexer.next();
      if (token.text === "#" && token.startsLine) {
        this.#obey(token);
      } else if (token.kind !== "word" || this.macros.get(token.text)?.body.length !== 0) {
        token.pack = this.#pack;
        return token;
      }
    }
  }

  #obey(hash: Token): void {
    const name = this.#lexer.nextOnLine();
    // A number starts one of the line markers in a preprocessor's output.
    if (name === undefined || name.kind === "number" || name.text === "line") this.#lexer.line();
    else if (name.text === "define") this.#define(hash, this.#lexer.line());
    else if (name.text === "include") this.#include(hash, spelling(this.#lexer.line(), ""));
    else if (name.text === "pragma") this.#pragma(hash, this.#lexer.line());
    else throw needsBindgen(hash, `${quoted(`#${name.text}`)} needs a preprocessor`);
  }

  #define(hash: Token, [name, ...body]: Token[]): void {
    if (name?.kind !== "word") throw new Refusal(name ?? hash, "#define needs a name");
    if (body[0]?.text === "(" && body[0].at === name.at + name.text.length) {
      throw needsBindgen(name, `the function-like macro ${quoted(name.text)} needs a preprocessor`);
    }
    // Headers write `#define A A` so that #ifdef can see an enumerator.
    if (body.length === 1 && body[0].text === name.text) return;
    const earlier = this.macros.get(name.text);
    if (!earlier) this.macros.set(name.text, { name, body });
    else if (earlier.body.length !== body.length || earlier.body.some(({ text }, index) => text !== body[index].text)) {
      throw new Refusal(name, `${quoted(name.text)} is already defined as something else`);
    }
  }

  #include(hash: Token, header: string): void {
    if (!/^<[^>]+>$/.test(header) || PACKING_HEADER.test(header)) {
      throw needsBindgen(hash, "this #include needs a preprocessor");
    }
    this.firstInclude ??= hash;
  }

  #pragma(hash: Token, tokens: Token[]): void {
    if (tokens[0]?.text === "pack") this.#packPragma(hash, tokens.slice(1));
    else if (!HARMLESS_PRAGMA.test(spelling(tokens))) {
      throw needsBindgen(hash, `${quoted(`#pragma ${spelling(tokens)}`)} is unknown and could change a layout`);
    }
  }

  #packPragma(hash: Token, tokens: Token[]): void {
    const macro = tokens.find(({ text }) => this.macros.has(text));
    if (macro) throw new Refusal(macro, "compilers disagree about macros in #pragma pack, so write the number");
    const form = spelling(tokens, "");
    const match = /^\((?:(push|pop)(?:,([A-Za-z_]\w*))?(?:,(\w+))?|(\w*))\)$/.exec(form);
    const [, action, label, afterAction, alone] = match ?? [];
    const value = afterAction ?? alone;
    if (!match || (value && (action === "pop" || !PACKINGS.includes(value)))) {
      throw new Refusal(hash, "#pragma pack takes (), (n), (push), (push, n) or (pop), where n is 1, 2, 4, 8 or 16");
    }
    // Without its value, a macro such as _CRT_PACKING would pass for a label.
    if (action === "push" && label && !value) throw needsBindgen(hash, `${quoted(label)} is not a number`);
    if (action === "pop") {
      this.#pop(hash, label);
      return;
    }
    if (action) this.#pushed.push({ label, pack: this.#pack });
    if (value || !action) this.#pack = value ? Number(value) : undefined;
  }

  #pop(hash: Token, label: string | undefined): void {
    for (;;) {
      const top = this.#pushed.pop();
      if (!top) throw new Refusal(hash, "this #pragma pack(pop) has no matching push");
      this.#pack = top.pack;
      if (label === undefined || top.label === label) return;
    }
  }
}
