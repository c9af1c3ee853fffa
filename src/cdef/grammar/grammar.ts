// Makes a parser, and so closes the grammar's loops: an expression may hold a type name, and a specifier a whole struct.
//   top-level                     a list of declarations
//   specifiers, arithmetic-types  the start of one
//   tags, records, enums          `struct`, `union` and `enum`, and their bodies
//   declarators, attributes       what surrounds a name
//   expressions, literals         constants
//   context                       what every rule is given

import type { Namespace } from "../scope/namespace.ts";
import type { TokenStream } from "../tokens/token-stream.ts";
import type { Parser } from "./context.ts";
import { parseTypeName } from "./declarators.ts";
import { parseTagged } from "./tags.ts";

export function createParser(
  namespace: Namespace,
  tokens: TokenStream,
  { isCondition = false, isMacro = (_name: string): boolean => false } = {},
): Parser {
  return {
    namespace,
    tokens,
    isCondition,
    isMacro,
    parseTypeName() {
      return parseTypeName(this);
    },
    parseTagged(isTypedef) {
      return parseTagged(this, isTypedef);
    },
  };
}
