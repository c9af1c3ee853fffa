// Constant expressions.
import type { Type } from "../../abi/types.ts";
import { precisionOf } from "../constants/fractions.ts";
import { type Constant, checked, convert, INTMAX, SIZE } from "../constants/integers.ts";
import { balanced, binary, isInteger, type Operand, toInteger, toReal, toTruth, unary } from "../constants/reals.ts";
import { needsBindgen, quoted, Refusal, UnknownName } from "../refusal.ts";
import type { Token } from "../tokens/lexer.ts";
import { keyword } from "../vocabulary/words.ts";
import { type Parser, startsType } from "./context.ts";
import { characterLiteral, integerLiteral, isRealLiteral, realLiteral } from "./literals.ts";

/** `looseness` is the precedence of its outermost operator, if no parentheses guard that. */
export type Evaluated = Operand & { readonly looseness?: number };

const LEVELS = ["?", "||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((text) => [text, index])));
const CONDITIONAL = 0;
const UNARY = LEVELS.length;
const PREFIX_OPERATORS = ["+", "-", "~", "!"];
const OPENERS = ["(", "[", ",", "=", ":"];

export function startsOperand({ text }: Token): boolean {
  return OPENERS.includes(text) || PREFIX_OPERATORS.includes(text) || PRECEDENCE.has(text);
}

/** Whether an expression's text would be one operand between these tokens. `1 + 2` is not, before `* 3`. */
export function standsAlone({ looseness }: Evaluated, before: Token | undefined, after: Token | undefined): boolean {
  if (before && !startsOperand(before)) return false;
  if (looseness === undefined) return true;
  const left = before && (PREFIX_OPERATORS.includes(before.text) ? UNARY : PRECEDENCE.get(before.text));
  // A word may be a macro for any operator.
  const right = after && (after.kind === "word" ? UNARY : PRECEDENCE.get(after.text));
  return looseness > Math.max(left ?? CONDITIONAL, CONDITIONAL) && looseness >= (right ?? CONDITIONAL);
}

export function parseArithmetic(parser: Parser): Evaluated {
  return checked(parseFrom(parser, CONDITIONAL));
}

export function parseConstant(parser: Parser): Constant {
  const start = parser.tokens.peek();
  const operand = parseArithmetic(parser);
  if (!isInteger(operand)) throw new Refusal(start, `expected an integer, got ${operand.value}`);
  return operand;
}

/** All that is left of the parser's tokens, as one expression. */
export function evaluate(parser: Parser, parse: (parser: Parser) => Evaluated = parseArithmetic): Evaluated {
  const result = parse(parser);
  if (!parser.tokens.isDone) throw parser.tokens.expected("an operator");
  return result;
}

/** Values past 2 ** 53 lose digits here, and are far beyond what any caller goes on to accept. */
export function parseCount(parser: Parser): number {
  return Number(parseConstant(parser).value);
}

/** In `#if`, every integer has 64 bits. */
function widened({ isCondition }: Parser, operand: Operand): Operand {
  return isCondition ? ({ ...operand, kind: { ...operand.kind, size: INTMAX.size } } as Operand) : operand;
}

/** An expression whose operators bind at least as tightly as `least`. */
function parseFrom(parser: Parser, least: number): Evaluated {
  const { tokens } = parser;
  const first = tokens.peek();
  // Only a macro's value can bring an unguarded operator along.
  let left: Evaluated = { ...widened(parser, parseUnary(parser)), looseness: (first.value as Evaluated)?.looseness };
  for (;;) {
    const looseness = PRECEDENCE.get(tokens.peek().text);
    if (looseness === undefined || looseness < least) return left;
    const operator = tokens.next();
    const result =
      looseness === CONDITIONAL
        ? parseBranches(parser, toTruth(left))
        : binary(operator, operator.text, left, parseFrom(parser, looseness + 1));
    left = { ...widened(parser, result), looseness };
  }
}

function parseBranches(parser: Parser, condition: Constant): Operand {
  return parser.tokens.nested(() => {
    const whenTrue = parseFrom(parser, CONDITIONAL);
    parser.tokens.expect(":");
    const whenFalse = parseFrom(parser, CONDITIONAL);
    const chosen = balanced(condition.value ? whenTrue : whenFalse, whenTrue, whenFalse);
    return { ...chosen, fault: condition.fault ?? chosen.fault };
  });
}

function parseOperand(parser: Parser): Operand {
  return parser.tokens.nested(() => parseFrom(parser, UNARY));
}

function parseUnary(parser: Parser): Operand {
  const { tokens, namespace } = parser;
  const token = tokens.peek();
  const word = keyword(token);
  if (token.value instanceof Refusal) throw token.value;
  if (token.value) return tokens.next().value as Operand;
  if (token.kind === "number")
    return (isRealLiteral(token) ? realLiteral : integerLiteral)(namespace.model, tokens.next());
  if (token.kind === "character") return characterLiteral(namespace.model, tokens.next());
  if (PREFIX_OPERATORS.includes(token.text)) return unary(tokens.next(), token.text, parseOperand(parser));
  if (word === "sizeof" || word === "_Alignof") return parseMeasure(parser, word === "sizeof" ? "size" : "align");
  if (isTypeInParentheses(parser)) return parseCast(parser);
  if (token.text === "(") return tokens.parenthesized(() => parseFrom(parser, CONDITIONAL));
  if (token.kind !== "word" || word) throw tokens.expected("a constant");
  const constant = namespace.findConstant(tokens.next().text);
  if (constant) return constant;
  // In another place, a type's name may begin a cast, and a function-like macro may get its arguments.
  const isFinal = !namespace.findType(token.text) && !parser.isMacro(token.text);
  throw needsBindgen(token, `${quoted(token.text)} is not a known constant`, isFinal ? UnknownName : Refusal);
}

export function isTypeInParentheses(parser: Parser): boolean {
  return parser.tokens.is("(") && startsType(parser, parser.tokens.peek(1));
}

export function parseMeasuredType(parser: Parser): { size: number; align: number } {
  const start = parser.tokens.peek(1);
  const declared = parser.tokens.parenthesized(() => parser.parseTypeName());
  const { size, align } = parser.namespace.values.sized(start, "the type", declared);
  return { size, align: declared.align ?? align };
}

function parseMeasure(parser: Parser, measure: "size" | "align"): Constant {
  parser.tokens.next();
  const bytes = isTypeInParentheses(parser) ? parseMeasuredType(parser)[measure] : parseOperand(parser).kind.size;
  return { value: BigInt(bytes), kind: SIZE };
}

function parseCast(parser: Parser): Operand {
  const start = parser.tokens.peek(1);
  const declared = parser.tokens.parenthesized(() => parser.parseTypeName());
  return castTo(start, parser.namespace.values.of(start, declared), () => parseOperand(parser));
}

export function castTo(where: Token, type: Type, parse: () => Operand): Operand {
  if (type.kind === "integer") return toInteger(where, parse(), type);
  if (type.kind === "bool") return convert(toTruth(parse()), { size: 1, signed: false });
  if (type.kind === "float" && type.size >= 4) return toReal(parse(), precisionOf(type));
  throw needsBindgen(where, `a constant must be an integer, a float or a double, got ${type.name}`);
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
