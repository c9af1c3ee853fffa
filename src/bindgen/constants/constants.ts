// The macros that are constants: numbers, strings and addresses at once, and structs and arrays once types are read.
//   expansion, evaluate  have clang evaluate a macro, and read the value
//   initializers         constants that are structs, unions or arrays

import { CursorKind } from "../clang/clang.ts";
import type { Header, Named, Skipped } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import { declareFailure } from "../options/overrides.ts";
import type { Macro, Survey } from "../survey/survey.ts";
import { partnersIn, withoutParentheses } from "../survey/tokens.ts";
import { addConstant, NOT_CONSTANT } from "./evaluate.ts";
import { evaluateMacros, expandMacros, findOverflows, OVERFLOWS, withExactDoubles } from "./expansion.ts";

/** The tokens that each macro becomes. Undefined if its parentheses do not pair up. */
export type Expansions = ReadonlyMap<string, readonly string[] | undefined>;

/** A macro that may be a struct or an array. Its type and its value are C text. */
export interface Initializer extends Named {
  readonly type: string;
  readonly expression: string;
}

const INITIALIZER_SUFFIX = /_?(STATIC_)?(INIT|INITIALI[SZ]ER|DEFAULTS?)$/i;
const CURLY_QUOTES = { reason: "it has curly quotes, where C needs straight ones", isWarning: true };
const NO_TYPE = "an initializer of no known type. --declare 'TYPE NAME' gives it one";

/** The enum constants and static variables whose values take arithmetic. An enum constant with no value follows the last. */
function declaredArithmetic(survey: Survey): [name: string, text: string][] {
  const { unit } = survey;
  const enums = survey.chosen.filter(({ kind }) => kind === CursorKind.enum);
  const statics = [...survey.chosenOf(CursorKind.variable).values()].filter((cursor) => !unit.isExternal(cursor));
  const groups = [...enums.map((cursor) => unit.children(cursor)), ...statics.map((cursor) => [cursor])];
  return groups.flatMap((group) => {
    let text = "";
    return group.flatMap((cursor): [string, string][] => {
      text = /^[^=]*= (.*)/.exec(unit.print(cursor))?.[1] ?? text;
      return /^[^{"]*( << | [*+-] )/.test(text) && survey.isChosen(unit.name(cursor))
        ? [[unit.name(cursor), text]]
        : [];
    });
  });
}

interface Rest {
  /** The object-like macros that are no constants. */
  readonly unread: Expansions;
  /** The enum constants and static variables that C gives no value. */
  readonly overflowing: ReadonlySet<string>;
}

/** Adds the macros that are numbers, strings or addresses. */
export function readConstants({ parse, overrides, survey }: Job, macros: readonly Macro[], header: Header): Rest {
  const objectLike = macros.filter(({ parameters }) => !parameters);
  for (const { name, isEmpty } of objectLike) if (isEmpty) header.skipped.push({ name, reason: "an empty macro" });
  const candidates = objectLike.filter(({ isEmpty }) => !isEmpty);
  const names = candidates.map(({ name }) => name);
  const values = withExactDoubles(parse, names, evaluateMacros(parse, names));
  const isInteger = ({ value }: { value?: unknown; reason?: string }) =>
    typeof value === "bigint" || Number.isInteger(value);
  const integers = names.flatMap((name, index) => (isInteger(values[index]) ? [[name, name] as const] : []));
  const overflowing = new Set(findOverflows(parse, [...integers, ...declaredArithmetic(survey)]));
  for (const name of overflowing) {
    if (names.includes(name)) values[names.indexOf(name)] = OVERFLOWS;
    else header.skipped.push({ name, ...OVERFLOWS });
  }
  const unread = candidates.flatMap((macro, index) => {
    addConstant(macro, values[index], header.constants, header.skipped);
    return values[index] === NOT_CONSTANT || overrides.has(macro.name) ? macro.name : [];
  });
  const expansions = expandMacros(parse, unread);
  for (const [index, name] of unread.entries()) {
    if (expansions[index]?.some((token) => /^[‘’“”„]$/.test(token))) header.skipped.push({ name, ...CURLY_QUOTES });
  }
  return { unread: new Map(unread.map((name, index) => [name, expansions[index]])), overflowing };
}

/** `POINT_INIT` is for `point`, `Point`, `point_t` or `struct point`. */
function createTypeGuesser(survey: Survey): (macro: string) => string | undefined {
  const plain = (name: string): string => name.replaceAll("_", "").toLowerCase();
  const types = new Map<string, string>();
  for (const name of survey.all(CursorKind.struct).keys()) types.set(plain(name), `struct ${name}`);
  for (const name of survey.all(CursorKind.typedef).keys()) {
    if (!name.startsWith("_")) types.set(plain(name), name).set(plain(name.replace(/_t$/, "")), name);
  }
  return (macro) =>
    INITIALIZER_SUFFIX.test(macro) ? types.get(plain(macro.replace(INITIALIZER_SUFFIX, "")) || "?") : undefined;
}

export function findInitializers(
  { survey, overrides }: Job,
  macros: readonly Macro[],
  unread: Expansions,
  skipped: Skipped[],
): Initializer[] {
  const guessType = createTypeGuesser(survey);
  return macros.flatMap(({ name, comment }) => {
    const tokens = unread.get(name) ?? [];
    const override = overrides.get(name);
    const hasOwnType = override !== undefined && !survey.prototype(override.standIn);
    if (hasOwnType && tokens[0] !== "{")
      throw declareFailure(override.text, `it must be a prototype, as ${name} is no initializer in braces`);
    if (!partnersIn(tokens)) return [];
    if (tokens[0] !== "{") {
      const variable = survey.all(CursorKind.variable).get(withoutParentheses(tokens).join(""));
      const expression = variable && !survey.unit.isExternal(variable) ? survey.unit.initializer(variable) : name;
      return variable || tokens.includes("{") ? { name, comment, type: `__typeof__(${name})`, expression } : [];
    }
    const type = hasOwnType ? `__typeof__(${override.standIn})` : guessType(name);
    if (!type) skipped.push({ name, reason: NO_TYPE });
    return type ? { name, comment, type, expression: `(${type})${name}` } : [];
  });
}
