// From headers to a module. Imports go down: emit, read, wrappers, constants, options, survey, clang, model.
//   failure  the error for what the user can mend
import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { NOT_UNICODE } from "./constants/evaluate.ts";
import type { Module, ModuleOptions } from "./emit/contents.ts";
import { emitModule } from "./emit/emit.ts";
import { entriesOf } from "./emit/script/merged.ts";
import { emitScript } from "./emit/script/script.ts";
import { type LibrarySymbol, namesOf } from "./model/model.ts";
import type { Request, ScriptRequest } from "./options/request.ts";
import { chooseTargets } from "./options/targets.ts";
import { type Findings, readTargets, UCRT } from "./read/targets.ts";
import { Patterns } from "./survey/selection.ts";

/** A relative path is given from the working directory, and must lead to the same file from the module. */
function seenFromModule(library: string, output: string | undefined): string {
  if (isAbsolute(library) || library.startsWith("file:") || basename(library) === library) return library;
  const path = relative(output === undefined ? "." : dirname(output), resolve(library)).replaceAll("\\", "/");
  return isAbsolute(path) || path.startsWith("../") ? path : `./${path}`;
}

function firstFew(names: readonly string[], count = 3): string {
  const more = names.length > count ? ` and ${names.length - count} more` : "";
  return names.slice(0, count).join(", ") + more;
}

function warningsOn({ header, library, omitted, warnings: fromReading }: Findings, module: Module): string[] {
  const warnings: string[] = [];
  const outcome = module.declarations
    ? "the library's name and symbols are not checked"
    : "every symbol is marked optional";
  if (library.problem) warnings.push(`${outcome}, because the library does not load here.\n${library.problem}`);
  const declared = new Set([...header.symbols, ...header.extras.aliases].map(({ name }) => name));
  const missing = module.symbols.flatMap(({ name, linkName }) =>
    declared.has(name) && library.lacks(linkName) ? name : [],
  );
  if (missing.length > 0) warnings.push(`marked optional, because the library lacks them: ${firstFew(missing)}`);
  if (library.given.includes(UCRT) && [...declared].some((name) => /^_?[fs]?n?(printf|scanf)$/.test(name)))
    warnings.push("the C library exports no printf or scanf, nor some other functions. Reading one of them throws.");
  warnings.push(...fromReading);
  if (omitted.length > 0)
    warnings.push(
      `what these included files declare is left out. Name them as headers too, or use --pkg-config or --file: ${firstFew(omitted)}`,
    );
  return warnings;
}

function warningsFor(module: Module, all: readonly Findings[]): string[] {
  const isDeclared = (name: string): boolean => all.some(({ overrides }) => overrides.has(name));
  const warnings = module.skipped.flatMap(({ name, reason, isLayout }) => {
    if (isLayout) return `${name} is ${reason}`;
    return isDeclared(name) || reason.startsWith(NOT_UNICODE.reason) ? `${name} is skipped: ${reason}` : [];
  });
  const lists = all.map((findings) => warningsOn(findings, module));
  for (const { name: text, places, isPartial } of entriesOf(lists, (text) => text))
    warnings.push(isPartial ? `on ${places.map((place) => all[place].target.name).join(", ")}: ${text}` : text);
  if (module.conflicts?.length)
    warnings.push(
      `these have different JavaScript types on different targets, so each is declared as a union. The module's end lists them all: ${firstFew(module.conflicts, 12)}`,
    );
  if (module.symbols.length + module.wrapped.length === 0)
    warnings.push("no functions or globals were found. --file chooses other headers.");
  return warnings;
}

/** The soname that this machine's library has is its name on every Linux. */
function libraryNames({ target, library }: Findings, all: readonly Findings[]): readonly string[] {
  const host = all.find((other) => other.target.isHost && other.target.os === target.os)?.library;
  return host && host.given.join() === library.given.join() ? host.names : library.names;
}

function isMissingOrOptional({ library }: Findings, optional: Patterns, symbol: LibrarySymbol): boolean {
  if (optional.matchesAny(namesOf(symbol))) return true;
  if (!symbol.isWrapper) return library.lacks(symbol.linkName);
  return (symbol.needs ?? []).some(
    (name) => optional.matches(name) || (library.lacks(name) && !library.isElsewhere(name)),
  );
}

function writeScript(all: readonly Findings[], options: readonly ModuleOptions[], request: ScriptRequest): Module {
  const numbers = new Patterns("--number", request.numbers);
  const nullable = new Patterns("--nullable", request.nullable);
  const module = emitScript(
    all.map(({ header }, at) => ({ header, options: options[at] })),
    {
      command: request.command,
      declarationFile: basename(request.declarationFile),
      isNumber: (typedefs) => numbers.matchesAny(typedefs),
      isNullable: (names) => nullable.matchesAny(names),
    },
  );
  for (const patterns of [numbers, nullable]) patterns.checkUsed();
  return module;
}

export function generateBindings(request: Request): Module & { readonly warnings: readonly string[] } {
  const all = readTargets(request, chooseTargets(request.targets));
  const optional = new Patterns("--optional", request.optional);
  const errno = new Patterns("--errno", request.errno);
  const guarded = new Patterns("--guarded", request.guarded ?? []);
  const options = all.map(
    (findings): ModuleOptions => ({
      headers: request.headers.map((path) => basename(path)),
      importFrom: request.importFrom,
      target: findings.target,
      libraries: libraryNames(findings, all).map((name) => seenFromModule(name, request.output)),
      preloads: findings.preloads.map((name) => seenFromModule(name, request.output)),
      wrappers: findings.wrappers,
      isLive: request.live === true,
      isOptional: (symbol) =>
        request.script
          ? isMissingOrOptional(findings, optional, symbol)
          : optional.matchesAny(namesOf(symbol)) || !findings.library.has(symbol.linkName),
      isGuarded: (symbol) => guarded.matchesAny(namesOf(symbol)),
      capturesErrno: (symbol) => errno.matchesAny(namesOf(symbol)),
    }),
  );
  const module = request.script ? writeScript(all, options, request.script) : emitModule(all[0].header, options[0]);
  for (const patterns of [optional, errno, guarded]) patterns.checkUsed();
  return { ...module, warnings: warningsFor(module, all) };
}
