// What both forms of module hold: which symbols and constants are bound, and what is said of the rest.
import {
  type Constant,
  type Declared,
  type Header,
  type LibrarySymbol,
  type Named,
  type Skipped,
  type Wrappers,
  withoutAliases,
} from "../model/model.ts";
import { problemWith } from "../model/problems.ts";
import type { Target } from "../model/target.ts";
import { comment, literal, object, wrap } from "./text.ts";

export interface ModuleOptions {
  /** What the first comment calls the headers. */
  readonly headers: readonly string[];
  readonly importFrom: string;
  readonly target: Target;
  /** Names to try in order. One that starts with `./` or `../` is relative to the module. */
  readonly libraries: readonly string[];
  readonly preloads: readonly string[];
  readonly wrappers: Wrappers | undefined;
  readonly isLive: boolean;
  isOptional(symbol: LibrarySymbol): boolean;
  capturesErrno(symbol: LibrarySymbol): boolean;
  isGuarded(symbol: LibrarySymbol): boolean;
}

export interface Module {
  readonly text: string;
  /** The declaration file, if the text is JavaScript. */
  readonly declarations?: string;
  readonly symbols: readonly LibrarySymbol[];
  /** The macros and inline functions. */
  readonly wrapped: readonly LibrarySymbol[];
  readonly skipped: readonly Skipped[];
  /** The names whose JavaScript types differ between targets. */
  readonly conflicts?: readonly string[];
}

function whyUnbound({ type, isFunction }: LibrarySymbol): string | undefined {
  const plain = withoutAliases(type);
  // A global that points to a function that cannot be called is still a pointer.
  if (plain.kind === "function" && !isFunction) return undefined;
  return plain.kind === "scalar" && plain.name === "void" ? "a variable of type void" : problemWith(type);
}

export function boundSymbols({ symbols: declared, extras }: Header) {
  const unbound: Skipped[] = [];
  const [own, aliases, wrapped] = [declared, extras.aliases, extras.wrapped].map((table) =>
    table.filter((symbol) => {
      const reason = whyUnbound(symbol);
      if (reason) unbound.push({ name: symbol.name, reason });
      return !reason;
    }),
  );
  const wrappedNames = new Set(wrapped.map(({ name }) => name));
  const symbols = [...own, ...aliases].filter(({ name }) => !wrappedNames.has(name));
  return { own, all: [...own, ...aliases, ...wrapped], symbols, wrapped, unbound };
}

/** Drops the macros that only repeat another constant, as in `#define RED RED`. */
export function distinctConstants(constants: readonly Constant[], used: readonly (Constant | Declared)[]): Constant[] {
  const values = new Map(used.flatMap((item) => ("value" in item ? [[item.name, item.value]] : [])));
  return constants.filter(({ name, value }) => {
    const isRepeat = values.has(name) && Object.is(values.get(name), value);
    values.set(name, value);
    return !isRepeat;
  });
}

/** The last reason given for each name that was not read. A macro may stand in front of a name that is `bound`. */
export function stillSkipped(skipped: readonly Skipped[], bound: readonly Named[]): Skipped[] {
  const names = new Set(bound.map(({ name }) => name));
  const lastReasons = new Map(skipped.map((item) => [item.name, item]));
  return [...lastReasons.values()].filter(({ name, isLayout }) => isLayout || !names.has(name));
}

export function skippedComment(skipped: readonly Skipped[]): string {
  const groups = [...Map.groupBy(skipped, ({ reason }) => reason)].map(
    ([reason, items]) => `\n\n${reason}\n${wrap([...new Set(items.map(({ name }) => name))])}`,
  );
  return groups.length > 0 ? comment(`Skipped, by reason${groups.join("")}`, "/*") : "";
}

export function libraryExpression(name: string): string {
  if (!/^\.\.?\//.test(name)) return literal(name);
  return `new URL(${literal(name.split("/").map(encodeURIComponent).join("/"))}, import.meta.url)`;
}

export function importStatement(imports: readonly string[], from: string): string {
  const sorted = imports.toSorted((a, b) => a.replace("type ", "").localeCompare(b.replace("type ", ""), "en"));
  return `import ${object(sorted, 20)} from ${literal(from)};`;
}

export function symbolComment(symbol: LibrarySymbol): string {
  return comment([symbol.comment, `\`${symbol.declaration}\``].filter(Boolean).join("\n\n"));
}
