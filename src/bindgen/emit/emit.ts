// Writes the module.
import { requireShim } from "../../system/host.ts";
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
import { Names } from "./names.ts";
import { block, comment, list, literal, object, propertyKey, wrap } from "./text.ts";
import { constantStatement, type NameOf, TypeWriter } from "./types.ts";
import { emitWrappers } from "./wrappers.ts";

interface ModuleOptions {
  /** What the first comment calls the headers. */
  readonly headers: readonly string[];
  readonly importFrom: string;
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
  readonly symbols: readonly LibrarySymbol[];
  /** The macros and inline functions. */
  readonly wrapped: readonly LibrarySymbol[];
  readonly skipped: readonly Skipped[];
}

function libraryExpression(name: string): string {
  if (!/^\.\.?\//.test(name)) return literal(name);
  return `new URL(${literal(name.split("/").map(encodeURIComponent).join("/"))}, import.meta.url)`;
}

function tableEntry(symbol: LibrarySymbol, types: TypeWriter, options: ModuleOptions): string {
  const type = withoutAliases(symbol.type);
  const isCalled = symbol.isFunction && type.kind === "function";
  const properties = isCalled ? types.signature(type) : [`type: ${types.expression(symbol.type)}`];
  if (isCalled && options.capturesErrno(symbol)) properties.push("errno: true");
  if (isCalled && options.isGuarded(symbol)) properties.push("guarded: true");
  if (symbol.free) properties.push(`free: ${literal(symbol.free)}`);
  if (symbol.linkName !== symbol.name) properties.push(`name: ${literal(symbol.linkName)}`);
  if (!symbol.isWrapper && options.isOptional(symbol)) properties.push("optional: true");
  const about = comment([symbol.comment, `\`${symbol.declaration}\``].filter(Boolean).join("\n\n"));
  return `${about}${propertyKey(symbol.name)}: ${object(properties, symbol.name.length + 5)}`;
}

function whyUnbound({ type, isFunction }: LibrarySymbol): string | undefined {
  const plain = withoutAliases(type);
  // A global that points to a function that cannot be called is still a pointer.
  if (plain.kind === "function" && !isFunction) return undefined;
  return plain.kind === "scalar" && plain.name === "void" ? "a variable of type void" : problemWith(type);
}

function skippedComment(skipped: readonly Skipped[]): string {
  const groups = [...Map.groupBy(skipped, ({ reason }) => reason)].map(
    ([reason, items]) => `\n\n${reason}\n${wrap([...new Set(items.map(({ name }) => name))])}`,
  );
  return groups.length > 0 ? comment(`Skipped, by reason${groups.join("")}`, "/*") : "";
}

/** Declares every type that the module needs, and returns each symbol's entry in its table. */
function writeTypes(
  types: TypeWriter,
  header: Header,
  symbols: readonly LibrarySymbol[],
  options: ModuleOptions,
): Map<LibrarySymbol, string> {
  for (const type of header.types) if ("isTag" in type) types.declare(type);
  return new Map(symbols.map((symbol) => [symbol, tableEntry(symbol, types, options)]));
}

/** Names can be shared out only once it is known what needs one, so the types are first written without. */
function itemsUsedBy(
  header: Header,
  symbols: readonly LibrarySymbol[],
  options: ModuleOptions,
): (Constant | Declared)[] {
  const used = new Set<Constant | Declared>();
  const note: NameOf = (item) => {
    used.add(item);
    return "";
  };
  writeTypes(new TypeWriter(note), header, symbols, options);
  return [...used];
}

/** Drops the macros that only repeat another constant, as in `#define RED RED`. */
function distinctConstants(constants: readonly Constant[], used: readonly (Constant | Declared)[]): Constant[] {
  const values = new Map(used.flatMap((item) => ("value" in item ? [[item.name, item.value]] : [])));
  return constants.filter(({ name, value }) => {
    const isRepeat = values.has(name) && Object.is(values.get(name), value);
    values.set(name, value);
    return !isRepeat;
  });
}

/** Layouts and wrappers are one CPU's. */
function cpuCheck(): string {
  const { name, architectures } = requireShim("bindgen");
  const message = `This module has the layouts of ${name} CPUs. Run eightbyte bindgen again on this one: `;
  return `{
  const host = globalThis as { Deno?: { build: { arch: string } }; process?: { arch: string } };
  const cpu = host.Deno?.build.arch ?? host.process?.arch;
  if (${architectures.map((known) => `cpu !== ${literal(known)}`).join(" && ")})
    throw new globalThis.Error(${literal(message)} + cpu);
}`;
}

/** The last reason given for each name that was not read. A macro may stand in front of a name that is `bound`. */
function stillSkipped(skipped: readonly Skipped[], bound: readonly Named[]): Skipped[] {
  const names = new Set(bound.map(({ name }) => name));
  const lastReasons = new Map(skipped.map((item) => [item.name, item]));
  return [...lastReasons.values()].filter(({ name, isLayout }) => isLayout || !names.has(name));
}

function importStatement(imports: readonly string[], from: string): string {
  const sorted = imports.toSorted((a, b) => a.replace("type ", "").localeCompare(b.replace("type ", ""), "en"));
  return `import ${object(sorted, 20)} from ${literal(from)};`;
}

export function emitModule(header: Header, options: ModuleOptions): Module {
  const { extras } = header;
  const unbound: Skipped[] = [];
  const [own, aliases, wrapped] = [header.symbols, extras.aliases, extras.wrapped].map((table) =>
    table.filter((symbol) => {
      const reason = whyUnbound(symbol);
      if (reason) unbound.push({ name: symbol.name, reason });
      return !reason;
    }),
  );
  const all = [...own, ...aliases, ...wrapped];
  const wrappedNames = new Set(wrapped.map(({ name }) => name));
  const symbols = [...own, ...aliases].filter(({ name }) => !wrappedNames.has(name));

  const names = new Names();
  const [usedFirst, used] = [itemsUsedBy(header, own, options), itemsUsedBy(header, all, options)];
  const constants = distinctConstants(header.constants, usedFirst);
  names.assign([...constants, ...usedFirst]);
  constants.push(...extras.constants);
  names.assign([...constants, ...used]);
  const nameOf: NameOf = (item) => names.of(item);
  const types = new TypeWriter(nameOf, options.isLive ? names.take("Live") : undefined);
  const entries = writeTypes(types, header, all, options);
  const entryOf = (symbol: LibrarySymbol): string => entries.get(symbol) as string;

  const unread = stillSkipped(header.skipped, [...all, ...used, ...extras.constants]);
  const skipped = [...types.skipped, ...unbound, ...unread];
  const libraries = options.libraries.map(libraryExpression);
  const library = libraries.length > 1 ? list(libraries) : libraries[0];
  const wrappers =
    options.wrappers && wrapped.length > 0
      ? emitWrappers(options.wrappers, { names: [...wrappedNames], entries: wrapped.map(entryOf), library }, names)
      : undefined;
  const sections = [
    comment(`Generated by eightbyte bindgen from ${options.headers.join(", ")}. Do not edit.`, "/*") +
      importStatement([...types.imports, "dlopen"], options.importFrom),
    cpuCheck(),
    constants.map((constant) => constantStatement(constant, nameOf)).join("\n"),
    ...types.statements,
    options.preloads.map((name) => `dlopen(${libraryExpression(name)}, {}, { global: true });`).join("\n"),
    `export const library = dlopen(${library}, ${block(symbols.map(entryOf))});`,
    ...(wrappers?.statements ?? []),
    `/** The functions and globals. Each is prepared when it is first read. */\nexport const symbols${wrappers?.symbols ?? " = library.symbols;"}`,
    skippedComment(skipped).trimEnd(),
  ];
  return { text: `${sections.filter(Boolean).join("\n\n")}\n`, symbols, wrapped, skipped };
}
