// Attributes in all their spellings. One that is not known to be harmless is refused.
import { checkAlignment } from "../../abi/layout.ts";
import { conventionOf } from "../../cpu/all.ts";
import { located, needsBindgen, quoted } from "../refusal.ts";
import type { Token } from "../tokens/lexer.ts";
import { isHarmlessAttribute } from "../vocabulary/attribute-names.ts";
import { isWindowsMacro } from "../vocabulary/windows.ts";
import { keyword } from "../vocabulary/words.ts";
import type { Parser } from "./context.ts";
import { isTypeInParentheses, parseCount, parseMeasuredType } from "./expressions.ts";

export interface Attributes {
  packed?: boolean;
  /** The largest `aligned`, which is what a member gets. */
  align?: number;
  /** The last `aligned`, which is what gcc gives a type. */
  typeAlign?: number;
  /** From `_Alignas`, which unlike an attribute also counts before an anonymous member. */
  alignas?: number;
  vectorSize?: number;
  /** From `mode`, which resizes an integer. */
  integerSize?: number;
  isInline?: boolean;
  /** A parameter of this union is passed as its first member. */
  isTransparent?: boolean;
  abi?: string;
  bitLayout?: "gcc" | "ms";
}

const FLAGS = new Map<string, Attributes>([
  ["packed", { packed: true }],
  ["transparent_union", { isTransparent: true }],
  ["ms_struct", { bitLayout: "ms" }],
  ["gcc_struct", { bitLayout: "gcc" }],
]);

const MODES = new Map(Object.entries({ QI: 1, HI: 2, SI: 4, DI: 8, TI: 16, byte: 1, word: 8, pointer: 8 }));

/** What `aligned` means without a number. */
const BIGGEST_ALIGNMENT = 16;

export function largest(first: number | undefined, second: number | undefined): number | undefined {
  return first === undefined || second === undefined ? (first ?? second) : Math.max(first, second);
}

export function startsAttribute(parser: Parser): boolean {
  const { tokens } = parser;
  const word = keyword(tokens.peek());
  if (word === undefined) return (tokens.is("[") && tokens.is("[", 1)) || isWindowsDecoration(parser);
  return ["__attribute__", "__declspec", "decoration", "inline", "annotation", "unsupported"].includes(word);
}

/** A name that is being declared is not followed by a star or by another name. */
function isWindowsDecoration({ tokens, namespace }: Parser): boolean {
  const { text } = tokens.peek();
  if (namespace.target.platform !== "windows" || !isWindowsMacro(text) || namespace.typedefs.has(text)) return false;
  const next = tokens.peek(1);
  return next.text === "*" || (next.kind === "word" && keyword(next) !== "asm" && keyword(next) !== "__attribute__");
}

/** Adds the attributes that come next, if any, to `found`. */
export function parseAttributes(parser: Parser, found: Attributes = {}): Attributes {
  const { tokens } = parser;
  while (startsAttribute(parser)) {
    const token = tokens.next();
    const word = keyword(token);
    if (word === "unsupported") throw needsBindgen(token, `${quoted(token.text)} is not supported`);
    if (word === "annotation") skipArguments(parser);
    else if (word === "__attribute__") tokens.parenthesized(() => parseGnuList(parser, found));
    else if (word === "__declspec") parseDeclspec(parser);
    else if (word === "inline") found.isInline = true;
    else if (token.text === "[") parseStandardList(parser, found);
  }
  return found;
}

export function parseAlignas(parser: Parser, found: Attributes): void {
  const start = parser.tokens.next();
  const bytes = isTypeInParentheses(parser)
    ? parseMeasuredType(parser).align
    : parser.tokens.parenthesized(() => parseCount(parser));
  if (bytes !== 0) found.alignas = largest(found.alignas, alignment(start, bytes));
}

function alignment(where: Token, bytes: number): number | undefined {
  return located(where, () => checkAlignment("an alignment", bytes));
}

function skipArguments({ tokens }: Parser): void {
  if (tokens.is("(")) tokens.bracketed();
}

function parseName({ tokens }: Parser): Token {
  if (tokens.peek().kind !== "word") throw tokens.expected("an attribute's name");
  const token = tokens.next();
  return { ...token, text: token.text.replace(/^__(.+)__$/, "$1") };
}

function skipHarmless(parser: Parser, name: Token): void {
  if (!isHarmlessAttribute(name.text)) {
    throw needsBindgen(name, `the attribute ${quoted(name.text)} is not supported and could change a layout or a call`);
  }
  skipArguments(parser);
}

function conventionNamed({ namespace }: Parser, { text }: Token): string | undefined {
  const { attributes } = conventionOf(namespace.model.abi).cpu.dialect;
  return Object.hasOwn(attributes, text) ? attributes[text] : undefined;
}

function parseGnuList(parser: Parser, found: Attributes): void {
  const { tokens } = parser;
  tokens.expect("(");
  do {
    if (!tokens.is(",") && !tokens.is(")")) parseGnuAttribute(parser, parseName(parser), found);
  } while (tokens.accept(","));
  tokens.expect(")");
}

function parseGnuAttribute(parser: Parser, name: Token, found: Attributes): void {
  const argument = () => parser.tokens.parenthesized(() => parseCount(parser));
  const abi = conventionNamed(parser, name);
  if (abi) {
    found.abi = abi;
  } else if (FLAGS.has(name.text)) {
    Object.assign(found, FLAGS.get(name.text));
  } else if (name.text === "aligned") {
    found.typeAlign = alignment(name, parser.tokens.is("(") ? argument() : BIGGEST_ALIGNMENT);
    found.align = largest(found.align, found.typeAlign);
  } else if (name.text === "mode") {
    const mode = parser.tokens.parenthesized(() => parseName(parser));
    found.integerSize = MODES.get(mode.text);
    if (!found.integerSize) throw needsBindgen(mode, `the mode ${quoted(mode.text)} is not supported`);
  } else if (name.text === "vector_size") {
    found.vectorSize = argument();
    // The vector is a new type, and an alignment given before was its element's.
    found.typeAlign = undefined;
  } else {
    skipHarmless(parser, name);
  }
}

function parseDeclspec(parser: Parser): void {
  parser.tokens.expect("(");
  while (!parser.tokens.accept(")")) skipHarmless(parser, parseName(parser));
}

/** `[[...]]` after its first bracket. Layout attributes bind by other rules in this spelling, and are refused. */
function parseStandardList(parser: Parser, found: Attributes): void {
  const { tokens } = parser;
  tokens.expect("[");
  do {
    if (tokens.is(",") || tokens.is("]")) continue;
    let name = parseName(parser);
    if (tokens.accept("::")) name = parseName(parser);
    const abi = conventionNamed(parser, name);
    if (abi) found.abi = abi;
    else skipHarmless(parser, name);
  } while (tokens.accept(","));
  tokens.expect("]");
  tokens.expect("]");
}
