// Enumerators, and the integer type that gcc gives their enum.
import { I8, I16, I32, I64, U8, U16, U32, U64 } from "../../abi/scalars.ts";
import type { IntegerType } from "../../abi/types.ts";
import { type Constant, fits, INT } from "../constants/integers.ts";
import { quoted, Refusal } from "../refusal.ts";
import type { Token } from "../tokens/lexer.ts";
import { isName } from "../vocabulary/words.ts";
import { type Attributes, parseAttributes } from "./attributes.ts";
import { type Parser, startsType } from "./context.ts";
import { parseConstant } from "./expressions.ts";
import { parseSpecifiers } from "./specifiers.ts";

const NARROW = [U8, I8, U16, I16];
const USUAL = [U32, I32, U64, I64];

/** The `: type` of C23 and C++, which is not the `: width` of a bit-field. */
export function parseEnumBase(parser: Parser): IntegerType | undefined {
  const { tokens, namespace } = parser;
  if (!tokens.is(":") || !startsType(parser, tokens.peek(1))) return undefined;
  tokens.next();
  const { start, base } = tokens.nested(() => parseSpecifiers(parser));
  const type = namespace.values.of(start, base);
  if (type.kind !== "integer") throw new Refusal(start, `an enum's type must be an integer, got ${type.name}`);
  return type;
}

function parseEnumerator(parser: Parser, name: Token, previous: Constant | undefined, base?: IntegerType): Constant {
  parseAttributes(parser);
  const implied = previous ? { value: previous.value + 1n, kind: previous.kind } : { value: 0n, kind: INT };
  const { value, kind } = parser.tokens.accept("=") ? parseConstant(parser) : implied;
  if (!fits(value, base ?? kind)) throw new Refusal(name, `${quoted(name.text)} would be ${value}, which overflows`);
  return { value, kind: base ?? (fits(value, INT) ? INT : kind) };
}

/** Attributes may follow the body, so the type is made by the function that this returns. */
export function parseEnumBody(parser: Parser, base?: IntegerType): (attributes: Attributes) => IntegerType {
  const { tokens, namespace } = parser;
  const start = tokens.expect("{");
  const enumerators: [string, bigint][] = [];
  let previous: Constant | undefined;
  do {
    if (previous && tokens.is("}")) break;
    if (!isName(tokens.peek())) throw tokens.expected("an enumerator's name");
    const name = tokens.next();
    previous = parseEnumerator(parser, name, previous, base);
    namespace.addConstant(name, previous);
    enumerators.push([name.text, previous.value]);
  } while (tokens.accept(","));
  if (!tokens.accept("}")) throw tokens.expected('"," or "}"');

  return ({ packed }) => {
    const candidates = base ? [base] : packed ? [...NARROW, ...USUAL] : USUAL;
    const type = candidates.find((candidate) => enumerators.every(([, value]) => fits(value, candidate)));
    if (!type) throw new Refusal(start, "no integer of 64 bits holds all the values of this enum");
    for (const [name, value] of enumerators)
      if (!fits(value, INT)) namespace.constants.set(name, { value, kind: type });
    return type;
  };
}
