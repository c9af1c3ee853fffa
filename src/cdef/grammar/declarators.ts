// Declarators: the stars, brackets and parameter lists around a name.
import { vectorType } from "../../abi/derived.ts";
import { MAX_ARGUMENTS } from "../../abi/limits.ts";
import type { Type } from "../../abi/types.ts";
import { checkDepth, located, needsBindgen, quoted, Refusal } from "../refusal.ts";
import type { Declared } from "../scope/shapes.ts";
import type { Token } from "../tokens/lexer.ts";
import { TokenStream } from "../tokens/token-stream.ts";
import { DIRECTIONS } from "../vocabulary/windows.ts";
import { isName, keyword } from "../vocabulary/words.ts";
import { type Attributes, largest, parseAttributes, startsAttribute } from "./attributes.ts";
import { type Parser, startsType } from "./context.ts";
import { evaluate, parseConstant, parseCount } from "./expressions.ts";
import { parseSpecifiers, type Specifiers } from "./specifiers.ts";

export interface Declarator {
  readonly name: Token | undefined;
  readonly declared: Declared;
  /** Those of the specifiers, and those after the declarator. */
  readonly attributes: Attributes;
  readonly label: string | undefined;
}

/** A parameter may go without a name, and a type name has none. */
type Role = "named" | "parameter" | "type name";

/** One step from the base type towards the declared one. A bare calling convention is a step too. */
interface Step {
  readonly derive?: (inner: Declared) => Declared;
  readonly abi?: string;
}

interface Path {
  readonly name: Token | undefined;
  readonly steps: Step[];
}

export function parseDeclarator(parser: Parser, specifiers: Specifiers, role: Role): Declarator {
  const start = parser.tokens.peek();
  const own = parseAttributes(parser);
  const { name, steps } = parsePath(parser, role);
  parseAttributes(parser, own);
  const label = parseLabel(parser);
  parseAttributes(parser, own);
  // gcc applies those of the specifiers last.
  const attributes = { ...own, ...specifiers.attributes, align: largest(own.align, specifiers.attributes.align) };

  const where = name ?? start;
  const { shapes } = parser.namespace;
  let declared = vectorized(parser, where, specifiers.base, attributes.vectorSize);
  // As in gcc, a convention belongs to the function built so far, or else waits for the next one.
  let waiting: string | undefined;
  for (const { derive, abi } of [...steps, { abi: attributes.abi }] as Step[]) {
    declared = derive?.(declared) ?? declared;
    waiting = abi ?? waiting;
    const converted = waiting && shapes.withAbi(where, declared, waiting);
    if (converted) [declared, waiting] = [converted, undefined];
  }
  if (waiting) throw new Refusal(where, "a calling convention applies only to a function or a pointer to one");
  return { name, declared: resized(parser, where, declared, attributes.integerSize), attributes, label };
}

export function parseTypeName(parser: Parser): Declared {
  const { declared, attributes } = parseDeclarator(parser, parseSpecifiers(parser), "type name");
  return { ...declared, align: attributes.typeAlign ?? declared.align };
}

function resized({ namespace }: Parser, where: Token, declared: Declared, size: number | undefined): Declared {
  if (size === undefined) return declared;
  const type = namespace.values.of(where, declared);
  if (type.kind !== "integer") throw needsBindgen(where, `a mode applies only to an integer, got ${type.name}`);
  return {
    ...declared,
    ...namespace.shapes.basic(namespace.model.names.get(`${type.signed ? "i" : "u"}${size * 8}`) as Type),
  };
}

function vectorized({ namespace }: Parser, where: Token, base: Declared, size: number | undefined): Declared {
  if (size === undefined) return base;
  const element = namespace.values.sized(where, "a vector's element", base);
  if (![8, 16, 32, 64].includes(size)) throw new Refusal(where, `vector_size must be 8, 16, 32 or 64, got ${size}`);
  return {
    ...namespace.shapes.basic(located(where, () => vectorType(namespace.model, element, size / element.size))),
    isConst: base.isConst,
  };
}

function parseLabel({ tokens }: Parser): string | undefined {
  if (keyword(tokens.peek()) !== "asm") return undefined;
  const start = tokens.next();
  const label = tokens.parenthesized(() => tokens.strings());
  if (/^$|[\\\0]/.test(label)) throw new Refusal(start, `${quoted(label)} is not a symbol's name`);
  return label;
}

function parsePath(parser: Parser, role: Role): Path {
  const { tokens } = parser;
  const pointers: Step[] = [];
  while (tokens.is("*") || tokens.is("^")) checkDepth(tokens.peek(), pointers.push(parsePointer(parser)));
  let inner: Path = { name: undefined, steps: [] };
  const suffixes: Step[] = [];
  if (tokens.is("(")) {
    // Only what follows any attributes tells `(*name)` from a parameter list.
    tokens.parenthesized(() => {
      const start = tokens.peek();
      const attributes = parseAttributes(parser);
      if (role !== "named" && startsParameters(parser)) {
        suffixes.push(parseParameters(parser));
      } else {
        checkInnerAttributes(start, attributes, attributes.align);
        inner = parsePath(parser, role);
        if (attributes.abi) inner.steps.unshift({ abi: attributes.abi });
      }
    });
  } else if (role !== "type name" && isName(tokens.peek())) {
    inner = { name: tokens.next(), steps: [] };
  } else if (role === "named") {
    throw tokens.expected("a name");
  }
  while (tokens.is("(") || (tokens.is("[") && !startsAttribute(parser))) {
    checkDepth(tokens.peek(), suffixes.length + 1);
    if (tokens.is("(")) suffixes.push(tokens.parenthesized(() => parseParameters(parser)));
    else suffixes.push(parseArray(parser, role));
  }
  return { name: inner.name, steps: [...pointers, ...suffixes.reverse(), ...inner.steps] };
}

function startsParameters(parser: Parser): boolean {
  const { tokens } = parser;
  return tokens.is(")") || tokens.is("...") || startsType(parser, tokens.peek());
}

function checkInnerAttributes(where: Token, { packed, vectorSize, integerSize }: Attributes, align?: number): void {
  if (packed || integerSize || vectorSize !== undefined || align) {
    throw new Refusal(where, "a layout attribute must come before or after the declarator, not inside it");
  }
}

function parsePointer(parser: Parser): Step {
  const { tokens, namespace } = parser;
  const star = tokens.next();
  const attributes = parseAttributes(parser);
  let isConst = false;
  for (let word = keyword(tokens.peek()); word === "const" || word === "qualifier"; word = keyword(tokens.peek())) {
    isConst ||= word === "const";
    tokens.next();
    parseAttributes(parser, attributes);
  }
  checkInnerAttributes(star, attributes);
  const { typeAlign: align, abi } = attributes;
  const { shapes } = namespace;
  const pointerTo = (target: Declared) =>
    star.text === "^" ? shapes.block(star, target) : shapes.pointer(star, target);
  return { derive: (target) => ({ shape: pointerTo(target).shape, isConst, align }), abi };
}

function parseArray(parser: Parser, role: Role): Step {
  const start = parser.tokens.peek();
  const length = role === "parameter" ? parseParameterLength(parser) : parseLength(parser);
  if (length !== undefined && length < 0)
    throw new Refusal(start, `an array's length cannot be negative, got ${length}`);
  return { derive: (element) => parser.namespace.shapes.array(start, element, length) };
}

function parseLength(parser: Parser): number | undefined {
  const { tokens } = parser;
  tokens.next();
  const length = tokens.is("]") ? undefined : parseCount(parser);
  tokens.expect("]");
  return length;
}

/** A parameter's length need not be constant, and man pages write what is not C at all: `[restrict .size * .n]`. */
function parseParameterLength(parser: Parser): number | undefined {
  const { tokens, namespace } = parser;
  const start = tokens.peek();
  const bound = tokens
    .bracketed()
    .filter((token) => !["const", "qualifier", "storage"].includes(keyword(token) as string));
  const isConstant = ({ kind, text }: Token) => (kind === "word" ? namespace.constants.has(text) : text !== ".");
  if (bound.length === 0 || bound[0].text === "*" || !bound.every(isConstant)) return undefined;
  return Number(evaluate({ ...parser, tokens: TokenStream.over(bound, start, tokens) }, parseConstant).value);
}

/** Microsoft's documentation writes `[in, optional]` before a parameter. */
function skipDirections({ tokens }: Parser): void {
  if (!tokens.is("[") || tokens.is("[", 1)) return;
  tokens.next();
  do {
    if (!DIRECTIONS.includes(tokens.peek().text)) throw tokens.expected('"in", "out" or "optional"');
    tokens.next();
  } while (tokens.accept(","));
  tokens.expect("]");
}

/** What is between the parentheses. `()` is taken as `(void)`, as in C23. */
function parseParameters(parser: Parser): Step {
  const { tokens, namespace } = parser;
  const start = tokens.peek();
  const parameters: Declared[] = [];
  let variadic = false;
  while (!tokens.is(")") || parameters.length > 0) {
    variadic = tokens.accept("...");
    if (variadic) break;
    skipDirections(parser);
    const specifiers = parseSpecifiers(parser);
    const { name, declared } = parseDeclarator(parser, specifiers, "parameter");
    if (declared.shape.kind === "basic" && declared.shape.type.kind === "void") {
      if (name || parameters.length > 0 || !tokens.is(")"))
        throw new Refusal(specifiers.start, "a parameter cannot be void");
      break;
    }
    if (parameters.push(namespace.shapes.parameter(specifiers.start, declared)) > MAX_ARGUMENTS) {
      throw new Refusal(specifiers.start, `a function has at most ${MAX_ARGUMENTS} parameters`);
    }
    // Man pages declare lengths ahead, as gcc allows: `(size_t n; char text[n], size_t n)`.
    if (tokens.is(";") && !tokens.is(")", 1)) parameters.length = 0;
    else if (!tokens.is(",")) break;
    tokens.next();
  }
  if (!tokens.is(")") && !variadic) throw unexpectedAfterDeclarator(parser, '"," or ")"');
  return { derive: (result) => namespace.shapes.function(start, { parameters, result, variadic }) };
}

/** A stray word beside a declarator is most often a macro. */
export function unexpectedAfterDeclarator({ tokens }: Parser, expected: string): Refusal {
  const refusal = tokens.expected(expected);
  return isName(tokens.peek())
    ? needsBindgen(refusal, `${refusal.message}. Remove or #define any macros here`)
    : refusal;
}
