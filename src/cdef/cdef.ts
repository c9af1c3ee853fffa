// The entry point: from C text to tables of types, symbols and constants.
import type { DataModel } from "../abi/model.ts";
import type { Type } from "../abi/types.ts";
import { conventionOf } from "../cpu/all.ts";
import { MacroValues } from "./constants/macro-values.ts";
import type { Operand } from "./constants/reals.ts";
import { createParser } from "./grammar/grammar.ts";
import { parseDeclarationList } from "./grammar/top-level.ts";
import { Macros } from "./preprocessor/macros.ts";
import { Preprocessor } from "./preprocessor/preprocessor.ts";
import { quoted, Refusal } from "./refusal.ts";
import { type Declaration, Namespace } from "./scope/namespace.ts";
import type { DeclaredFunction } from "./scope/values.ts";
import { checkSize, joinLines, positionOf } from "./tokens/source.ts";
import { TokenStream } from "./tokens/token-stream.ts";
import type { Platform, Target } from "./vocabulary/target.ts";

interface DeclaredGlobal {
  readonly type: Type;
  readonly name?: string;
}

interface ParsedDeclarations {
  /** By typedef name, and by `"struct x"`, `"union x"` and `"enum x"`. */
  readonly types: Readonly<Record<string, Type>>;
  readonly symbols: Readonly<Record<string, DeclaredFunction | DeclaredGlobal>>;
  readonly constants: Readonly<Record<string, number | bigint | string>>;
}

interface Options {
  /** What each error's message starts with. */
  readonly site?: string;
  readonly live?: boolean;
  readonly isCpuKnown?: boolean;
}

/** cgo declares these in every header, and exports neither. */
const CGO_HELPER = /^_GoString(Len|Ptr)$/;

/** Reads C declarations, or throws a SyntaxError that has `line` and `column`. */
export function parseDeclarations(
  model: DataModel,
  source: string,
  platform: Platform = model.bitLayout === "ms" ? "windows" : "glibc",
  { site = "cdef()", live = false, isCpuKnown = true }: Options = {},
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

function parseText(target: Target, text: string, live: boolean) {
  const namespace = new Namespace(target, live);
  const macros = new Macros(target, text.length);
  const macroValues = new MacroValues(macros, namespace);
  const preprocessor = new Preprocessor(text, macros, namespace, macroValues.shortcut);
  const tokens = new TokenStream(() => preprocessor.next());
  parseDeclarationList(createParser(namespace, tokens));
  if (!tokens.isDone) throw tokens.expected("a declaration");

  const constants = constantsOf(namespace, macroValues);
  namespace.values.isFinal = true;
  const types = typesOf(namespace);
  const symbols = new Map<string, DeclaredFunction | DeclaredGlobal | Refusal>();
  for (const [name, declaration] of namespace.symbols) symbols.set(name, symbolOf(namespace, declaration));
  const hasConstant = [...constants.values()].some((value) => !(value instanceof Refusal));
  const [complaint = preprocessor.complaint] = namespace.skipped.values();
  if (complaint && !hasConstant && types.length + symbols.size === 0) throw complaint;
  for (const [name, reason] of namespace.skipped) if (!symbols.has(name)) symbols.set(name, reason);
  return { types, symbols, constants };
}

function toNumberIfSafe({ value }: Operand): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function constantsOf(namespace: Namespace, macroValues: MacroValues): Map<string, number | bigint | string | Refusal> {
  const constants = new Map<string, number | bigint | string | Refusal>();
  for (const [name, operand] of namespace.constants) constants.set(name, toNumberIfSafe(operand));
  for (const [{ text }, outcome] of macroValues.all()) {
    if (outcome instanceof Refusal) {
      if (!constants.has(text))
        constants.set(text, new Refusal(outcome, `${quoted(text)} is not a constant: ${outcome.message}`));
    } else if (outcome !== undefined) {
      constants.set(text, typeof outcome === "string" ? outcome : toNumberIfSafe(outcome));
    }
  }
  return constants;
}

function typesOf({ tags, typedefs, values }: Namespace): (readonly [string, Type])[] {
  return [
    ...[...tags].map(([name, { keyword, type }]) => [`${keyword} ${name}`, type] as const),
    ...[...typedefs].map(([key, { name, declared }]) => [key, values.inMemory(name, declared)] as const),
  ];
}

function symbolOf(
  { values, target }: Namespace,
  { name, declared, label }: Declaration,
): DeclaredFunction | DeclaredGlobal {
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
