// What every rule of the grammar is given.

import type { Namespace } from "../scope/namespace.ts";
import type { Declared } from "../scope/shapes.ts";
import type { Token } from "../tokens/lexer.ts";
import type { TokenStream } from "../tokens/token-stream.ts";
import { type Keyword, keyword } from "../vocabulary/words.ts";

export interface Tagged {
  readonly declared: Declared;
  /** It is a struct or union defined here without a tag. */
  readonly isUntagged: boolean;
}

/** The last two methods are the two rules through which C's grammar loops. `grammar.ts` supplies them. */
export interface Parser {
  readonly tokens: TokenStream;
  readonly namespace: Namespace;
  /** It is reading the expression of an `#if`. */
  readonly isCondition: boolean;
  readonly isMacro: (name: string) => boolean;
  parseTypeName(): Declared;
  parseTagged(isTypedef: boolean): Tagged;
}

const NOT_OF_TYPES: readonly Keyword[] = ["asm", "sizeof", "_Alignof", "_Static_assert"];

export function startsType({ namespace }: Parser, token: Token): boolean {
  const word = keyword(token);
  if (word) return !NOT_OF_TYPES.includes(word);
  return token.kind === "word" && namespace.findType(token.text) !== undefined;
}
