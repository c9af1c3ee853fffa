// From headers to the model: constants, then wrappers, then declarations and their types.
//   targets  does that for each target
//   lengths  the warning for a callback that is given text with a length
import { builtInName, COMMENT_FLAGS, type Cursor, CursorKind, PROBE_FLAGS, TypeKind } from "../clang/clang.ts";
import { findInitializers, type Initializer, readConstants } from "../constants/constants.ts";
import { addConstant } from "../constants/evaluate.ts";
import { evaluateCompounds, isCompound } from "../constants/initializers.ts";
import type { CType, Header, LibrarySymbol, Wrappers } from "../model/model.ts";
import { problemWith } from "../model/problems.ts";
import type { Job } from "../options/options.ts";
import { declarator } from "../survey/tokens.ts";
import { freeName, prototypeOf, sourceOf, type Wrapper, wrapperName } from "../wrappers/source.ts";
import { buildWrappers, type Synonym, type TypeMacro, typeBehind } from "../wrappers/wrappers.ts";
import { type Reading, readDeclarations, symbolAt } from "./declarations.ts";
import { lengthWarnings } from "./lengths.ts";

export interface Read {
  readonly header: Header;
  readonly wrappers: Wrappers | undefined;
  readonly warnings: readonly string[];
}

/** A variable that has the type of an initializer. */
const standIn = (index: number): string => `eightbyte_constant_${index}`;

const typeStandIn = (index: number): string => `eightbyte_type_${index}`;

/** A wrapper's parameters end in underscores only to keep clear of its body. */
function typeOfWrapper({ survey, types }: Reading, wrapper: Wrapper): CType {
  const cursor = survey.symbol(wrapperName(wrapper));
  const type: CType = cursor
    ? types.typeOf(cursor, wrapper.name)
    : { kind: "unsupported", reason: "its type has no name" };
  const parameterNames = wrapper.parameters.map(({ name }) => name.replace(/_$/, ""));
  return type.kind === "function" ? { ...type, parameterNames } : type;
}

function declarationOf(wrapper: Wrapper): string {
  const { name, isMacro, isGetter, result = "void", untyped = [] } = wrapper;
  if (isGetter) return `macro ${declarator(result, name)}`;
  const parameters = wrapper.parameters.map((one, index) => (untyped.includes(index) ? { ...one, type: "auto" } : one));
  return `${isMacro ? "macro " : ""}${prototypeOf({ ...wrapper, parameters }, name)}`;
}

function readWrapper(reading: Reading, [wrapper, ...others]: readonly Wrapper[]): LibrarySymbol {
  const { name, comment, free, isGetter, needs, untyped: positions = [] } = wrapper;
  const freed = (symbol: LibrarySymbol): LibrarySymbol => reading.job.frees.apply(symbol, free && freeName(free));
  const symbol: LibrarySymbol = {
    name,
    comment,
    isFunction: true,
    isWrapper: true,
    linkName: wrapperName(wrapper),
    declaration: declarationOf(wrapper),
    type: typeOfWrapper(reading, wrapper),
    isGetter,
    needs,
  };
  const variants = others.flatMap((other) => {
    const { type } = freed({ ...symbol, type: typeOfWrapper(reading, other) });
    return type.kind === "function" && !problemWith(type)
      ? { kinds: other.kinds as string, linkName: wrapperName(other), type }
      : [];
  });
  return freed(positions.length > 0 ? { ...symbol, byValue: { positions, variants } } : symbol);
}

/** A .ts module keeps a byte that a macro has made `bool`, as ncurses does: programs read it as a number, and rightly. */
function isOtherType({ job, unit }: Reading, before: Cursor, after: Cursor): boolean {
  const [old, now] = [unit.canonicalType(before), unit.canonicalType(after)];
  const staysByte = job.form === "ts" && builtInName(unit, now) === "bool" && unit.clang.Type_getSizeOf(old) === 1n;
  return !staysByte && !unit.clang.equalTypes(old, now);
}

function readTypeMacros(reading: Reading, macros: readonly TypeMacro[]): void {
  const { unit, survey, types, header } = reading;
  const errors = unit.errorsOnLastLines(macros.length);
  for (const [index, macro] of macros.entries()) {
    const cursor = survey.all(CursorKind.typedef).get(typeStandIn(index));
    if (!cursor || errors[index] || unit.canonicalType(cursor).kind === TypeKind.void) continue;
    const { name, comment, keyword } = macro;
    const target = types.underlying(cursor, name);
    const alias = { kind: "typedef", name, comment, isTag: keyword !== undefined, target, constants: [] } as const;
    const behind = typeBehind(survey, macro);
    if (!behind) {
      header.extras.types.push(alias);
    } else if (isOtherType(reading, behind, cursor)) {
      // What was declared before the macro still has the old type.
      const old = types.declared(behind, name);
      if ("isTag" in old && old.name === name) Object.assign(old, { name: `${name}_` });
      header.types.push(alias);
    }
  }
}

/** With no wrapper, an inline function is still good if the library exports it too. */
function exportedInlines({ job, unit, survey }: Reading, wrappers: readonly Wrapper[]): Synonym[] {
  const wrapped = new Set(wrappers.map(({ name }) => name));
  const isExported = (name: string): boolean => job.library.has(name) && !job.library.isElsewhere(name);
  return [...survey.chosenOf(CursorKind.function)]
    .filter(([name, cursor]) => !wrapped.has(name) && !unit.isExternal(cursor) && isExported(name))
    .map(([name]) => ({ name, comment: survey.comment(name), target: name }));
}

/** Adds the constants that are structs or arrays: the static variables, and then the macros. */
function readCompounds({ job, survey, types, header, compounds }: Reading, initializers: readonly Initializer[]): void {
  for (const [index, initializer] of initializers.entries()) {
    const cursor = survey.symbol(standIn(index));
    const type = cursor && types.typeOf(cursor, initializer.name);
    if (type && isCompound(type)) compounds.push({ ...initializer, type });
  }
  for (const [index, evaluated] of evaluateCompounds(job.parse, compounds).entries())
    addConstant(compounds[index], evaluated, header.extras.constants, header.skipped);
}

/**
 * There are two readings. The first finds the macros and inline functions, and ends with C text for them. The second
 * has that text after the headers, so that all types come from one unit.
 */
export function readHeader(job: Job): Read {
  const header: Header = {
    constants: [],
    types: [],
    symbols: [],
    extras: { constants: [], aliases: [], wrapped: [], types: [] },
    skipped: [],
  };
  const { extras, skipped } = header;
  const macros = job.survey.macros();
  const { unread, overflowing } = readConstants(job, macros, header);
  const initializers = findInitializers(job, macros, unread, skipped);
  const { aliases, types, hidden, wrappers, built, warnings = [] } = buildWrappers(job, macros, unread, skipped);

  const lines = [
    ...wrappers.map((wrapper) => `${prototypeOf(wrapper)};\n`),
    ...initializers.map(({ type }, index) => `extern ${type} ${standIn(index)};\n`),
    ...types.map(({ name, keyword = "" }, index) => `typedef ${keyword} ${name} ${typeStandIn(index)};\n`),
  ];
  using unit = job.parse(
    lines.join(""),
    [...COMMENT_FLAGS, ...PROBE_FLAGS, "-w"],
    job.form === "js" ? "with attributes" : undefined,
  );
  const reading = readDeclarations(job, unit, header, hidden.union(overflowing));
  for (const alias of [...aliases, ...exportedInlines(reading, wrappers).filter(({ name }) => !hidden.has(name))])
    extras.aliases.push(symbolAt(reading, alias, reading.survey.symbol(alias.target) as Cursor));
  readCompounds(reading, initializers);
  readTypeMacros(reading, types);
  const constants = new Set(extras.constants.map(({ name }) => name));
  for (const [name, group] of Map.groupBy(wrappers, ({ name }) => name))
    if (!group[0].isGetter || !constants.has(name)) extras.wrapped.push(readWrapper(reading, group));
  const source = sourceOf(wrappers.filter(({ kinds }) => !kinds));
  return {
    header,
    wrappers: built && { source, ...built, isLinked: job.library.linkFile !== undefined },
    warnings: [
      ...skipped.flatMap(({ name, reason, isWarning }) => (isWarning ? `${name} is skipped: ${reason}` : [])),
      ...warnings,
      ...lengthWarnings(unit, reading.types.prototypes),
    ],
  };
}
