// Declares a struct or union: its live object, and the plain objects that it gives and takes.
import { type Aggregate, type CType, type Field, isAggregate, withoutAliases } from "../../model/model.ts";
import { comment, literal, propertyKey } from "../text.ts";
import type { Script } from "./context.ts";
import { type Entry, entriesOf } from "./merged.ts";
import type { Speller } from "./spelling.ts";
import { orNull } from "./unions.ts";

interface Member extends Field {
  /** It shares its bytes with another, so a plain object may leave it out. */
  readonly isChoice: boolean;
  /** Some target lacks it. */
  readonly isPartial?: boolean;
}

/** The fields that have names, with those of anonymous members. */
function membersOf({ kind, fields }: Aggregate, isInUnion = false, start = 0): Member[] {
  const isChoice = isInUnion || kind === "union";
  return fields.flatMap((field) => {
    const bitOffset = start + field.bitOffset;
    if (field.name !== "") return { ...field, bitOffset, isChoice };
    return isAggregate(field.type) ? membersOf(field.type, isChoice, bitOffset) : [];
  });
}

/** The structs that lie at a type's start. Its address is theirs too. */
function beginningsOf(given: CType): Aggregate[] {
  const type = withoutAliases(given);
  if (type.kind === "array") return beginningsOf(type.element);
  if (!isAggregate(type)) return [];
  return [type, ...membersOf(type).flatMap((member) => (member.bitOffset === 0 ? beginningsOf(member.type) : []))];
}

/** The members that any target has. */
function mergeMembers({ describer }: Script, types: readonly Aggregate[]): Member[] {
  const lists = types.map((type) => membersOf(type));
  return entriesOf(lists, ({ name }) => name).map(({ versions, isPartial }) => ({
    ...versions[0],
    type: describer.either(versions.map(({ type }) => type)),
    isChoice: isPartial || versions.some(({ isChoice }) => isChoice),
    isNullable: versions.some(({ isNullable }) => isNullable),
    isPartial,
  }));
}

function isFlexible({ type }: { readonly type: CType }): boolean {
  const plain = withoutAliases(type);
  if (plain.kind === "either") return plain.choices.some((choice) => isFlexible({ type: choice }));
  return plain.kind === "array" && plain.length === undefined;
}

/** The members of an interface, each of which may start with a comment. */
export function body(members: readonly string[]): string {
  return members.length === 0 ? "{}" : `{\n${members.map((member) => `${member.replace(/^/gm, "  ")}\n`).join("")}}`;
}

/** A property that is read as one type and may be assigned another, or nothing. */
export function accessors(name: string, gives: string, takes: string | undefined): string {
  const key = propertyKey(name);
  if (takes === undefined) return `readonly ${key}: ${gives};`;
  return takes === gives ? `${key}: ${gives};` : `get ${key}(): ${gives};\nset ${key}(value: ${takes});`;
}

export function declareRecord(script: Script, spell: Speller, { name, versions, isPartial }: Entry<Aggregate>): string {
  const [{ options }, [type]] = [script, versions];
  const members = mergeMembers(script, versions);
  const stored = members.filter((member) => !isFlexible(member));
  const gives = (member: Member, isInPlace: boolean): string => {
    const isNamed = spell.isAddress(member.type) && options.isNullable([member.name, `${type.name}.${member.name}`]);
    const given = spell.givesOrNull(member.type, isNamed || member.isNullable, isInPlace);
    return member.isPartial ? `${given} | undefined` : given;
  };
  const live = members.map((member) => {
    const takes = isFlexible(member) ? undefined : spell.takes(member.type, "memory");
    return comment(member.comment) + accessors(member.name, gives(member, true), takes);
  });
  const [value, input, initial] = (["Value", "Input", "Initial"] as const).map((form) => spell.form(type, form));
  const plain = (title: string, line: (member: Member, key: string) => string): string =>
    `export interface ${title} ${body(stored.map((member) => line(member, propertyKey(member.name))))}`;
  const forms = [
    plain(value, (member, key) => `${type.kind === "union" ? "readonly " : ""}${key}: ${gives(member, false)};`),
    plain(
      input,
      (member, key) => `readonly ${key}${member.isChoice ? "?" : ""}: ${spell.takes(member.type, "memory")};`,
    ),
    plain(
      initial,
      (member, key) => `${comment(member.comment)}readonly ${key}?: ${spell.takes(member.type, "alloc")};`,
    ),
  ];
  const starts = versions.map((version) =>
    beginningsOf(version)
      .slice(1)
      .map((part) => literal(spell.nameOf(part))),
  );
  const inner = new Set(starts[0].filter((part) => starts.every((own) => own.includes(part))));
  const base = spell.use("Struct", literal(name), value, ...(inner.size > 0 ? [[...inner].join(" | ")] : []));
  const about = comment(type.comment);
  return [
    `${about}export interface ${name} extends ${base} ${body([...live, `readonly [index: number]: ${name};`])}`,
    ...forms,
    `${about}export declare const ${name}: ${orNull(spell.use("StructType", name, input, initial), isPartial)};`,
  ].join("\n");
}
