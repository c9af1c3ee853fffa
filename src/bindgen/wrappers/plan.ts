// Decides what each macro and inline function becomes: a wrapper, another name for a function, or a reason.

import { type Cursor, CursorKind } from "../clang/clang.ts";
import type { Expansions } from "../constants/constants.ts";
import { expandMacros } from "../constants/expansion.ts";
import type { Named, Skipped } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import type { Macro, SpelledFunction } from "../survey/survey.ts";
import { partnersIn, withoutParentheses } from "../survey/tokens.ts";
import { Expansion } from "./parameters.ts";
import type { Wrapper } from "./source.ts";

export interface Synonym extends Named {
  readonly target: string;
}

interface Plan {
  readonly wrappers: Wrapper[];
  readonly aliases: Synonym[];
}

const VARIADIC = "variadic, and C cannot pass extra arguments on. --declare gives it fixed parameters";
const LEAVES_CALLER =
  /^(return|goto|(__builtin_)?(alloca|(c23_)?va_start|frame_address)|(_*|__builtin_)(sig)?setjmp|vfork)$/;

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
function needsWrapper({ survey, library, frees }: Job, name: string): boolean {
  const { unit } = survey;
  const cursor = survey.all(CursorKind.function).get(name) as Cursor;
  const rule = frees.ruleFor(name);
  if (!unit.isExternal(cursor) || (rule && !rule.symbol && survey.prototype(name)?.givesText)) return true;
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

function wrapMacro(job: Job, macro: Macro, tokens: readonly string[] | undefined): Wrapper | string {
  const partners = tokens && partnersIn(tokens);
  if (!tokens || !partners) return "a macro that is only a part of a statement";
  if (tokens.length === 0) return "an empty macro";
  if (tokens.some((token) => LEAVES_CALLER.test(token))) return "a macro that acts on the C function that uses it";
  const expansion = new Expansion(tokens, partners, job.survey);
  const given = macro.parameters ?? [];
  const markers = given.map((_, index) => marker(index));
  if (markers.some((name) => expansion.isAboutSpelling(name)))
    return "a macro that uses its argument's spelling, not its value";
  const declared = declaredAs(job, macro.name);
  if ((declared ?? macro).isVariadic) return VARIADIC;
  if (!declared && markers.some((name) => expansion.isAboutType(name)))
    return "a macro that depends on its argument's type. --declare gives it one";
  const inferred = () => ({
    parameters: given.map((name, index) => ({ ...expansion.typeOf(markers[index]), name })),
    result: undefined,
  });
  const wrapper = wrapperFor(macro, macro.name, declared ?? inferred(), tokens);
  const isValue = macro.parameters === undefined && wrapper.parameters.length === 0;
  const body = isValue ? macro.name : wrapper.body;
  return { ...wrapper, body, isMacro: true, isDeclared: !!declared, hasTemporary: expansion.hasCompoundLiteral() };
}

/** `unread` has the expansion of each object-like macro that is no constant. */
export function planWrappers(job: Job, macros: readonly Macro[], unread: Expansions, skipped: Skipped[]): Plan {
  const { survey } = job;
  const plan: Plan = { wrappers: [], aliases: [] };
  function add(name: string, outcome: Wrapper | string): void {
    if (typeof outcome === "string") skipped.push({ name, reason: outcome });
    else plan.wrappers.push(outcome);
  }

  const functions = survey.chosenOf(CursorKind.function);
  const functionLike = new Map(macros.filter(({ parameters }) => parameters).map((macro) => [macro.name, macro]));
  for (const [name, cursor] of functions) {
    const isWrapped = needsWrapper(job, name);
    // Where a library lacks a function, a macro of its name often does the work.
    if (isWrapped && functionLike.has(name) && survey.unit.isExternal(cursor)) continue;
    functionLike.delete(name);
    if (isWrapped) add(name, wrapFunction(job, { name, comment: survey.comment(name) }, name));
  }

  for (const macro of macros.filter(({ name }) => unread.has(name) && !functions.has(name))) {
    const [target = "", ...rest] = withoutParentheses(unread.get(macro.name) ?? []);
    const other = rest.length === 0 ? survey.macro(target) : undefined;
    if (rest.length === 0 && target !== macro.name && survey.prototype(target)) {
      const named = { name: macro.name, comment: macro.comment || survey.comment(target) };
      const isPlain = survey.all(CursorKind.function).has(target) && !needsWrapper(job, target);
      if (isPlain) plan.aliases.push({ ...named, target });
      else add(macro.name, wrapFunction(job, named, target));
    } else if (other?.parameters) {
      functionLike.set(macro.name, { ...other, name: macro.name, comment: macro.comment || other.comment });
    } else if (declaredAs(job, macro.name)) {
      add(macro.name, wrapMacro(job, macro, unread.get(macro.name)));
    }
  }

  const calls = [...functionLike.values()].map(
    ({ name, parameters = [] }) => `${name}(${parameters.map((_, index) => marker(index)).join(", ")})`,
  );
  const expansions = expandMacros(job.parse, calls);
  for (const [index, macro] of [...functionLike.values()].entries())
    add(macro.name, wrapMacro(job, macro, expansions[index]));
  return plan;
}
