// Has clang evaluate macros, by parsing the header again with a variable for each.

import { type Parse, PROBE_FLAGS, TypeKind } from "../clang/clang.ts";
import { depthOf, partnersIn, tokensOf } from "../survey/tokens.ts";
import { type Evaluated, initialNumber, initialValue, NOT_CONSTANT } from "./evaluate.ts";

export const PLACE_IN_SOURCE = "eightbyte_undeclared";

/** A macro that uses one of these has no value of its own, and would make the output differ from run to run. */
const PRELUDE = "DATE TIME TIMESTAMP FILE FILE_NAME BASE_FILE LINE COUNTER INCLUDE_LEVEL func FUNCTION PRETTY_FUNCTION"
  .split(" ")
  .map((name) => `#undef __${name}__\n#define __${name}__ ${PLACE_IN_SOURCE}\n`)
  .join("");

/** C leaves these undefined, and compilers differ. cbindgen writes a 64-bit `1 << 40` so. */
const OVERFLOW_FLAGS = [
  "-Wno-everything",
  "-Wsystem-headers",
  ...["shift-count-overflow", "shift-count-negative", "shift-overflow", "integer-overflow"].map(
    (name) => `-Werror=${name}`,
  ),
];
export const OVERFLOWS = { reason: "its arithmetic overflows its type, so C gives it no value", isWarning: true };

/** Clang gives up at 256, with the rest of the file unread. A higher limit would overflow its stack. */
export const DEEPEST = 250;
export const TOO_DEEP = { reason: `a macro whose brackets nest over ${DEEPEST} deep` };

function probe(name: string, index: number): string {
  return `static __auto_type eightbyte_value_${index} = ${name};
static unsigned long long eightbyte_address_${index} = (unsigned long long)(${name});
int eightbyte_end_${index};
`;
}

/** Evaluates the first macros of `names`, up to one such as `do {` that leaves the parser lost. */
function evaluateSome(parse: Parse, names: readonly string[]): Evaluated[] {
  using unit = parse(PRELUDE + names.map(probe).join(""), [...PROBE_FLAGS, "-w"]);
  const [variables, badLines] = [unit.ownSymbols(), unit.ownErrors()];
  function sound(name: string) {
    const cursor = variables.get(name);
    return cursor && !badLines.has(unit.extent(cursor).start.line) ? cursor : undefined;
  }
  function evaluate(index: number): Evaluated {
    const variable = sound(`eightbyte_value_${index}`);
    const cast = sound(`eightbyte_address_${index}`);
    if (!variable) return NOT_CONSTANT;
    const evaluated = initialValue(unit, variable);
    const isPointer = unit.canonicalType(variable).kind === TypeKind.pointer;
    if (evaluated !== NOT_CONSTANT || !isPointer || !cast) return evaluated;
    const address = initialNumber(unit, cast);
    return address === undefined ? NOT_CONSTANT : { value: address || null };
  }

  const results: Evaluated[] = [];
  for (let index = 0; index < names.length; index++) {
    if (!sound(`eightbyte_end_${index}`)) {
      const isTooDeep = [...badLines.values()].some((message) => message.includes("nesting level"));
      return [...results, isTooDeep ? TOO_DEEP : NOT_CONSTANT];
    }
    results.push(evaluate(index));
  }
  return results;
}

/** Where one is too deep, many are, and each would cost a parse. */
function evaluateShallow(parse: Parse, names: readonly string[]): Evaluated[] {
  const isDeep = expandMacros(parse, names).map((tokens) => depthOf(partnersIn(tokens ?? []) ?? []) > DEEPEST);
  const values = evaluateMacros(
    parse,
    names.filter((_, index) => !isDeep[index]),
  ).reverse();
  return isDeep.map((is) => (is ? TOO_DEEP : (values.pop() as Evaluated)));
}

/** The names whose expressions overflow. Only in a function does clang leave out what a condition never reaches. */
export function findOverflows(parse: Parse, expressions: readonly (readonly [name: string, text: string])[]): string[] {
  if (expressions.length === 0) return [];
  const names = expressions.map(([name]) => name);
  const source = expressions.map(
    ([, text], index) => `void eightbyte_use_${index}(void) { __auto_type eightbyte = ${text}; }\n`,
  );
  using unit = parse(source.join(""), [...PROBE_FLAGS, ...OVERFLOW_FLAGS], "with bodies");
  const errors = unit.errorsOnLastLines(names.length);
  return names.filter((_, index) => /shift|overflow/.test(errors[index] ?? ""));
}

/** A `long double` that reads as zero or infinity may be just that. This asks clang which are. */
export function withExactDoubles(parse: Parse, names: readonly string[], values: readonly Evaluated[]): Evaluated[] {
  const doubtful = values.flatMap((value, index) => ("nearest" in value ? index : []));
  const questions = doubtful.map((index) => `(${names[index]})`).map((x) => `${x} == (double)${x} || ${x} != ${x}`);
  const answers = evaluateMacros(parse, questions);
  return values.map((value, index) => {
    const isExact = "nearest" in value && (answers[doubtful.indexOf(index)] as { value?: unknown }).value === 1;
    return isExact ? { value: value.nearest as number } : value;
  });
}

/** The value that each macro, or other expression, has at the end of the headers. */
export function evaluateMacros(parse: Parse, names: readonly string[]): Evaluated[] {
  let results: Evaluated[] = [];
  while (results.length < names.length) {
    results = results.concat(evaluateSome(parse, names.slice(results.length)));
    if (results.at(-1) === TOO_DEEP) return results.concat(evaluateShallow(parse, names.slice(results.length)));
  }
  return results;
}

/** These ask about a name's spelling. They are kept as they are, so that it shows. */
export const FEATURE_TESTS: readonly string[] = "builtin attribute c_attribute feature extension"
  .split(" ")
  .map((name) => `__has_${name}`);

const QUOTING =
  FEATURE_TESTS.map((name) => `#undef ${name}\n`).join("") +
  "#define eightbyte_quoted(...) #__VA_ARGS__\n#define eightbyte_text(...) eightbyte_quoted(__VA_ARGS__)\n";

/** The tokens that each use of a macro becomes. Undefined if its parentheses do not pair up. */
export function expandMacros(parse: Parse, uses: readonly string[]): (string[] | undefined)[] {
  const texts = evaluateMacros(
    (source, flags) => parse(QUOTING + source, flags),
    uses.map((use) => `eightbyte_text(${use})`),
  );
  return texts.map((text) => ("value" in text ? tokensOf(text.value as string) : undefined));
}
