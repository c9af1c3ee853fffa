import type { DataModel } from "../abi/model.ts";
import type { Type } from "../abi/types.ts";
import { Cursor } from "./cursor.ts";
import { parseDeclarationList } from "./declarations.ts";
import { Directives } from "./directives.ts";
import { Lexer } from "./lexer.ts";
import { macroConstant } from "./macros.ts";
import { needsBindgen, quoted, Refusal } from "./refusal.ts";
import { type Declaration, type Parser, Scope } from "./scope.ts";
import { checkSize, joinLines, positionOf } from "./source.ts";
import type { Platform } from "./standard.ts";
import type { DeclaredFunction } from "./values.ts";

export interface DeclaredGlobal {
  readonly type: Type;
  readonly name?: string;
}

export interface ParsedDeclarations {
  /** By typedef name, and by `"struct x"`, `"union x"` and `"enum x"`. */
  readonly types: Readonly<Record<string, Type>>;
  readonly symbols: Readonly<Record<string, DeclaredFunction | DeclaredGlobal>>;
  readonly constants: Readonly<Record<string, number | bigint>>;
}

/** Reads C declarations, or throws a SyntaxError that has `line` and `column`. Its message starts with `site`. */
export function parseDeclarations(
  model: DataModel,
  source: string,
  platform: Platform = model.abi === "win64" ? "windows" : "glibc",
  site = "cdef()",
  live = false,
): ParsedDeclarations {
  try {
    checkSize(source);
    return parseText(model, platform, joinLines(source), live);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { line, column } = positionOf(source, error.at);
    const message = `${site}: line ${line}, column ${column}: ${error.message}`;
    throw Object.assign(new SyntaxError(message), { line, column });
  }
}

function parseText(model: DataModel, platform: Platform, text: string, live: boolean): ParsedDeclarations {
  const directives = new Directives(new Lexer(text));
  const scope = new Scope(model, platform, directives.macros, live);
  const parser = { scope, tokens: new Cursor(() => directives.next()) };
  parseDeclarationList(parser);
  if (!parser.tokens.isDone) throw parser.tokens.expected("a declaration");

  const constants = constantsOf(parser);
  scope.values.isFinal = true;
  const types = typesOf(scope);
  const symbols = [...scope.symbols].map(
    ([name, declaration]) => [name, symbolOf(scope, declaration, platform)] as const,
  );
  if (directives.firstInclude && constants.size + types.length + symbols.length === 0) {
    throw needsBindgen(directives.firstInclude, "#include needs a preprocessor, and nothing else is declared");
  }
  // Unlike assignment, fromEntries makes an ordinary property of `__proto__`.
  return {
    types: Object.fromEntries(types),
    symbols: Object.fromEntries(symbols),
    constants: Object.fromEntries(constants),
  };
}

function constantsOf(parser: Parser): Map<string, number | bigint> {
  const constants = new Map<string, number | bigint>();
  function add(name: string, value: bigint | undefined): void {
    if (value !== undefined) constants.set(name, Number.isSafeInteger(Number(value)) ? Number(value) : value);
  }
  for (const [name, { value }] of parser.scope.constants) add(name, value);
  for (const name of parser.scope.macros.keys()) add(name, macroConstant(parser, name)?.value);
  return constants;
}

function typesOf({ tags, typedefs, values }: Scope): (readonly [string, Type])[] {
  return [
    ...[...tags].map(([name, { keyword, type }]) => [`${keyword} ${name}`, type] as const),
    ...[...typedefs].map(([key, { name, declared }]) => [key, values.inMemory(name, declared)] as const),
  ];
}

function symbolOf(
  { values }: Scope,
  { name, declared, label }: Declaration,
  platform: Platform,
): DeclaredFunction | DeclaredGlobal {
  // A label is the linker's name, which on macOS has an underscore that dlsym adds itself.
  const renamed = label === undefined ? undefined : { name: platform === "darwin" ? label.replace(/^_/, "") : label };
  const what = quoted(name.text);
  if (declared.shape.kind === "function") return { ...values.function(name, what, declared.shape).entry, ...renamed };
  // A global of an incomplete type still has an address.
  const type = values.of(name, declared);
  return { type: type.kind === "opaque" ? type : values.sized(name, what, declared, true), ...renamed };
}
