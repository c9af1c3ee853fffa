// Has clang evaluate macros, by parsing the header again with a variable for each.

import { type Parse, PROBE_FLAGS, TypeKind } from "../clang/clang.ts";
import { tokensOf } from "../survey/tokens.ts";
import { type Evaluated, initialNumber, initialValue, NOT_CONSTANT } from "./evaluate.ts";

/** A macro that uses one of these has no value of its own, and would make the output differ from run to run. */
const PRELUDE = "DATE TIME TIMESTAMP FILE FILE_NAME BASE_FILE LINE COUNTER INCLUDE_LEVEL func FUNCTION PRETTY_FUNCTION"
  .split(" ")
  .map((name) => `#undef __${name}__\n#define __${name}__ eightbyte_undeclared\n`)
  .join("");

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
    if (!sound(`eightbyte_end_${index}`)) return [...results, NOT_CONSTANT];
    results.push(evaluate(index));
  }
  return results;
}

/** The value that each macro, or other expression, has at the end of the headers. */
export function evaluateMacros(parse: Parse, names: readonly string[]): Evaluated[] {
  let results: Evaluated[] = [];
  while (results.length < names.length) results = results.concat(evaluateSome(parse, names.slice(results.length)));
  return results;
}

const QUOTING =
  "#define eightbyte_quoted(...) #__VA_ARGS__\n#define eightbyte_text(...) eightbyte_quoted(__VA_ARGS__)\n";

/** The tokens that each use of a macro becomes. Undefined if its parentheses do not pair up. */
export function expandMacros(parse: Parse, uses: readonly string[]): (string[] | undefined)[] {
  const texts = evaluateMacros(
    (source, flags) => parse(QUOTING + source, flags),
    uses.map((use) => `eightbyte_text(${use})`),
  );
  return texts.map((text) => ("value" in text ? tokensOf(text.value as string) : undefined));
}
