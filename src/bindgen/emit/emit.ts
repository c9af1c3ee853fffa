// Writes the module as TypeScript.
//   script/                           writes it as JavaScript with a declaration file instead
//   contents, names, text             what both forms hold, their names, and header text as text
//   types, wrappers, variant-chooser  the parts of the TypeScript form
//   slot-filler                       one more, for macOS and Windows
import { systemNames } from "../../api/modules/instance.ts";
import { type Constant, type Declared, type Header, type LibrarySymbol, withoutAliases } from "../model/model.ts";
import type { Target } from "../model/target.ts";
import {
  boundSymbols,
  distinctConstants,
  importStatement,
  libraryExpression,
  type Module,
  type ModuleOptions,
  skippedComment,
  stillSkipped,
  symbolComment,
} from "./contents.ts";
import { Names } from "./names.ts";
import { block, comment, list, literal, object, propertyKey } from "./text.ts";
import { constantStatement, type NameOf, TypeWriter } from "./types.ts";
import { emitWrappers } from "./wrappers.ts";

function tableEntry(symbol: LibrarySymbol, types: TypeWriter, options: ModuleOptions): string {
  const type = withoutAliases(symbol.type);
  const isCalled = symbol.isFunction && type.kind === "function";
  const properties = isCalled ? types.signature(type) : [`type: ${types.expression(symbol.type)}`];
  if (isCalled && options.capturesErrno(symbol)) properties.push("errno: true");
  if (isCalled && options.isGuarded(symbol)) properties.push("guarded: true");
  if (symbol.free) properties.push(`free: ${literal(symbol.free)}`);
  if (symbol.linkName !== symbol.name) properties.push(`name: ${literal(symbol.linkName)}`);
  if (!symbol.isWrapper && options.isOptional(symbol)) properties.push("optional: true");
  return `${symbolComment(symbol)}${propertyKey(symbol.name)}: ${object(properties, symbol.name.length + 5)}`;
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

/** Layouts, constants and wrappers are one system's and one CPU's. */
function platformCheck({ os, cpu }: Target): string {
  const { name, architectures } = cpu;
  const message = `This module has the layouts of ${name} CPUs. Run eightbyte bindgen again on this one: `;
  const elsewhere = `This module has the constants and layouts of ${os}. Run eightbyte bindgen again on this system: `;
  return `{
  const host = globalThis as { Deno?: { build?: { arch: string; os: string } }; process?: { arch: string; platform: string } };
  const cpu = host.Deno?.build?.arch ?? host.process?.arch;
  const system = host.Deno?.build?.os ?? host.process?.platform.replace("win32", "windows");
  if (${architectures.map((known) => `cpu !== ${literal(known)}`).join(" && ")})
    throw new globalThis.Error(${literal(message)} + cpu);
  if (system !== ${literal(os)}) throw new globalThis.Error(${literal(elsewhere)} + system);
}`;
}

export function emitModule(header: Header, options: ModuleOptions): Module {
  const { extras } = header;
  const { own, all, symbols, wrapped, unbound } = boundSymbols(header);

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
  const others = [
    ...options.preloads.map(libraryExpression),
    ...systemNames(options.target.os === "windows").map(literal),
  ];
  const wrappers =
    options.wrappers && wrapped.length > 0
      ? emitWrappers(options.wrappers, { symbols: wrapped, entries: wrapped.map(entryOf), library, others }, names)
      : undefined;
  // A function that a macro redirects stays in the type of `library.symbols`.
  const redirected = new Set(wrapped.flatMap(({ name, free }) => (free ? [] : name)));
  const table = [...symbols, ...own.filter((symbol) => redirected.has(symbol.name) && !options.isOptional(symbol))];
  const sections = [
    comment(`Generated by eightbyte bindgen from ${options.headers.join(", ")}. Do not edit.`, "/*") +
      importStatement([...types.imports, "dlopen", ...(wrappers?.imports ?? [])], options.importFrom),
    platformCheck(options.target),
    constants.map((constant) => constantStatement(constant, nameOf)).join("\n"),
    ...types.statements,
    options.preloads.map((name) => `dlopen(${libraryExpression(name)}, {}, { global: true });`).join("\n"),
    `export const library = dlopen(${library}, ${block(table.map(entryOf))});`,
    ...(wrappers?.statements ?? []),
    `/** The functions and globals. Each is prepared when it is first read. */\nexport const symbols${wrappers?.symbols ?? " = library.symbols;"}`,
    skippedComment(skipped).trimEnd(),
  ];
  return { text: `${sections.filter(Boolean).join("\n\n")}\n`, symbols, wrapped, skipped };
}
