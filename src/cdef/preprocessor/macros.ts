// The table of macros, and the allowance that bounds their expansion.

import { type Located, OverLimit, quoted, Refusal } from "../refusal.ts";
import { Lexer, type Token } from "../tokens/lexer.ts";
import { PREDEFINED_NAME, predefinedMacros } from "../vocabulary/predefined.ts";
import type { Target } from "../vocabulary/target.ts";

export interface Macro {
  readonly name: Token;
  /** The position of each parameter, if it is function-like. */
  readonly parameters?: ReadonlyMap<string, number>;
  readonly isVariadic?: boolean;
  readonly body: readonly Token[];
}

const BASE_ALLOWANCE = 1_000_000;
const ALLOWANCE_PER_CHARACTER = 4;
const RESERVE = 100;

/** By data model and then by platform, each definition by its name. Few are ever used, so they are read only then. */
const predefinedTables = new WeakMap<object, Map<string, Map<string, string | Macro>>>();

function predefined(target: Target): Map<string, string | Macro> {
  const tables = predefinedTables.get(target.model) ?? new Map();
  const key = `${target.platform} ${target.dialect !== undefined}`;
  if (!tables.has(key)) tables.set(key, new Map(predefinedMacros(target).map((line) => [line.split(/[ (]/)[0], line])));
  predefinedTables.set(target.model, tables);
  return tables.get(key);
}

export class Macros {
  /** Those that the source defines. They hide the predefined ones. */
  readonly own: Map<string, Macro> = new Map();
  /** Names that were given to `#undef`. */
  readonly removed: Set<string> = new Set();
  /** Names whose definition would outdate a value that has been worked out. */
  readonly watched: Set<string> = new Set();
  /** Changes whenever such values may be outdated. */
  edition = 0;
  /** The characters that expansion has handled so far. */
  spent = 0;
  readonly #allowance: number;
  readonly #target: Target;
  #table: Map<string, string | Macro> | undefined;

  constructor(target: Target, sourceLength: number) {
    this.#target = target;
    this.#allowance = BASE_ALLOWANCE + ALLOWANCE_PER_CHARACTER * sourceLength;
  }

  /** Most sources use none, and the table takes milliseconds to make. */
  #predefined(name: string): string | Macro | undefined {
    if (!PREDEFINED_NAME.test(name)) return undefined;
    this.#table ??= predefined(this.#target);
    return this.#table.get(name);
  }

  get(name: string): Macro | undefined {
    const found = this.own.get(name) ?? (this.removed.has(name) ? undefined : this.#predefined(name));
    if (typeof found !== "string") return found;
    const macro = parseDefinition({ at: 0 }, new Lexer(found).line());
    this.#table?.set(name, macro);
    return macro;
  }

  define(macro: Macro): void {
    const { name } = macro;
    const earlier = this.own.get(name.text);
    if (earlier && !isSelfNaming(earlier)) {
      if (isSelfNaming(macro) || essence(earlier) === essence(macro)) return;
      throw new Refusal(name, `${quoted(name.text)} is already defined as something else`);
    }
    if (this.watched.delete(name.text) || this.#predefined(name.text)) this.edition++;
    this.own.set(name.text, macro);
  }

  undefine(name: string): void {
    if (this.get(name)) this.edition++;
    this.own.delete(name);
    this.removed.add(name);
  }

  /** Makes sure that some allowance is left for `macro`, so that one which used it all up takes no other with it. */
  reserveFor({ body }: Macro): void {
    const length = body.reduce((sum, { text }) => sum + text.length, 0);
    this.spent = Math.min(this.spent, this.#allowance - RESERVE - ALLOWANCE_PER_CHARACTER * length);
  }

  spend(where: Located, tokens: readonly Token[]): void {
    this.spent++;
    for (const { text } of tokens) this.spent += text.length;
    if (this.spent <= this.#allowance) return;
    const limit = `${BASE_ALLOWANCE} characters in all, plus ${ALLOWANCE_PER_CHARACTER} for each one of the source`;
    throw new OverLimit(where, `macros expand to at most ${limit}`);
  }
}

/** Headers write `#define A A` so that #ifdef can see an enumerator. */
export function isSelfNaming({ name, parameters, body }: Macro): boolean {
  return !parameters && body.length === 1 && body[0].text === name.text;
}

function essence({ parameters, isVariadic, body }: Macro): string {
  return JSON.stringify([parameters && [...parameters.keys()], isVariadic, body.map(({ text }) => text)]);
}

/** Reads what follows `#define`. */
export function parseDefinition(where: Located, [name, ...rest]: readonly Token[]): Macro {
  if (name?.kind !== "word" || name.text === "defined") throw new Refusal(name ?? where, "#define needs a name");
  const macro = rest[0]?.text === "(" && !rest[0].isSpaced ? parseFunctionLike(name, rest) : { name, body: rest };
  const { body, parameters }: Macro = macro;
  for (const [index, token] of body.entries()) {
    if (token.text === "##" && (index === 0 || index === body.length - 1)) {
      throw new Refusal(token, '"##" needs a token on each side');
    }
    if (token.text === "#" && parameters && !parameters.has(body[index + 1]?.text)) {
      throw new Refusal(token, '"#" must be followed by a parameter');
    }
  }
  return macro;
}

function parseFunctionLike(name: Token, tokens: readonly Token[]): Macro {
  const parameters = new Map<string, number>();
  let isVariadic = false;
  let index = 1;
  const expected = (what: string) => new Refusal(tokens[index] ?? name, `the macro ${quoted(name.text)} needs ${what}`);
  while (tokens[index]?.text !== ")") {
    if (isVariadic) throw expected('")" after "..."');
    if (parameters.size > 0) {
      if (tokens[index]?.text !== ",") throw expected('"," or ")" after a parameter');
      index++;
    }
    const parameter = tokens[index]?.kind === "word" ? tokens[index].text : undefined;
    if (parameter ? parameters.has(parameter) : tokens[index]?.text !== "...")
      throw expected("a new name for each parameter");
    if (parameter) index++;
    isVariadic = tokens[index]?.text === "...";
    if (isVariadic) index++;
    parameters.set(parameter ?? "__VA_ARGS__", parameters.size);
  }
  return { name, parameters, isVariadic, body: tokens.slice(index + 1) };
}
