// Lines to the tokens of declarations: obeys directives, drops prose and expands macros. It reads no files.
//   conditions, pragmas, prose      which lines count, and what they set
//   macros, expander, substitution  the table of macros, their expansion, and one macro's body
//   macro-values, renamings         what the macros come to: constants, and other names for symbols and types

import { needsBindgen, quoted, Refusal } from "../refusal.ts";
import type { Namespace } from "../scope/namespace.ts";
import { Lexer, spelling, type Token } from "../tokens/lexer.ts";
import { Conditions } from "./conditions.ts";
import { Expander, type Shortcut } from "./expander.ts";
import { type Macros, parseDefinition } from "./macros.ts";
import { Pragmas } from "./pragmas.ts";
import { Prose } from "./prose.ts";

/** Windows has headers whose only job is `#pragma pack`. */
const PACKING_HEADER = /^<(pshpack\d+|pshpck16|poppack|packon|packoff)\.h>$/i;
const IGNORED_DIRECTIVES = ["line", "warning", "ident"];

export class Preprocessor {
  /** What to say if the source turns out to declare nothing. */
  complaint: Refusal | undefined;
  readonly #lexer: Lexer;
  readonly #end: Token;
  readonly #macros: Macros;
  readonly #namespace: Namespace;
  readonly #conditions: Conditions;
  readonly #expander: Expander;
  readonly #pragmas = new Pragmas();
  readonly #prose = new Prose();
  readonly #linesAhead: Token[][] = [];
  #line: readonly Token[] = [];
  #index = 0;
  #previous: Token | undefined;

  constructor(text: string, macros: Macros, namespace: Namespace, shortcut?: Shortcut) {
    this.#lexer = new Lexer(text);
    this.#end = { kind: "end", text: "", at: text.length };
    this.#macros = macros;
    this.#namespace = namespace;
    this.#conditions = new Conditions(macros, namespace);
    // Peeking obeys no directive, so one never acts on the tokens before it.
    const peek = () => this.#line[this.#index] ?? this.#lineAt(0)[0];
    this.#expander = new Expander(macros, { peek, next: () => this.#nextWritten() }, { shortcut });
  }

  next(): Token {
    const token = this.#expander.next() ?? this.#end;
    this.#previous = token;
    const { pack } = this.#pragmas;
    return pack === undefined ? token : { ...token, pack };
  }

  readonly #lineAt = (distance: number): readonly Token[] => {
    while (this.#linesAhead.length <= distance) this.#linesAhead.push(this.#lexer.line());
    return this.#linesAhead[distance];
  };

  #nextWritten(): Token | undefined {
    while (this.#index === this.#line.length) {
      const line = this.#lineAt(0);
      if (line.length === 0) {
        this.#conditions.checkClosed();
        return undefined;
      }
      if (line[0].text !== "#" && this.#conditions.isActive) {
        if (this.#skipProse(line[0])) continue;
        [this.#line, this.#index] = [line, 0];
      }
      this.#linesAhead.shift();
      if (line[0].text === "#") this.#obey(line);
    }
    return this.#line[this.#index++];
  }

  #skipProse(first: Token): boolean {
    const isFirst = this.#previous === undefined;
    if (!isFirst && this.#previous?.text !== ";") return false;
    const length = this.#prose.lengthAt(this.#lineAt, isFirst && !this.#macros.get(first.text));
    if (length > 0) this.complaint ??= new Refusal(first, "this is prose, and nothing is declared");
    this.#linesAhead.splice(0, length);
    return length > 0;
  }

  #obey([hash, name, ...rest]: readonly Token[]): void {
    if (!name || this.#conditions.obey(hash, name.text, rest) || !this.#conditions.isActive) return;
    // A number starts one of the line markers in a preprocessor's output.
    if (name.kind === "number" || IGNORED_DIRECTIVES.includes(name.text)) return;
    if (name.text === "define") this.#macros.define(parseDefinition(hash, rest));
    else if (name.text === "undef") this.#undefine(hash, rest[0]);
    else if (name.text === "include") this.#include(hash, rest.map(({ text }) => text).join(""));
    else if (name.text === "pragma") this.#pragmas.obey(hash, rest, this.#macros);
    else if (name.text === "error") throw new Refusal(hash, `#error ${quoted(spelling(rest))}`);
    else throw new Refusal(hash, `${quoted(`#${name.text}`)} is not a known directive`);
    this.#namespace.isUnicode = this.#macros.own.has("UNICODE");
  }

  #undefine(hash: Token, name: Token | undefined): void {
    if (name?.kind !== "word") throw new Refusal(name ?? hash, "#undef needs a name");
    this.#macros.undefine(name.text);
  }

  #include(hash: Token, header: string): void {
    if (!/^<[^>]+>$/.test(header) || PACKING_HEADER.test(header)) {
      throw needsBindgen(hash, "this #include matters, and no files are read. Paste its text in its place");
    }
    this.#conditions.noteInclude(header);
    this.complaint ??= needsBindgen(hash, "#include reads no file, and nothing else is declared");
  }
}
