// The part of a declaration before its declarators: `extern const unsigned long`, or a whole struct.

import { needsBindgen, quoted, Refusal } from "../refusal.ts";
import type { Declared } from "../scope/shapes.ts";
import type { Token } from "../tokens/lexer.ts";
import { isName, type Keyword, keyword } from "../vocabulary/words.ts";
import { arithmeticType } from "./arithmetic-types.ts";
import { type Attributes, parseAlignas, parseAttributes, startsAttribute } from "./attributes.ts";
import type { Parser } from "./context.ts";

export interface Specifiers {
  readonly start: Token;
  readonly base: Declared;
  readonly storage: string | undefined;
  /** These belong to each thing declared, not to the base type. */
  readonly attributes: Attributes;
  /** The base type is a struct or union defined here without a tag. */
  readonly isUntagged: boolean;
}

const FLOAT_WORDS = ["float", "double", "long"];

/** `complex`, `noreturn` and `CONST` are macros that manuals use, and also fine names for a field or a type. */
function standardMacro({ tokens, namespace }: Parser, words: readonly string[], hasType: boolean): Keyword | undefined {
  const { text } = tokens.peek();
  if (!["complex", "noreturn", "CONST"].includes(text) || namespace.typedefs.has(text)) return undefined;
  if (text === "CONST") return !hasType || tokens.is("*", 1) ? "const" : undefined;
  if (text === "noreturn") return hasType ? undefined : "qualifier";
  const isAfterFloat = words.some((word) => word === "float" || word === "double") && !tokens.is(";", 1);
  return isAfterFloat || FLOAT_WORDS.includes(tokens.peek(1).text) ? "_Complex" : undefined;
}

function unknownType({ tokens }: Parser): Refusal {
  const token = tokens.peek();
  if (!isName(token)) return tokens.expected("a type");
  const advice = tokens.is("*", 1)
    ? `If it is only pointed to, declare it with ${quoted(`typedef struct ${token.text} ${token.text};`)}`
    : "Declare it first, or #define it if it is a macro";
  return needsBindgen(token, `${quoted(token.text)} is not a known type. ${advice}`);
}

export function parseSpecifiers(parser: Parser, allowsStorage = false): Specifiers {
  const { tokens, namespace } = parser;
  const start = tokens.peek();
  const attributes: Attributes = {};
  const words: string[] = [];
  let named: Declared | undefined;
  let storage: string | undefined;
  let isConst = false;
  let isUntagged = false;
  for (;;) {
    const token = tokens.peek();
    const hasType = named !== undefined || words.length > 0;
    const word = keyword(token) ?? standardMacro(parser, words, hasType);
    if (startsAttribute(parser)) {
      parseAttributes(parser, attributes);
    } else if (word === "_Alignas") {
      parseAlignas(parser, attributes);
    } else if (word === "const" || word === "qualifier") {
      isConst ||= word === "const";
      tokens.next();
    } else if (word === "storage") {
      if (storage || !allowsStorage) throw new Refusal(token, `"${token.text}" cannot be used here`);
      storage = tokens.next().text;
    } else if (word === "arithmetic" || word === "signed" || word === "unsigned" || word === "_Complex") {
      if (named && word !== "_Complex") throw missingSemicolon(token);
      if (words.push(word === "arithmetic" ? token.text : word) > 5) break;
      tokens.next();
    } else if (word === "tag") {
      if (hasType) throw missingSemicolon(token);
      ({ declared: named, isUntagged } = parser.parseTagged(storage === "typedef"));
    } else if (word === "typeof" && !hasType) {
      tokens.next();
      named = tokens.parenthesized(() => parser.parseTypeName());
    } else {
      const takesName = !hasType || (!named && words.join() === "_Complex" && token.text.startsWith("_Float"));
      const found = takesName && isName(token) ? namespace.findType(token.text) : undefined;
      if (!found) break;
      named = found;
      tokens.next();
    }
  }
  const base = words.length > 0 ? arithmeticType(namespace, start, words, named) : named;
  if (!base) throw unknownType(parser);
  return { start, base: isConst ? { ...base, isConst } : base, storage, attributes, isUntagged };
}

function missingSemicolon(token: Token): Refusal {
  return new Refusal(token, `"${token.text}" starts a second type. Is a ";" missing before it?`);
}
