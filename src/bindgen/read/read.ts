// From headers to the model: constants, then wrappers, then declarations and their types.
import { COMMENT_FLAGS, type Cursor, CursorKind, PROBE_FLAGS } from "../clang/clang.ts";
import { findInitializers, type Initializer, readConstants } from "../constants/constants.ts";
import { addConstant } from "../constants/evaluate.ts";
import { evaluateCompounds, isCompound } from "../constants/initializers.ts";
import type { Header, LibrarySymbol, Wrappers } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import { freeName, prototypeOf, sourceOf, type Wrapper, wrapperName } from "../wrappers/source.ts";
import { buildWrappers, type Synonym } from "../wrappers/wrappers.ts";
import { type Reading, readDeclarations, symbolAt } from "./declarations.ts";

export interface Read {
  readonly header: Header;
  readonly wrappers: Wrappers | undefined;
  readonly warnings: readonly string[];
}

/** A variable that has the type of an initializer. */
const standIn = (index: number): string => `eightbyte_constant_${index}`;

function readWrapper({ job, survey, types }: Reading, wrapper: Wrapper): LibrarySymbol {
  const { name, comment, free, isMacro } = wrapper;
  const cursor = survey.symbol(wrapperName(wrapper));
  const symbol: LibrarySymbol = {
    name,
    comment,
    isFunction: true,
    isWrapper: true,
    linkName: wrapperName(wrapper),
    declaration: `${isMacro ? "macro " : ""}${prototypeOf(wrapper, name)}`,
    type: cursor ? types.typeOf(cursor, name) : { kind: "unsupported", reason: "its type has no name" },
  };
  return job.frees.apply(symbol, free && freeName(free));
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
  const unread = readConstants(job, macros, header);
  const initializers = findInitializers(job, macros, unread, skipped);
  const { aliases, wrappers, bytes, problem } = buildWrappers(job, macros, unread, skipped);

  const lines = [
    ...wrappers.map((wrapper) => `${prototypeOf(wrapper)};\n`),
    ...initializers.map(({ type }, index) => `extern ${type} ${standIn(index)};\n`),
  ];
  using unit = job.parse(lines.join(""), [...COMMENT_FLAGS, ...PROBE_FLAGS, "-w"]);
  const reading = readDeclarations(job, unit, header);
  for (const alias of [...aliases, ...exportedInlines(reading, wrappers)])
    extras.aliases.push(symbolAt(reading, alias, reading.survey.symbol(alias.target) as Cursor));
  for (const wrapper of wrappers) extras.wrapped.push(readWrapper(reading, wrapper));
  job.frees.checkUsed();
  readCompounds(reading, initializers);
  return {
    header,
    wrappers: bytes && { source: sourceOf(wrappers), bytes, isLinked: job.library.linkFile !== undefined },
    warnings: problem
      ? [`macros and inline functions are skipped, because no C compiler works. Set CC.\n${problem}`]
      : [],
  };
}
