// From C text to tables of types, symbols and constants. Each folder imports only from those below it:
//   preprocessor/  obeys directives and expands macros
//   grammar/       reads declarations and constant expressions
//   scope/         keeps what has been declared, and turns it into types
//   vocabulary/    what the compiler and the standard headers would have known
//   tokens/        splits the text
//   constants/     C's arithmetic
//   refusal        the errors that all of them throw
import type { DataModel } from "../abi/model.ts";
import type { ClassFinder, Type } from "../abi/types.ts";
import { conventionOf } from "../cpu/all.ts";
import { isInteger, type Operand } from "./constants/reals.ts";
import { createParser } from "./grammar/grammar.ts";
import { parseDeclarationList } from "./grammar/top-level.ts";
import { MacroValues } from "./preprocessor/macro-values.ts";
import { Macros } from "./preprocessor/macros.ts";
import { Preprocessor } from "./preprocessor/preprocessor.ts";
import { renamedType, renameSymbols } from "./preprocessor/renamings.ts";
import { type Located, OverLimit, orRefusal, quoted, Refusal } from "./refusal.ts";
import { type Declaration, Namespace } from "./scope/namespace.ts";
import type { Declared } from "./scope/shapes.ts";
import type { DeclaredSymbol } from "./scope/value-types.ts";
import { checkSize, joinLines, positionOf } from "./tokens/source.ts";
import { TokenStream } from "./tokens/token-stream.ts";
import type { Platform, Target } from "./vocabulary/target.ts";

type Constant = number | bigint | string;

interface ParsedDeclarations {
  /** By typedef name, and by `"struct x"`, `"union x"` and `"enum x"`. */
  readonly types: Readonly<Record<string, Type>>;
  readonly symbols: Readonly<Record<string, DeclaredSymbol>>;
  readonly constants: Readonly<Record<string, Constant>>;
}

interface Options {
  /** What each error's message starts with. */
  readonly site?: string;
  readonly live?: ClassFinder;
  readonly isCpuKnown?: boolean;
}

/** cgo declares these in every header, and exports neither. */
const CGO_HELPER = /^_GoString(Len|Ptr)$/;

/** Reads C declarations, or throws a SyntaxError that has `line` and `column`. */
export function parseDeclarations(
  model: DataModel,
  source: string,
  platform: Platform = model.bitLayout === "ms" ? "windows" : "glibc",
  { site = "cdef()", live, isCpuKnown = true }: Options = {},
): ParsedDeclarations {
  function syntaxError({ at, message }: Refusal): SyntaxError {
    const { line, column } = positionOf(source, at);
    return Object.assign(new SyntaxError(`${site}: line ${line}, column ${column}: ${message}`), { line, column });
  }
  try {
    checkSize(source);
    const dialect = isCpuKnown ? conventionOf(model.abi).cpu.dialect : undefined;
    const { types, symbols, constants } = parseText({ model, platform, dialect }, joinLines(source), live);
    return {
      types: tableOf(types, syntaxError),
      symbols: tableOf(symbols, syntaxError),
      constants: tableOf(constants, syntaxError),
    };
  } catch (error) {
    throw error instanceof Refusal ? syntaxError(error) : error;
  }
}

/** A name that was left out is not listed, and reading it throws the reason. */
function tableOf<T>(
  entries: Iterable<readonly [string, T | Refusal]>,
  explain: (refusal: Refusal) => Error,
): Record<string, T> {
  const table = {};
  for (const [name, value] of entries) {
    const refuse = () => {
      throw explain(value as Refusal);
    };
    const property = value instanceof Refusal ? { get: refuse } : { value, enumerable: true, writable: true };
    // Unlike assignment, this makes an ordinary property of `__proto__`.
    Object.defineProperty(table, name, { ...property, configurable: true });
  }
  return table;
}

function parseText(target: Target, text: string, live: ClassFinder | undefined) {
  const namespace = new Namespace(target, live);
  const macros = new Macros(target, text.length);
  const macroValues = new MacroValues(macros, namespace);
  const preprocessor = new Preprocessor(text, macros, namespace, macroValues.shortcut);
  const tokens = new TokenStream(() => preprocessor.next());
  parseDeclarationList(createParser(namespace, tokens));
  if (!tokens.isDone) throw tokens.expected("a declaration");

  const constants = constantsOf(namespace, macros, macroValues);
  namespace.values.isFinal = true;
  const types = typesOf(namespace, macros);
  const symbols = new Map<string, DeclaredSymbol | Refusal>(namespace.skipped);
  for (const [name, declaration] of namespace.symbols) {
    symbols.delete(name);
    symbols.set(
      name,
      orRefusal(() => symbolOf(namespace, declaration)),
    );
  }
  renameSymbols(symbols, macros, macroValues);

  const entries = [...symbols.values(), ...types.map(([, type]) => type)];
  if ([...entries, ...constants.values()].every((entry) => entry instanceof Refusal)) {
    const complaint =
      entries[0] ?? [...constants.values()].find((entry) => entry instanceof OverLimit) ?? preprocessor.complaint;
    if (complaint) throw complaint;
  }
  return { types, symbols, constants };
}

function toNumberIfSafe(name: string, operand: Operand, at = 0): number | bigint | Refusal {
  const { value } = operand;
  // Only a long double can be beyond a double's range.
  if (!isInteger(operand) && operand.exact?.[0] && (value === 0 || !Number.isFinite(value)))
    return new Refusal({ at }, `${quoted(name)} is out of the range of a JavaScript number`);
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function constantsOf(namespace: Namespace, macros: Macros, macroValues: MacroValues): Map<string, Constant | Refusal> {
  const constants = new Map<string, Constant | Refusal>(namespace.skippedValues);
  for (const [name, operand] of namespace.constants) constants.set(name, toNumberIfSafe(name, operand));
  for (const [{ text, at }, outcome] of macroValues.all()) {
    if (outcome instanceof Refusal) {
      if (constants.has(text) && macros.get(text)?.parameters) continue;
      const Kind = outcome instanceof OverLimit ? OverLimit : Refusal;
      constants.set(text, new Kind(outcome, `${quoted(text)} is not a constant: ${outcome.message}`));
    } else if (outcome !== undefined) {
      constants.set(text, typeof outcome === "string" ? outcome : toNumberIfSafe(text, outcome, at));
    }
  }
  return constants;
}

function typesOf(namespace: Namespace, macros: Macros): (readonly [string, Type | Refusal])[] {
  const { tags, typedefs, values } = namespace;
  const typeOf = (where: Located, declared: Declared, name: string, keyword?: string) =>
    orRefusal(() => values.inMemory(where, renamedType(namespace, macros, name, keyword) ?? declared));
  return [
    ...[...tags].map(
      ([name, shape]) => [`${shape.keyword} ${name}`, typeOf({ at: 0 }, { shape }, name, shape.keyword)] as const,
    ),
    ...[...typedefs].map(([key, { name, declared }]) => [key, typeOf(name, declared, key)] as const),
  ];
}

function symbolOf({ values, target }: Namespace, { name, declared, label }: Declaration): DeclaredSymbol {
  // A label is the linker's name, which on macOS has an underscore that dlsym adds itself.
  const renamed =
    label === undefined ? undefined : { name: target.platform === "darwin" ? label.replace(/^_/, "") : label };
  const what = quoted(name.text);
  if (declared.shape.kind === "function")
    return {
      ...values.function(name, what, declared.shape).entry,
      ...renamed,
      ...(CGO_HELPER.test(name.text) && { optional: true }),
    };
  // A global of an incomplete type still has an address.
  const type = values.of(name, declared);
  return { type: type.kind === "opaque" ? type : values.sized(name, what, declared, true), ...renamed };
}
