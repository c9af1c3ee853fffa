/* Integer constant expressions. */
import { parseTypeName } from "./declarators.ts";
import { applyBinary, applyUnary, type Constant, checked, commonKind, convert, SIZE, truth } from "./integers.ts";
import type { Token } from "./lexer.ts";
import { characterLiteral, integerLiteral } from "./literals.ts";
import { macroConstant } from "./macros.ts";
import { needsBindgen, quoted, Refusal } from "./refusal.ts";
import type { Parser } from "./scope.ts";
import { startsType } from "./specifiers.ts";
import { keyword } from "./words.ts";

const LEVELS = ["?", "||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((text) => [text, index])));
const CONDITIONAL = 0;
const UNARY = LEVELS.length;
const PREFIX_OPERATORS = ["+", "-", "~", "!"];

export function parseConstant(parser: Parser): Constant {
  return checked(parseFrom(parser, CONDITIONAL));
}

/** The whole of `tokens` as one expression. */
export function evaluate(parser: Parser, tokens: readonly Token[], start: Token): Constant {
  const inner = { ...parser, tokens: parser.tokens.over(tokens, start) };
  const constant = parseConstant(inner);
  if (!inner.tokens.isDone) throw inner.tokens.expected("an operator");
  return constant;
}

/** Values past 2 ** 53 lose digits here, and are far beyond what any caller goes on to accept. */
export function parseCount(parser: Parser): number {
  return Number(parseConstant(parser).value);
}

/** An expression whose operators bind at least as tightly as `least`. */
function parseFrom(parser: Parser, least: number): Constant {
  const { tokens } = parser;
  const first = tokens.peek();
  let left = parseUnary(parser);
  checkGrouping(first, left, least, PRECEDENCE.get(tokens.peek().text) ?? CONDITIONAL - 1);
  for (;;) {
    const looseness = PRECEDENCE.get(tokens.peek().text);
    if (looseness === undefined || looseness < least) return left;
    const operator = tokens.next();
    const result =
      looseness === CONDITIONAL
        ? parseBranches(parser, left)
        : applyBinary(operator, operator.text, left, parseFrom(parser, looseness + 1));
    left = { value: result.value, kind: result.kind, fault: result.fault, looseness };
  }
}

/** A macro stands for its value here but for its text in C. With `#define N 1 + 2`, the two differ in `N * 3`. */
function checkGrouping(name: Token, { looseness = UNARY }: Constant, before: number, after: number): void {
  if (looseness < before || looseness < after || (looseness === CONDITIONAL && after === CONDITIONAL)) {
    throw needsBindgen(name, `${quoted(name.text)} needs parentheses around its definition to be used here`);
  }
}

function parseBranches(parser: Parser, condition: Constant): Constant {
  return parser.tokens.nested(() => {
    const whenTrue = parseFrom(parser, CONDITIONAL);
    parser.tokens.expect(":");
    const whenFalse = parseFrom(parser, CONDITIONAL);
    const chosen = convert(condition.value ? whenTrue : whenFalse, commonKind(whenTrue.kind, whenFalse.kind));
    return { ...chosen, fault: condition.fault ?? chosen.fault };
  });
}

function parseOperand(parser: Parser): Constant {
  return parser.tokens.nested(() => parseFrom(parser, UNARY));
}

function parseUnary(parser: Parser): Constant {
  const { tokens, scope } = parser;
  const token = tokens.peek();
  const word = keyword(token);
  if (token.kind === "number") return integerLiteral(scope.model, tokens.next());
  if (token.kind === "character") return characterLiteral(scope.model, tokens.next());
  if (PREFIX_OPERATORS.includes(token.text)) return applyUnary(tokens.next(), token.text, parseOperand(parser));
  if (word === "sizeof" || word === "_Alignof") return parseMeasure(parser, word === "sizeof" ? "size" : "align");
  if (isTypeInParentheses(parser)) return parseCast(parser);
  if (token.text === "(") {
    return { ...tokens.parenthesized(() => parseFrom(parser, CONDITIONAL)), looseness: undefined };
  }
  if (token.kind !== "word" || word) throw tokens.expected("an integer constant");
  return parseName(parser, tokens.next());
}

function parseName(parser: Parser, name: Token): Constant {
  const { tokens, scope } = parser;
  const constant = macroConstant(parser, name.text) ?? scope.findConstant(name.text);
  if (constant) return constant;
  const [, unsigned, width] = /^(U?)INT(8|16|32|64|MAX)_C$/.exec(name.text) ?? [];
  if (!width) throw needsBindgen(name, `${quoted(name.text)} is not a known integer constant`);
  // These macros of stdint.h append a suffix to a literal.
  const suffix = width === "32" ? unsigned : width === "64" || width === "MAX" ? `${unsigned}LL` : "";
  const digits = tokens.parenthesized(() => tokens.next());
  return integerLiteral(scope.model, { ...digits, text: digits.text + suffix });
}

export function isTypeInParentheses(parser: Parser): boolean {
  return parser.tokens.is("(") && startsType(parser, parser.tokens.peek(1));
}

export function parseMeasuredType(parser: Parser): { size: number; align: number } {
  const start = parser.tokens.peek(1);
  const declared = parser.tokens.parenthesized(() => parseTypeName(parser));
  const { size, align } = parser.scope.values.sized(start, "the type", declared);
  return { size, align: declared.align ?? align };
}

function parseMeasure(parser: Parser, measure: "size" | "align"): Constant {
  parser.tokens.next();
  const bytes = isTypeInParentheses(parser) ? parseMeasuredType(parser)[measure] : parseOperand(parser).kind.size;
  return { value: BigInt(bytes), kind: SIZE };
}

function parseCast(parser: Parser): Constant {
  const start = parser.tokens.peek(1);
  const declared = parser.tokens.parenthesized(() => parseTypeName(parser));
  const type = parser.scope.values.of(start, declared);
  if (type.kind !== "integer" && type.kind !== "bool") {
    throw needsBindgen(start, `a constant can only be cast to an integer type, got ${type.name}`);
  }
  const operand = parseOperand(parser);
  if (type.kind === "integer") return convert(operand, type);
  return convert(truth(operand.value !== 0n, operand.fault), { size: 1, signed: false });
}

export function parseStaticAssert(parser: Parser): void {
  const { tokens } = parser;
  const start = tokens.next();
  tokens.parenthesized(() => {
    const { value } = parseConstant(parser);
    const message = tokens.accept(",") ? `: ${quoted(tokens.strings())}` : "";
    if (value === 0n) throw new Refusal(start, `this static assertion fails${message}`);
  });
}
