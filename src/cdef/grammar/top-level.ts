// The top level: typedefs, prototypes, globals and `extern "C"`.
import { opaqueType } from "../../abi/derived.ts";
import { checked } from "../constants/integers.ts";
import { needsBindgen, orRefusal, quoted, Refusal } from "../refusal.ts";
import type { Token } from "../tokens/lexer.ts";
import { CLOSERS, TokenStream } from "../tokens/token-stream.ts";
import { isName, keyword } from "../vocabulary/words.ts";
import { type Parser, startsType } from "./context.ts";
import { type Declarator, parseDeclarator, unexpectedAfterDeclarator } from "./declarators.ts";
import { castTo, evaluate, isTypeInParentheses, parseStaticAssert } from "./expressions.ts";
import { parseSpecifiers, type Specifiers } from "./specifiers.ts";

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
    const { narrowTextUses } = parser.namespace;
    const specifiers = parseOmittedType(parser) ?? parseSpecifiers(parser, true);
    const declaresOnlyTag = isAtEnd() && specifiers.base.shape.kind === "tag" && specifiers.storage !== "typedef";
    if (!declaresOnlyTag && !skipSystemCall(parser)) {
      do {
        const declarator = parseDeclarator(parser, specifiers, "named");
        if (skipInlineFunction(parser, specifiers, declarator)) return;
        if (parser.namespace.narrowTextUses > narrowTextUses) checkNotWide(declarator.name as Token);
        declare(parser, specifiers, declarator);
      } while (tokens.accept(","));
    }
  }
  if (!isAtEnd()) throw unexpectedAfterDeclarator(parser, '";"');
}

/** cffi's `typedef ... DIR;`, and the same in man pages with the dots in a comment. A name that is not known is opaque. */
function parseOmittedType({ tokens, namespace }: Parser): Specifiers | undefined {
  if (!tokens.is("typedef")) return undefined;
  const hasDots = tokens.is("...", 1);
  if (!hasDots && !(tokens.peek(1).followsOmission && isName(tokens.peek(1)) && tokens.is(";", 2))) return undefined;
  const start = tokens.next();
  if (hasDots) tokens.next();
  const name = tokens.peek(tokens.is("*") ? 1 : 0).text;
  const base = namespace.findType(tokens.peek().text) ?? namespace.shapes.basic(opaqueType(name));
  return { start, base, storage: "typedef", attributes: {}, isUntagged: false };
}

/** Man pages write `long syscall(SYS_name, ...)` for a call that the C library has no function for. */
function skipSystemCall(parser: Parser): boolean {
  const { tokens, namespace } = parser;
  const stars = tokens.is("*") ? 1 : 0;
  if (!tokens.is("syscall", stars) || !tokens.is("(", stars + 1)) return false;
  const number = tokens.peek(stars + 2);
  if (!number.text.startsWith("SYS_") || startsType(parser, number)) return false;
  tokens.accept("*");
  const start = tokens.next();
  tokens.bracketed();
  const name = number.text.slice("SYS_".length);
  namespace.skipped.set(
    name,
    new Refusal(start, `the C library has no function for ${quoted(name)}. Use eightbyte's syscall()`),
  );
  return true;
}

function skipInlineFunction({ tokens, namespace }: Parser, { storage }: Specifiers, declarator: Declarator): boolean {
  const { declared, attributes } = declarator;
  if (declared.shape.kind !== "function" || storage === "typedef") return false;
  const isStatic = storage === "static";
  if (!tokens.is("{") || !(isStatic || attributes.isInline)) return false;
  tokens.bracketed();
  const name = declarator.name as Token;
  namespace.skipped.set(
    name.text,
    needsBindgen(name, `${quoted(name.text)} is defined in the header, not in a library`),
  );
  return true;
}

/** Old manuals show `LPCTSTR` for a function whose name says that it takes wide text. */
function checkNotWide(name: Token): void {
  if (!/^[A-Z]\w*[a-z\d]W$/.test(name.text)) return;
  throw new Refusal(name, `${quoted(name.text)} takes wide text, but TCHAR is narrow. #define UNICODE first`);
}

function declare(parser: Parser, { storage }: Specifiers, declarator: Declarator): void {
  const { tokens, namespace } = parser;
  const { declared, attributes, label } = declarator;
  const name = declarator.name as Token;
  if (storage === "typedef") {
    if (attributes.alignas) throw new Refusal(name, "a typedef cannot have _Alignas");
    const passedAs = attributes.isTransparent
      ? namespace.shapes.transparent(name, namespace.values.of(name, declared))
      : declared.passedAs;
    const align = attributes.typeAlign ?? declared.align;
    namespace.declare("typedefs", { name, declared: { ...declared, align, passedAs } });
  } else if (tokens.is("{")) {
    throw needsBindgen(tokens.peek(), `${quoted(name.text)} has a body, and only declarations can be read`);
  } else if (tokens.is("=")) {
    declareConstant(parser, name, declarator);
  } else if (storage === "static") {
    namespace.skipped.set(name.text, needsBindgen(name, `${quoted(name.text)} is static, so no library exports it`));
  } else {
    namespace.declare("symbols", { name, declared, label });
  }
}

/** `static const int N = 3;` is a constant. Any other variable with a value is left out. */
function declareConstant(parser: Parser, name: Token, { declared }: Declarator): void {
  const { tokens, namespace } = parser;
  const equals = tokens.next();
  const initializer = { ...parser, tokens: TokenStream.over(takeInitializer(parser), equals, tokens) };
  const value = orRefusal(() => {
    if (!declared.isConst)
      throw needsBindgen(equals, `${quoted(name.text)} is not const, so it cannot be given a value`);
    return checked(castTo(name, namespace.values.of(name, declared), () => evaluate(initializer)));
  });
  if (value instanceof Refusal) {
    namespace.skipped.set(name.text, value);
    namespace.skippedValues.set(name.text, value);
  } else {
    namespace.addConstant(name, value);
  }
}

/** It ends before a name that follows an operand, so that a missing ";" cannot hide the next declaration. */
function takeInitializer(parser: Parser): Token[] {
  const { tokens } = parser;
  const taken: Token[] = [];
  let isAfterOperand = false;
  while (!tokens.isDone && ![",", ";", ")", "]", "}"].includes(tokens.peek().text)) {
    const token = tokens.peek();
    if (token.kind === "word" && (isAfterOperand || startsType(parser, token))) break;
    const closer = CLOSERS.get(token.text);
    if (closer) {
      isAfterOperand = !isTypeInParentheses(parser) || keyword(taken.at(-1) ?? token) !== undefined;
      taken.push(token);
      for (const inner of tokens.bracketed()) taken.push(inner);
      taken.push({ ...token, text: closer });
    } else {
      isAfterOperand = token.kind !== "punctuation" && !keyword(token);
      taken.push(tokens.next());
    }
  }
  if (taken.length === 0) throw tokens.expected("a value");
  return taken;
}
