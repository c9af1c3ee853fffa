// Has clang try each wrapper: whether it is sound, what type its result has, and what it needs from the library.

import { type ClangType, type Cursor, CursorKind, isNumber, PROBE_FLAGS, TypeKind, type Unit } from "../clang/clang.ts";
import { typedefsAt } from "../constants/evaluate.ts";
import type { Job } from "../options/options.ts";
import { spellDecayed } from "../survey/survey.ts";
import { declarator } from "../survey/tokens.ts";
import { createLayouts } from "./agreement.ts";
import { pointsIntoArgument } from "./copies.ts";
import { FREE_COPY, statementOf, type Wrapper } from "./source.ts";

export interface Probed extends Wrapper {
  /** The result's type, without typedefs. */
  readonly plainResult: string;
  readonly givesNumber?: boolean;
  readonly givesRecord?: boolean;
}

export const WRONG_TYPES =
  "it does not compile with the types that its parameters seem to have. --declare gives it others";
export const NO_VALUE =
  "neither a constant nor an expression with a value. For a statement, --declare 'void NAME(void)' makes a function";
const UNNAMED_RESULT = "its result is a struct with no name, or points to one. Read the field itself";
const CHANGES_ARGUMENT = "a macro that changes its argument or takes its address";

/** Each of these would crash in a call. Literals are const so that a macro that gives one gives a string. */
const STRICT = [
  "-Wwrite-strings",
  "-Wno-everything",
  "-Wsystem-headers",
  ...["int-conversion", "implicit-function-declaration", "implicit-int", "format"].map((name) => `-Werror=${name}`),
  ...["security", "nonliteral", "zero-length"].map((name) => `-Wno-format-${name}`),
];
const BUILT_IN = /^(__(builtin|atomic|sync|c11)|_mm)_/;
const ERRNO = /^(__errno_location|__error|_errno)$/;

export const isWide = ({ plainResult }: Probed): boolean => /^(unsigned )?long( long)?$/.test(plainResult);

const probeName = (index: number): string => `eightbyte_probe_${index}`;

/** A macro that assigns to such a parameter or takes its address does not compile. A wrapper would lose the effect. */
function probeOf(wrapper: Wrapper, index: number): string {
  const parameters = wrapper.parameters.map(({ type, name, isArray }) =>
    wrapper.isMacro ? `register ${declarator(type, isArray ? name : `const ${name}`)}` : declarator(type, name),
  );
  const list = parameters.join(", ") || "void";
  return `${declarator(wrapper.result ?? "void", `${probeName(index)}(${list})`)} { ${statementOf(wrapper)} } int ${probeName(index)}_end;\n`;
}

/** glibc leaves it to the compiler to know that these take a format, and -fno-builtin has clang forget that. */
function formatAttributes({ survey }: Job): string {
  const declarations = ["printf", "fprintf", "sprintf"].map((name) => {
    const count = survey.prototype(name)?.isVariadic && survey.prototype(name)?.parameters.length;
    return count
      ? `extern __typeof__(${name}) (${name}) __attribute__((__format__(__printf__, ${count}, ${count + 1})));`
      : "";
  });
  return declarations.join("");
}

/** The name of one of the library's functions or variables, or a type. */
type Use = string | ClangType;

/** What some code refers to, by itself or through inline functions. */
function createUses(unit: Unit): (code: Cursor) => Use[] {
  const { clang } = unit;
  const known = new Map<bigint, Use[]>();
  function through(symbol: Cursor): Use[] {
    if (symbol.kind !== CursorKind.function && symbol.kind !== CursorKind.variable) return [];
    const name = unit.name(symbol);
    const definition = clang.getCursorDefinition(symbol);
    if (!clang.Cursor_isNull(definition)) return usesIn(definition);
    const isBuiltIn = BUILT_IN.test(name) || (!unit.isExternal(symbol) && symbol.kind !== CursorKind.function);
    return isBuiltIn ? [] : [unit.linkName(symbol)];
  }
  function usesIn(code: Cursor): Use[] {
    const uses = unit.descendants(code, CursorKind.reference, CursorKind.typeReference).flatMap((reference) => {
      const target = clang.getCursorReferenced(reference);
      const identity = unit.identity(target);
      if (!known.has(identity)) {
        const isType = reference.kind === CursorKind.typeReference;
        known.set(identity, []).set(identity, isType ? [clang.getCursorType(reference)] : through(target));
      }
      return known.get(identity) as Use[];
    });
    return [...new Set(uses)];
  }
  return usesIn;
}

function resultOf(unit: Unit, wrapper: Wrapper, probe: Cursor): ClangType | string {
  const { clang } = unit;
  if (!wrapper.isMacro) return clang.getCursorResultType(probe);
  const statements = unit
    .children(unit.children(probe).at(-1))
    .filter(({ kind }) => kind !== CursorKind.emptyStatement);
  if (statements.every(({ kind }) => kind === CursorKind.declarationStatement))
    return statements.length > 0 ? "a macro that declares something" : "an empty macro";
  if (wrapper.result) return clang.getCursorResultType(probe);
  const isValue = statements.length === 1 && clang.isExpression(statements[0].kind) !== 0;
  return isValue ? clang.getCursorType(statements[0]) : "void";
}

function withResult(unit: Unit, wrapper: Wrapper, type: ClangType | "void"): Probed | string {
  const { clang } = unit;
  const plain = type === "void" ? undefined : clang.getCanonicalType(type);
  if (type === "void" || !plain || plain.kind === TypeKind.void)
    return wrapper.isGetter ? NO_VALUE : { ...wrapper, result: "void", plainResult: "void" };
  const plainResult = unit.typeSpelling(plain).replace(/^((const|volatile) )+(?!.*[*[])/, "");
  if (!wrapper.result && /\((unnamed|anonymous) /.test(unit.typeSpelling(type))) return UNNAMED_RESULT;
  const probed = {
    ...wrapper,
    plainResult,
    givesNumber: isNumber(unit, plain),
    givesRecord: plain.kind === TypeKind.record,
  };
  if (!wrapper.hasTemporary || plain.kind !== TypeKind.pointer)
    return { ...probed, result: wrapper.result ?? spellDecayed(unit, type) };
  return /^(const )?char \*$/.test(plainResult)
    ? { ...probed, result: "const char *", free: FREE_COPY }
    : "a macro whose result may point into its own temporary";
}

/** A JavaScript module gives a size as a number, so there a sum of sizes must keep its typedef. */
function withTypedef({ form, survey }: Job, unit: Unit, probe: Cursor, probed: Probed): Probed {
  if (form !== "js" || probed.result !== probed.plainResult || !isWide(probed)) return probed;
  const [name] = typedefsAt(unit, unit.children(unit.children(probe).at(-1))[0]);
  return survey.all(CursorKind.typedef).has(name) ? { ...probed, result: name } : probed;
}

function whyNot({ isDeclared, isGetter }: Wrapper, message: string): string {
  if (isGetter) return NO_VALUE;
  if (/const-qualified|register variable/.test(message)) return CHANGES_ARGUMENT;
  return isDeclared ? `it does not compile with the types from --declare: ${message}` : WRONG_TYPES;
}

/** A JavaScript module looks for what a wrapper needs when that is read, so it can have one that is optional. */
function mayBeAbsent({ form, library, isOptional }: Job, symbol: string): boolean {
  return (isOptional(symbol) && form === "ts") || (library.lacks(symbol) && !library.isElsewhere(symbol));
}

/** Tries the first wrappers, up to one whose error leaves the parser lost. */
function probeSome(job: Job, wrappers: readonly Wrapper[]): (Probed | string)[] {
  const source = `struct eightbyte_unknown; ${formatAttributes(job)}\n${wrappers.map(probeOf).join("")}`;
  using unit = job.parse(source, [...PROBE_FLAGS, ...STRICT], "with bodies");
  const [probes, errors] = [unit.ownSymbols(), unit.errorsOnLastLines(wrappers.length)];
  const [usesIn, layoutsOf] = [createUses(unit), createLayouts(unit)];
  const lost = wrappers.findIndex((_, index) => !probes.has(`${probeName(index)}_end`));
  function check(wrapper: Wrapper, index: number): Probed | string {
    const probe = probes.get(probeName(index));
    const error = errors[index];
    if (!probe || error || index === lost) return whyNot(wrapper, error ?? "");
    if (wrapper.isMacro && pointsIntoArgument(unit, probe, !!wrapper.isDeclared)) return CHANGES_ARGUMENT;
    // A variant refers to what its macro's first wrapper does.
    const uses = wrapper.kinds ? [] : usesIn(probe);
    const needs = uses.filter((use) => typeof use === "string");
    const absent = needs.find((symbol) => mayBeAbsent(job, symbol));
    if (absent) return `it needs ${absent}, which the library may lack`;
    if (wrapper.isGetter && needs.some((symbol) => ERRNO.test(symbol))) return "the runtime changes errno: use --errno";
    const type = resultOf(unit, wrapper, probe);
    if (typeof type === "string" && type !== "void") return type;
    const named = uses.filter((use) => typeof use !== "string");
    const layouts = wrapper.layouts ?? layoutsOf(type === "void" ? named : [type, ...named]);
    const probed = withResult(unit, { ...wrapper, needs, layouts }, type);
    return typeof probed === "string" || wrapper.result || wrapper.kinds
      ? probed
      : withTypedef(job, unit, probe, probed);
  }
  return (lost < 0 ? wrappers : wrappers.slice(0, lost + 1)).map(check);
}

/** What clang makes of each wrapper, or why it is unsound. */
export function probeAll(job: Job, wrappers: readonly Wrapper[]): Map<Wrapper, Probed | string> {
  let outcomes: (Probed | string)[] = [];
  while (outcomes.length < wrappers.length) outcomes = outcomes.concat(probeSome(job, wrappers.slice(outcomes.length)));
  return new Map(wrappers.map((wrapper, index) => [wrapper, outcomes[index]]));
}
