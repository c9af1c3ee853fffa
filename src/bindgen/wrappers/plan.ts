// Decides what each macro and inline function becomes: a wrapper, another name for a function, or a reason.

import { type Cursor, CursorKind } from "../clang/clang.ts";
import type { Expansions } from "../constants/constants.ts";
import { DEEPEST, expandMacros, FEATURE_TESTS, PLACE_IN_SOURCE, TOO_DEEP } from "../constants/expansion.ts";
import type { Named, Skipped } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import { createFieldTest, createRecordFinder } from "../survey/records.ts";
import type { Macro, SpelledFunction, Survey } from "../survey/survey.ts";
import { depthOf, partnersIn, withoutParentheses } from "../survey/tokens.ts";
import { Expansion, type Inferred, TYPE_WORD } from "./parameters.ts";
import type { Wrapper } from "./source.ts";
import { MOST_FULLY_MIXED } from "./variants.ts";

export interface Synonym extends Named {
  readonly target: string;
}

export interface TypeMacro extends Named {
  /** `struct`, `union` or `enum`, if it renames a tag. */
  readonly keyword?: string;
}

export interface Plan {
  readonly wrappers: Wrapper[];
  readonly aliases: Synonym[];
  /** Macros that name a type. */
  readonly types: TypeMacro[];
  /** Functions and variables that C cannot reach by their names, since a macro makes those mean something else. */
  readonly hidden: Set<string>;
}

const VARIADIC = "variadic, and C cannot pass extra arguments on. --declare gives it fixed parameters";
const SAYS_PLACE = "a macro that says where or when it is compiled";
const LEAVES_CALLER =
  /^(return|goto|(__builtin_)?(alloca|(c23_)?va_start|frame_address)|(_*|__builtin_)(sig)?setjmp|vfork)$/;

type FindRecord = ReturnType<typeof createRecordFinder>;

const marker = (index: number): string => `eightbyte_${index}_`;

/** The header's names, made unlike any that the body uses. */
function parameterNames(given: readonly string[], taken: readonly string[]): string[] {
  const used = new Set(taken);
  return given.map((own, index) => {
    let name = `${own || `value${index + 1}`}_`;
    while (used.has(name)) name += "_";
    used.add(name);
    return name;
  });
}

function wrapperFor(
  named: Named,
  callee: string,
  { parameters, result }: Pick<Wrapper, "parameters" | "result">,
  taken: readonly string[] = [],
) {
  const names = parameterNames(
    parameters.map(({ name }) => name),
    taken,
  );
  return {
    name: named.name,
    comment: named.comment,
    parameters: parameters.map((parameter, index) => ({ ...parameter, name: names[index] })),
    result,
    body: `${callee}(${names.join(", ")})`,
  };
}

/** Whether a function that the header declares must be reached through C, not by its symbol. */
function needsWrapper({ survey, library, frees, target }: Job, name: string): boolean {
  const { unit } = survey;
  const cursor = survey.all(CursorKind.function).get(name) as Cursor;
  const rule = frees.ruleFor(name);
  if (!unit.isExternal(cursor) || (rule && !rule.symbol && survey.prototype(name)?.givesText)) return true;
  // Another target's library cannot be asked whether it has one, and the wrapper is right either way.
  if (!target.isHost) return unit.isInline(cursor);
  const hasBody = unit.isInline(cursor) || survey.macro(name)?.parameters !== undefined;
  return hasBody && library.lacks(unit.linkName(cursor));
}

function declaredAs({ survey, overrides }: Job, name: string): SpelledFunction | undefined {
  return survey.prototype(overrides.get(name)?.standIn ?? "");
}

/** `named` may be a macro that stands for the function, or for a variable that points to one. */
function wrapFunction(job: Job, named: Named, target: string): Wrapper | string {
  const { survey } = job;
  const declared = declaredAs(job, named.name);
  const prototype = declared ?? (survey.prototype(target) as SpelledFunction);
  if (prototype.isVariadic) return VARIADIC;
  const cursor = survey.all(CursorKind.function).get(target);
  const needsDefinition =
    named.name === target && cursor && survey.unit.isExternal(cursor) && survey.unit.isInline(cursor);
  // The parentheses get past a macro of the same name.
  return { ...wrapperFor(named, `(${target})`, prototype), isMacro: false, isDeclared: !!declared, needsDefinition };
}

/** A parameter whose fields are read has the type that a function of the same name gives it, or else a guess. */
function inferType(
  { survey }: Job,
  findRecord: FindRecord,
  name: string,
  expansion: Expansion,
  index: number,
): Inferred {
  const used = expansion.typeOf(marker(index));
  const { names, isPointer } = expansion.fieldsOf(marker(index));
  if (names.length === 0 || !(used.isUntyped || /^(const )?void \*$/.test(used.plain ?? used.type))) return used;
  const declared = survey.prototype(name)?.parameters[index];
  const record = declared ? undefined : findRecord(name, names);
  return declared ?? (record ? { type: isPointer ? `${record} *` : record, isGuess: true } : { type: used.type });
}

function withGuesses(comment: string, parameters: readonly (Inferred & { name: string })[]): string {
  const guesses = parameters.filter(({ isGuess }) => isGuess).map(({ name, type }) => `\`${name}\` is a \`${type}\``);
  const note =
    guesses.length > 0 && `It is a guess, from the fields read, that ${guesses.join(" and ")}. --declare corrects it.`;
  return [comment, note].filter(Boolean).join("\n\n");
}

function wrapMacro(
  job: Job,
  findRecord: FindRecord,
  macro: Macro,
  tokens: readonly string[] | undefined,
  own?: SpelledFunction,
): Wrapper | string {
  const partners = tokens && partnersIn(tokens);
  if (!tokens || !partners) return "a macro that is only a part of a statement";
  if (tokens.length === 0) return "an empty macro";
  if (depthOf(partners) > DEEPEST) return TOO_DEEP.reason;
  if (tokens.some((token) => LEAVES_CALLER.test(token))) return "a macro that acts on the C function that uses it";
  const expansion = new Expansion(tokens, partners, job.survey);
  if (expansion.givesValueOf(PLACE_IN_SOURCE)) return SAYS_PLACE;
  const given = macro.parameters ?? [];
  const markers = given.map((_, index) => marker(index));
  if (markers.some((name) => expansion.isAboutSpelling(name)) || tokens.some((token) => FEATURE_TESTS.includes(token)))
    return "a macro that uses its argument's spelling, not its value";
  const declared = declaredAs(job, macro.name) ?? own;
  if ((declared ?? macro).isVariadic) return VARIADIC;
  if (!declared && markers.some((name) => expansion.isAboutType(name)))
    return "a macro that depends on its argument's type. --declare gives it one";
  const parameters = (declared ? [] : given).map((name, index) => ({
    ...inferType(job, findRecord, macro.name, expansion, index),
    name,
  }));
  const named = { name: macro.name, comment: withGuesses(macro.comment, parameters) };
  const wrapper = wrapperFor(named, macro.name, declared ?? { parameters, result: undefined }, tokens);
  // Where not every mix of values would be built, a cast's own type takes more of them.
  const isEveryMix = parameters.filter((one) => one.isUntyped || one.isNarrowed).length <= MOST_FULLY_MIXED;
  const untyped = parameters.flatMap((one, index) => (one.isUntyped || (one.isNarrowed && isEveryMix) ? index : []));
  const isValue = macro.parameters === undefined && wrapper.parameters.length === 0;
  const body = isValue ? macro.name : wrapper.body;
  return {
    ...wrapper,
    body,
    untyped,
    isMacro: true,
    isDeclared: !!declared,
    hasTemporary: expansion.hasCompoundLiteral(),
  };
}

function namesType({ survey }: Job, tokens: readonly string[]): boolean {
  const isTag = (index: number): boolean => /^(struct|union|enum)$/.test(tokens[index - 1]);
  const words = tokens.filter((token, index) => !isTag(index) && !/^(\*|const|volatile)$/.test(token));
  return words.length > 0 && words.every((word) => TYPE_WORD.test(word) || survey.all(CursorKind.typedef).has(word));
}

const TAG_KINDS = { struct: CursorKind.struct, union: CursorKind.union, enum: CursorKind.enum };

/** The typedef or the tagged type that a macro of its name stands in front of. */
export function typeBehind(survey: Survey, { name, keyword }: TypeMacro): Cursor | undefined {
  return survey.all(TAG_KINDS[keyword as keyof typeof TAG_KINDS] ?? CursorKind.typedef).get(name);
}

/** Whether a macro that has a function's name only calls another function, as `#define area(x) area_v2(x, 0)` does. */
function redirects({ survey }: Job, name: string, tokens: readonly string[] | undefined): boolean {
  const partners = tokens && partnersIn(tokens);
  const callee = partners && new Expansion(tokens, partners, survey).callee();
  return !!callee && callee !== name && survey.symbol(callee) !== undefined;
}

class Planner {
  readonly plan: Plan = { wrappers: [], aliases: [], types: [], hidden: new Set() };
  readonly #job: Job;
  readonly #skipped: Skipped[];
  readonly #findRecord: FindRecord;
  readonly #isField: (name: string) => boolean;
  /** The function-like macros that are still to be planned. */
  readonly #called: Map<string, Macro>;
  /** The functions that are called by their symbols, unless a macro redirects them. */
  readonly #exported = new Set<string>();

  constructor(job: Job, macros: readonly Macro[], skipped: Skipped[]) {
    this.#job = job;
    this.#skipped = skipped;
    this.#findRecord = createRecordFinder(job.survey);
    this.#isField = createFieldTest(job.survey);
    this.#called = new Map(macros.filter(({ parameters }) => parameters).map((macro) => [macro.name, macro]));
  }

  #add(name: string, outcome: Wrapper | string): void {
    if (typeof outcome === "string") this.#skipped.push({ name, reason: outcome });
    else this.plan.wrappers.push(outcome);
  }

  function(name: string, cursor: Cursor): void {
    const { survey } = this.#job;
    if (!needsWrapper(this.#job, name)) return void this.#exported.add(name);
    // Where a library lacks a function, a macro of its name often does the work.
    if (this.#called.has(name) && survey.unit.isExternal(cursor)) return;
    this.#called.delete(name);
    this.#add(name, wrapFunction(this.#job, { name, comment: survey.comment(name) }, name));
  }

  /** An object-like macro that is no constant. */
  plainMacro(macro: Macro, tokens: readonly string[] | undefined): void {
    const [job, { name }] = [this.#job, macro];
    const { survey, form } = job;
    const bare = withoutParentheses(tokens ?? []);
    const target = bare.length === 1 ? bare[0] : "";
    if (target === name) return;
    if (survey.symbol(name) && bare.length > 0) this.plan.hidden.add(name);
    const named = { name, comment: macro.comment || survey.comment(target) };
    const isType = namesType(job, tokens ?? []);
    if (isType && (form === "js" || typeBehind(survey, named))) this.plan.types.push(named);
    for (const [keyword, kind] of Object.entries(TAG_KINDS))
      if (!isType && survey.all(kind).has(name) && survey.all(kind).has(target))
        this.plan.types.push({ ...named, keyword });
    const [other, variable] = [survey.macro(target), survey.all(CursorKind.variable).get(target)];
    const isGlobal = variable && survey.unit.isExternal(variable) && survey.unit.clang.getCursorTLSKind(variable) === 0;
    if (survey.prototype(target)) {
      const isPlain = survey.all(CursorKind.function).has(target) && !needsWrapper(job, target);
      if (isPlain) this.plan.aliases.push({ ...named, target });
      else this.#add(name, wrapFunction(job, named, target));
    } else if (other?.parameters) {
      this.#called.set(name, { ...other, name, comment: macro.comment || other.comment });
    } else if (declaredAs(job, name)) {
      this.#add(name, wrapMacro(job, this.#findRecord, macro, tokens));
    } else if (isGlobal && (form === "js" || survey.symbol(name))) {
      this.plan.aliases.push({ ...named, target });
    } else if (form === "js" && !isType) {
      this.#getter(macro, tokens);
    }
  }

  #getter(macro: Macro, tokens: readonly string[] | undefined): void {
    // An initializer has a reason of its own.
    if (tokens?.[0] === "{") return;
    const path = tokens?.join(" ") ?? "";
    const [first] = tokens ?? [];
    if (/^\w+( \. \w+| \[ \d+ \])*$/.test(path) && !this.#job.survey.symbol(first) && this.#isField(first))
      return void this.#add(macro.name, `another name for a field. Use .${path.replaceAll(" ", "")}`);
    const isPlace = tokens?.some((token) => token.includes(PLACE_IN_SOURCE));
    const wrapper = isPlace ? SAYS_PLACE : wrapMacro(this.#job, this.#findRecord, macro, tokens);
    this.#add(macro.name, typeof wrapper === "string" ? wrapper : { ...wrapper, isGetter: true });
  }

  calledMacros(): void {
    const [job, macros] = [this.#job, [...this.#called.values()]];
    const calls = macros.map(
      ({ name, parameters = [] }) => `${name}(${parameters.map((_, index) => marker(index)).join(", ")})`,
    );
    for (const [index, tokens] of expandMacros(job.parse, calls).entries()) {
      const { name, comment, parameters } = macros[index];
      const own = this.#exported.has(name) ? job.survey.prototype(name) : undefined;
      if (own && (own.parameters.length !== parameters?.length || !redirects(job, name, tokens))) continue;
      const macro = { ...macros[index], comment: (own && job.survey.comment(name)) || comment };
      this.#add(name, wrapMacro(job, this.#findRecord, macro, tokens, own));
    }
  }
}

/** `unread` has the expansion of each object-like macro that is no constant. */
export function planWrappers(job: Job, macros: readonly Macro[], unread: Expansions, skipped: Skipped[]): Plan {
  const planner = new Planner(job, macros, skipped);
  const isRenamed = (name: string): boolean =>
    ![name, ""].includes(withoutParentheses(unread.get(name) ?? []).join(""));
  for (const [name, cursor] of job.survey.chosenOf(CursorKind.function))
    if (!isRenamed(name)) planner.function(name, cursor);
  for (const macro of macros) if (unread.has(macro.name)) planner.plainMacro(macro, unread.get(macro.name));
  planner.calledMacros();
  return planner.plan;
}
