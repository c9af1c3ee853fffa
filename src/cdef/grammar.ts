/* Closes the grammar's loops: an expression may hold a type name, and a specifier a whole struct. */
import { parseTypeName } from "./declarators.ts";
import type { Namespace } from "./namespace.ts";
import type { Parser } from "./parser.ts";
import { parseTagged } from "./tags.ts";
import type { TokenStream } from "./token-stream.ts";

export function createParser(namespace: Namespace, tokens: TokenStream, { isCondition = false } = {}): Parser {
  return {
    namespace,
    tokens,
    isCondition,
    parseTypeName() {
      return parseTypeName(this);
    },
    parseTagged(isTypedef) {
      return parseTagged(this, isTypedef);
    },
  };
}
