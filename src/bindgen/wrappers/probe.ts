// Has clang try each wrapper: whether it is sound, what type its result has, and what it needs from the library.

import { type Cursor, CursorKind, PROBE_FLAGS, TypeKind, type Unit } from "../clang/clang.ts";
import type { Skipped } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import { spellDecayed } from "../survey/survey.ts";
import { declarator } from "../survey/tokens.ts";
import { FREE_COPY, statementOf, type Wrapper, wrapperName } from "./source.ts";

/** Each of these would crash in a call. Literals are const so that a macro that gives one gives a string. */
const STRICT = [
  "-Wwrite-strings",
  "-Wno-everything",
  "-Wsystem-headers",
  ...["int-conversion", "implicit-function-declaration", "implicit-int", "format"].map((name) => `-Werror=${name}`),
  ...["security", "nonliteral", "zero-length"].map((name) => `-Wno-format-${name}`),
];
const BUILT_IN = /^(__(builtin|atomic|sync|c11)|_mm)_/;

/** A macro that assigns to such a parameter or takes its address does not compile. A wrapper would lose the effect. */
function probeOf(wrapper: Wrapper): string {
  const parameters = wrapper.parameters.map(({ type, name, isArray }) =>
    wrapper.isMacro ? `register ${declarator(type, isArray ? name : `const ${name}`)}` : declarator(type, name),
  );
  const list = parameters.join(", ") || "void";
  return `${declarator(wrapper.result ?? "void", `${wrapperName(wrapper)}(${list})`)} { ${statementOf(wrapper)} }\n`;
}

/** The library's functions and variables that some code refers to, by itself or through inline functions. */
function createNeeds(unit: Unit): (code: Cursor) => string[] {
  const { clang } = unit;
  const known = new Map<bigint, string[]>();
  function through(symbol: Cursor): string[] {
    const name = unit.name(symbol);
    const definition = clang.getCursorDefinition(symbol);
    if (!clang.Cursor_isNull(definition)) return needs(definition);
    const isBuiltIn = BUILT_IN.test(name) || (!unit.isExternal(symbol) && symbol.kind !== CursorKind.function);
    return isBuiltIn ? [] : [unit.linkName(symbol)];
  }
  function needs(code: Cursor): string[] {
    const references = unit.descendants(code, CursorKind.reference).map((cursor) => clang.getCursorReferenced(cursor));
    const symbols = references.filter(({ kind }) => kind === CursorKind.function || kind === CursorKind.variable);
    const names = symbols.flatMap((symbol) => {
      const identity = unit.identity(symbol);
      if (!known.has(identity)) known.set(identity, []).set(identity, through(symbol));
      return known.get(identity) as string[];
    });
    return [...new Set(names)];
  }
  return needs;
}

function withResult(unit: Unit, wrapper: Wrapper, probe: Cursor): Wrapper | string {
  const { clang } = unit;
  const statements = unit
    .children(unit.children(probe).at(-1))
    .filter(({ kind }) => kind !== CursorKind.emptyStatement);
  if (statements.every(({ kind }) => kind === CursorKind.declarationStatement))
    return statements.length > 0 ? "a macro that declares something" : "an empty macro";
  const isValue = statements.length === 1 && clang.isExpression(statements[0].kind) !== 0;
  if (!isValue && !wrapper.result) return { ...wrapper, result: "void" };
  const type = wrapper.result ? clang.getCursorResultType(probe) : clang.getCursorType(statements[0]);
  const plain = clang.getCanonicalType(type);
  if (plain.kind === TypeKind.void) return { ...wrapper, result: "void" };
  if (!wrapper.hasTemporary || plain.kind !== TypeKind.pointer)
    return { ...wrapper, result: wrapper.result ?? spellDecayed(unit, type) };
  const isText = /^(const )?char \*$/.test(unit.typeSpelling(plain));
  return isText
    ? { ...wrapper, result: "const char *", free: FREE_COPY }
    : "a macro whose result may point into its own temporary";
}

function whyNot({ isDeclared }: Wrapper, message: string): string {
  if (/const-qualified|register variable/.test(message))
    return "a macro that changes its argument or takes its address";
  if (isDeclared) return `it does not compile with the types from --declare: ${message}`;
  return "it does not compile with the types that its parameters seem to have. --declare gives it others";
}

function mayBeAbsent({ library, isOptional }: Job, symbol: string): boolean {
  return isOptional(symbol) || (library.lacks(symbol) && !library.isElsewhere(symbol));
}

/** The wrappers that are sound, each with its result's type and what frees that. */
export function probeWrappers(job: Job, wrappers: readonly Wrapper[], skipped: Skipped[]): Wrapper[] {
  if (wrappers.length === 0) return [];
  using unit = job.parse(wrappers.map(probeOf).join(""), [...PROBE_FLAGS, ...STRICT], "with bodies");
  const [probes, errors] = [unit.ownSymbols(), unit.errorsOnLastLines(wrappers.length)];
  const needs = createNeeds(unit);
  function check(wrapper: Wrapper, index: number): Wrapper | string {
    const probe = probes.get(wrapperName(wrapper));
    const error = errors[index];
    if (!probe || error) return whyNot(wrapper, error ?? "");
    const absent = needs(probe).find((symbol) => mayBeAbsent(job, symbol));
    if (absent) return `it needs ${absent}, which the library may lack`;
    return wrapper.isMacro ? withResult(unit, wrapper, probe) : wrapper;
  }
  return wrappers.flatMap((wrapper, index) => {
    const outcome = check(wrapper, index);
    if (typeof outcome !== "string")
      return [{ ...outcome, free: outcome.free ?? job.frees.ruleFor(wrapper.name)?.free }];
    skipped.push({ name: wrapper.name, reason: outcome });
    return [];
  });
}
