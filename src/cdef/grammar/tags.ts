// `struct`, `union` and `enum` specifiers: a mention, or a definition.
import { opaqueType } from "../../abi/derived.ts";
import { quoted, Refusal } from "../refusal.ts";
import { isName } from "../vocabulary/words.ts";
import { parseAttributes } from "./attributes.ts";
import type { Parser, Tagged } from "./context.ts";
import { parseEnumBase, parseEnumBody } from "./enums.ts";
import { parseRecordBody } from "./records.ts";

export function parseTagged(parser: Parser, isTypedef: boolean): Tagged {
  const { tokens, namespace } = parser;
  const start = tokens.next();
  const keyword = start.text as "struct" | "union" | "enum";
  const attributes = parseAttributes(parser);
  const name = isName(tokens.peek()) ? tokens.next() : undefined;
  const shape = name ? namespace.tag(keyword, name) : namespace.shapes.tag(keyword, opaqueType(keyword));
  const base = keyword === "enum" ? parseEnumBase(parser) : undefined;
  const result = { declared: { shape }, isUntagged: !name && keyword !== "enum" };
  if (!tokens.is("{")) {
    if (!name) throw tokens.expected('a name or "{"');
    if (base && !shape.isDefined) shape.type = base;
    return result;
  }
  if (name && shape.isDefined) throw new Refusal(name, `${quoted(`${keyword} ${name.text}`)} is already defined`);
  shape.isDefined = true;

  const finish = tokens.nested(() =>
    keyword === "enum" ? parseEnumBody(parser, base) : parseRecordBody(parser, keyword),
  );
  parseAttributes(parser, attributes);
  const { abi, integerSize, vectorSize, align } = attributes;
  if (abi || integerSize || vectorSize !== undefined || (keyword === "enum" && align)) {
    throw new Refusal(start, `this ${keyword} has an attribute that cannot apply to it`);
  }
  const typedefName = isTypedef && isName(tokens.peek()) ? tokens.peek().text : undefined;
  shape.type = finish(attributes, name ? `${keyword} ${name.text}` : typedefName);
  if (attributes.isTransparent) shape.passedAs = namespace.shapes.transparent(start, shape.type);
  return result;
}
