// The members of structs and unions.
import { checkBitField, type Member, recordType } from "../../abi/layout.ts";
import { isRecord, type RecordType } from "../../abi/types.ts";
import { located, quoted, Refusal } from "../refusal.ts";
import { keyword } from "../vocabulary/words.ts";
import { type Attributes, largest, parseAttributes } from "./attributes.ts";
import type { Parser } from "./context.ts";
import { type Declarator, parseDeclarator, unexpectedAfterDeclarator } from "./declarators.ts";
import { parseCount, parseStaticAssert } from "./expressions.ts";
import { parseSpecifiers, type Specifiers } from "./specifiers.ts";

interface DeclaredMember extends Member {
  /** The alignment that a typedef gave its type. */
  readonly typeAlign?: number;
}

/** Attributes may follow the body, so the type is made by the function that this returns. */
export function parseRecordBody(
  parser: Parser,
  kind: RecordType["kind"],
): (attributes: Attributes, name: string | undefined) => RecordType {
  const { tokens, namespace } = parser;
  const start = tokens.expect("{");
  const members: DeclaredMember[] = [];
  while (!tokens.is("}")) {
    if (tokens.isDone) throw tokens.expected('"}"');
    if (keyword(tokens.peek()) === "_Static_assert") parseStaticAssert(parser);
    else if (!tokens.is(";")) parseMembers(parser, members);
    if (!tokens.accept(";") && !tokens.is("}")) throw unexpectedAfterDeclarator(parser, '";"');
  }
  const { pack } = tokens.next();
  const { alignsUnnamedBits } = namespace.model;
  return ({ packed = false, typeAlign: align, bitLayout = namespace.model.bitLayout }, name) => {
    const placed = members.map((member) => withPacking(member, packed));
    return located(start, () => recordType(kind, placed, { pack, align, bitLayout, alignsUnnamedBits, name }));
  };
}

/** A packed record is one whose members are all packed. Packing overrides a typedef's alignment, but not a member's. */
function withPacking(member: DeclaredMember, isRecordPacked: boolean): Member {
  if (isRecordPacked || member.packed) return { ...member, packed: true };
  if (member.typeAlign === undefined) return member;
  return { ...member, packed: true, align: largest(member.typeAlign, member.align) };
}

function parseMembers(parser: Parser, members: DeclaredMember[]): void {
  const { tokens, namespace } = parser;
  const specifiers = parseSpecifiers(parser);
  const label = () => `(anonymous ${members.length})`;
  if (!tokens.is(";")) {
    do members.push(parseMember(parser, specifiers, label()));
    while (tokens.accept(","));
    return;
  }
  const { start, base, attributes, isUntagged } = specifiers;
  const type = namespace.values.of(start, base);
  if (isUntagged) members.push({ name: label(), type, anonymous: true, align: attributes.alignas });
  else if (isRecord(type) || base.shape.kind !== "tag") {
    // Windows compilers make an anonymous member of such a struct, and the others make nothing.
    throw new Refusal(
      start,
      "this member needs a name. Only a struct or union defined here with no tag can do without",
    );
  }
}

function parseMember(parser: Parser, specifiers: Specifiers, label: string): DeclaredMember {
  const { tokens, namespace } = parser;
  const start = tokens.peek();
  const { name, declared, attributes }: Omit<Declarator, "label"> = tokens.is(":")
    ? { name: undefined, declared: specifiers.base, attributes: { ...specifiers.attributes } }
    : parseDeclarator(parser, specifiers, "named");
  const where = name ?? start;
  const what = name ? `field ${quoted(name.text)}` : "an unnamed field";
  const type = namespace.values.sized(where, what, declared, true);
  let width: number | undefined;
  if (tokens.accept(":")) {
    const count = parseCount(parser);
    width = located(where, () => checkBitField(what, type, count));
    if (name && width === 0) throw new Refusal(where, `${what} has width 0, so it cannot have a name`);
    if ((declared.align ?? type.align) !== type.align) {
      throw new Refusal(where, `${what} is a bit-field of a type with its own alignment, which is not supported`);
    }
    if (parseAttributes(parser, attributes).integerSize)
      throw new Refusal(where, `${what} is a bit-field, so it cannot have a mode`);
  }
  return {
    name: name?.text ?? label,
    type,
    width,
    anonymous: !name,
    packed: attributes.packed,
    align: largest(attributes.align, attributes.alignas),
    typeAlign: width === undefined ? declared.align : undefined,
  };
}
