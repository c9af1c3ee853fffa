/* The top level: typedefs, prototypes, globals and `extern "C"`. */
import { type Declarator, parseDeclarator, unexpectedAfterDeclarator } from "./declarators.ts";
import { parseConstant, parseStaticAssert } from "./expressions.ts";
import { convert } from "./integers.ts";
import type { Token } from "./lexer.ts";
import { needsBindgen, quoted, Refusal } from "./refusal.ts";
import type { Parser } from "./scope.ts";
import { parseSpecifiers, type Specifiers } from "./specifiers.ts";
import { keyword } from "./words.ts";

/** Up to the end of the source, or of a block. */
export function parseDeclarationList(parser: Parser): void {
  const { tokens } = parser;
  while (!tokens.isDone && !tokens.is("}")) {
    if (tokens.accept(";")) continue;
    if (keyword(tokens.peek()) === "decoration") tokens.next();
    else if (tokens.is("extern") && tokens.peek(1).kind === "string") parseLinkage(parser);
    else parseDeclaration(parser);
  }
}

function parseLinkage(parser: Parser): void {
  const { tokens } = parser;
  tokens.next();
  const language = tokens.next();
  if (language.text !== '"C"')
    throw new Refusal(language, `only extern "C" is supported, got ${quoted(language.text)}`);
  if (!tokens.is("{")) return;
  tokens.nested(() => {
    tokens.next();
    parseDeclarationList(parser);
    tokens.expect("}");
  });
}

function parseDeclaration(parser: Parser): void {
  const { tokens } = parser;
  const isAtEnd = () => tokens.is(";") || tokens.isDone;
  if (keyword(tokens.peek()) === "_Static_assert") {
    parseStaticAssert(parser);
  } else {
    const specifiers = parseSpecifiers(parser, true);
    if (!isAtEnd() || specifiers.base.shape.kind !== "tag" || specifiers.storage === "typedef") {
      do declare(parser, specifiers, parseDeclarator(parser, specifiers, "named"));
      while (tokens.accept(","));
    }
  }
  if (!isAtEnd()) throw unexpectedAfterDeclarator(parser, '";"');
}

function declare(parser: Parser, { storage }: Specifiers, declarator: Declarator): void {
  const { tokens, scope } = parser;
  const { declared, attributes, label } = declarator;
  const name = declarator.name as Token;
  if (storage === "typedef") {
    if (attributes.alignas) throw new Refusal(name, "a typedef cannot have _Alignas");
    scope.declare("typedefs", { name, declared: { ...declared, align: attributes.typeAlign ?? declared.align } });
  } else if (tokens.is("{")) {
    throw needsBindgen(tokens.peek(), `${quoted(name.text)} has a body, and only declarations can be read`);
  } else if (tokens.is("=")) {
    declareConstant(parser, name, declarator);
  } else if (storage === "static") {
    throw needsBindgen(name, `${quoted(name.text)} is static, so no library exports it`);
  } else {
    scope.declare("symbols", { name, declared, label });
  }
}

/** `static const int N = 3;` */
function declareConstant(parser: Parser, name: Token, { declared }: Declarator): void {
  const equals = parser.tokens.next();
  const type = parser.scope.values.of(name, declared);
  if (!declared.isConst || type.kind !== "integer") {
    throw needsBindgen(equals, `${quoted(name.text)} is not a const integer, so it cannot be given a value`);
  }
  parser.scope.addConstant(name, convert(parseConstant(parser), type));
}
