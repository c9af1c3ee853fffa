// The parser's cursor over the tokens.
import { checkDepth, type Located, quoted, Refusal } from "../refusal.ts";
import { checkValid, type Token } from "./lexer.ts";

export const CLOSERS: ReadonlyMap<string, string> = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
]);

/** Reads tokens once, with a short look ahead and no way back. That keeps the parser's time linear. */
export class TokenStream {
  readonly #pull: () => Token;
  readonly #ahead: Token[] = [];
  #depth: number;

  constructor(pull: () => Token, depth = 0) {
    this.#pull = pull;
    this.#depth = depth;
  }

  /** A cursor over tokens that were put aside, as deep as `outer`. */
  static over(tokens: readonly Token[], start: Located, outer?: TokenStream): TokenStream {
    const end: Token = { kind: "end", text: "", at: (tokens.at(-1) ?? start).at };
    let index = 0;
    return new TokenStream(() => tokens[index++] ?? end, outer ? outer.#depth : 0);
  }

  peek(distance = 0): Token {
    while (this.#ahead.length <= distance) this.#ahead.push(checkValid(this.#pull()));
    return this.#ahead[distance];
  }

  next(): Token {
    return this.#ahead.shift() ?? checkValid(this.#pull());
  }

  is(text: string, distance = 0): boolean {
    return this.peek(distance).text === text;
  }

  get isDone(): boolean {
    return this.peek().kind === "end";
  }

  accept(text: string): boolean {
    const matches = this.is(text);
    if (matches) this.next();
    return matches;
  }

  expect(text: string): Token {
    if (!this.is(text)) throw this.expected(`"${text}"`);
    return this.next();
  }

  expected(what: string): Refusal {
    const token = this.peek();
    const found = `${token.kind === "value" ? "the macro " : ""}${quoted(token.text)}`;
    return new Refusal(token, `expected ${what}, got ${token.kind === "end" ? "nothing more" : found}`);
  }

  /** Every recursion of the parser goes through here, so none can overflow the stack. */
  nested<T>(parse: () => T): T {
    checkDepth(this.peek(), ++this.#depth);
    const result = parse();
    this.#depth--;
    return result;
  }

  parenthesized<T>(parse: () => T): T {
    return this.nested(() => {
      this.expect("(");
      const result = parse();
      this.expect(")");
      return result;
    });
  }

  /** Takes the bracket that comes next, its partner, and returns all that is between them. */
  bracketed(): Token[] {
    const closers: string[] = [];
    const tokens: Token[] = [];
    do {
      const token = this.peek();
      const closer = CLOSERS.get(token.text);
      if (closer) checkDepth(token, this.#depth + closers.push(closer));
      else if (token.text === closers.at(-1)) closers.pop();
      else if (this.isDone || ")]}".includes(token.text)) throw this.expected(`"${closers.at(-1)}"`);
      tokens.push(this.next());
    } while (closers.length > 0);
    return tokens.slice(1, -1);
  }

  /** Adjacent string literals as one, with their escapes as written. */
  strings(): string {
    if (this.peek().kind !== "string") throw this.expected("a string");
    let joined = "";
    while (this.peek().kind === "string") {
      const { text } = this.next();
      joined += text.slice(text.indexOf('"') + 1, -1);
    }
    return joined;
  }
}
