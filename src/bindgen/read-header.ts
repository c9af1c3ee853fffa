/*
 * From headers to the model, in two readings. The first finds the macros and inline functions, and ends with C text for
 * them. The second has that text after the headers, so that all types come from one unit.
 */
import { checkDeclarations, type Declaration, declareFailure } from "./declared.ts";
import { NOT_CONSTANT } from "./evaluate.ts";
import { Frees } from "./frees.ts";
import { createTypeGuesser, evaluateCompounds, isCompound, NO_TYPE } from "./initializers.ts";
import { type Cursor, CursorKind } from "./libclang.ts";
import { evaluateMacros, expandMacros, type Parse, PROBE_FLAGS } from "./macros.ts";
import type { Header, LibrarySymbol, Wrappers } from "./model.ts";
import { type Reading, readDeclarations, symbolAt } from "./read-declarations.ts";
import type { Filters } from "./selection.ts";
import { isExternal, linkName, type Macro, Survey } from "./survey.ts";
import type { TargetLibrary } from "./target-library.ts";
import { partnersIn, withoutParentheses } from "./tokens.ts";
import { type Compilation, compileWrappers } from "./wrappers/compile.ts";
import { planWrappers, type Synonym } from "./wrappers/plan.ts";
import { probeWrappers } from "./wrappers/probe.ts";
import { freeName, prototypeOf, sourceOf, type Wrapper, wrapperName } from "./wrappers/wrapper.ts";

export const COMMENT_FLAGS: readonly string[] = ["-fparse-all-comments", "-fretain-comments-from-system-headers"];

export interface Job extends Compilation {
  readonly parse: Parse;
  readonly filters: Filters;
  readonly declarations: ReadonlyMap<string, Declaration>;
  readonly frees: readonly string[];
  isOptional(name: string): boolean;
}

export interface Read {
  readonly header: Header;
  readonly wrappers: Wrappers | undefined;
  /** Why no compiler works. */
  readonly compilerProblem: string | undefined;
}

type Expansions = Map<string, readonly string[] | undefined>;

/** Adds the macros that are numbers, strings or addresses. Returns the expansions of the other object-like ones. */
function readConstants({ parse, declarations }: Job, macros: readonly Macro[], header: Header): Expansions {
  const objectLike = macros.filter(({ parameters }) => !parameters);
  for (const { name, isEmpty } of objectLike) if (isEmpty) header.skipped.push({ name, reason: "an empty macro" });
  const candidates = objectLike.filter(({ isEmpty }) => !isEmpty);
  const values = evaluateMacros(
    parse,
    candidates.map(({ name }) => name),
  );
  const unread = candidates.flatMap(({ name, comment }, index) => {
    const evaluated = values[index];
    if ("value" in evaluated) header.constants.push({ name, comment, value: evaluated.value });
    else header.skipped.push({ name, reason: evaluated.reason });
    return evaluated === NOT_CONSTANT || declarations.has(name) ? name : [];
  });
  const expansions = expandMacros(parse, unread);
  return new Map(unread.map((name, index) => [name, expansions[index]]));
}

/** The macros that may be structs or arrays, each with its type as C. */
function findCompounds(
  { declarations }: Job,
  survey: Survey,
  macros: readonly Macro[],
  unread: Expansions,
  header: Header,
) {
  const guessType = createTypeGuesser(survey);
  return macros.flatMap(({ name, comment }) => {
    const tokens = unread.get(name) ?? [];
    const declared = declarations.get(name);
    const hasOwnType = declared !== undefined && !survey.prototype(declared.standIn);
    if (hasOwnType && tokens[0] !== "{")
      throw declareFailure(declared.text, `it must be a prototype, as ${name} is no initializer in braces`);
    if (!partnersIn(tokens)) return [];
    if (tokens[0] !== "{") {
      const variable = survey.all(CursorKind.variable).get(withoutParentheses(tokens).join(""));
      const expression = variable && !isExternal(survey.unit, variable) ? survey.unit.initializer(variable) : name;
      return variable || tokens.includes("{") ? { name, comment, type: `__typeof__(${name})`, expression } : [];
    }
    const type = hasOwnType ? `__typeof__(${declared.standIn})` : guessType(name);
    if (!type) header.skipped.push({ name, reason: NO_TYPE });
    return type ? { name, comment, type, expression: `(${type})${name}` } : [];
  });
}

function buildWrappers(
  job: Job,
  survey: Survey,
  macros: readonly Macro[],
  unread: Expansions,
  frees: Frees,
  header: Header,
) {
  const { unit } = survey;
  const { library, parse, declarations } = job;
  function needsWrapper(name: string): boolean {
    const cursor = survey.all(CursorKind.function).get(name) as Cursor;
    const rule = frees.ruleFor(name);
    if (!isExternal(unit, cursor) || (rule && !rule.symbol && survey.prototype(name)?.givesText)) return true;
    const hasBody = unit.clang.Cursor_isFunctionInlined(cursor) !== 0 || survey.macro(name)?.parameters !== undefined;
    return hasBody && library.lacks(linkName(unit, cursor));
  }
  const isAbsent = (name: string): boolean =>
    job.isOptional(name) || (library.lacks(name) && !library.isElsewhere(name));
  const plan = planWrappers({ survey, parse, declarations, needsWrapper }, macros, unread);
  header.skipped.push(...plan.skipped);
  const sound = probeWrappers(parse, plan.wrappers, isAbsent, header.skipped);
  const freeing = sound.map((wrapper) => ({ free: frees.ruleFor(wrapper.name)?.free, ...wrapper }));
  return { aliases: plan.aliases, compiled: compileWrappers(job, freeing, header.skipped) };
}

function readWrapper({ unit, survey, types }: Reading, wrapper: Wrapper, frees: Frees): LibrarySymbol {
  const { name, comment, free, isMacro } = wrapper;
  const cursor = survey.symbol(wrapperName(wrapper));
  const symbol: LibrarySymbol = {
    name,
    comment,
    isFunction: true,
    linkName: wrapperName(wrapper),
    declaration: `${isMacro ? "macro " : ""}${prototypeOf(wrapper, name)}`,
    type: cursor
      ? types.read(unit.clang.getCursorType(cursor), `${name}_type`)
      : { kind: "unsupported", reason: "its type has no name" },
  };
  return frees.apply(symbol, free && freeName(free));
}

/** With no wrapper, an inline function is still good if the library exports it too. */
function exportedInlines({ unit, survey }: Reading, library: TargetLibrary, wrapped: readonly Wrapper[]): Synonym[] {
  const names = new Set(wrapped.map(({ name }) => name));
  return [...survey.chosenOf(CursorKind.function)]
    .filter(
      ([name, cursor]) =>
        !names.has(name) && !isExternal(unit, cursor) && library.has(name) && !library.isElsewhere(name),
    )
    .map(([name]) => ({ name, comment: survey.comment(name), target: name }));
}

export function readHeader(job: Job, first: Survey): Read {
  const { parse, filters, declarations, library } = job;
  const header: Header = {
    constants: [],
    types: [],
    symbols: [],
    extras: { constants: [], aliases: [], wrapped: [] },
    skipped: [],
  };
  checkDeclarations(declarations, first);
  const frees = new Frees(job.frees, first, library);
  const macros = first.macros();
  const unread = readConstants(job, macros, header);
  const compounds = findCompounds(job, first, macros, unread, header);
  const { aliases, compiled } = buildWrappers(job, first, macros, unread, frees, header);
  const built = typeof compiled === "object" ? compiled : undefined;
  const wrapped = built?.wrappers ?? [];

  const lines = [
    ...wrapped.map((wrapper) => `${prototypeOf(wrapper)};\n`),
    ...compounds.map(({ type }, index) => `extern ${type} eightbyte_constant_${index};\n`),
  ];
  using unit = parse(lines.join(""), [...COMMENT_FLAGS, ...PROBE_FLAGS, "-w"]);
  const reading = readDeclarations(new Survey(unit, filters), filters, declarations, header);
  const { survey, types } = reading;
  const freeing = (symbol: LibrarySymbol): LibrarySymbol => frees.apply(symbol, frees.ruleFor(symbol.name)?.symbol);
  header.symbols.splice(0, header.symbols.length, ...header.symbols.map(freeing));
  for (const alias of [...aliases, ...exportedInlines(reading, library, wrapped)])
    header.extras.aliases.push(freeing(symbolAt(reading, alias, survey.symbol(alias.target) as Cursor)));
  for (const wrapper of wrapped) header.extras.wrapped.push(readWrapper(reading, wrapper, frees));
  frees.checkUsed();

  for (const [index, compound] of compounds.entries()) {
    const cursor = survey.symbol(`eightbyte_constant_${index}`);
    const type = cursor && types.read(unit.clang.getCursorType(cursor), `${compound.name}_type`);
    if (type && isCompound(type)) reading.compounds.push({ ...compound, type });
  }
  for (const [index, evaluated] of evaluateCompounds(parse, reading.compounds).entries()) {
    const { name, comment } = reading.compounds[index];
    if ("value" in evaluated) header.extras.constants.push({ name, comment, value: evaluated.value });
    else header.skipped.push({ name, reason: evaluated.reason });
  }
  return {
    header,
    wrappers: built && { source: sourceOf(wrapped), bytes: built.bytes, isLinked: library.linkFile !== undefined },
    compilerProblem: typeof compiled === "string" ? compiled : undefined,
  };
}
