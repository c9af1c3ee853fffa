// From headers to a module. Imports go down: emit, read, wrappers, constants, options, survey, clang, model.
//   failure  the error for what the user can mend
import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { COMMENT_FLAGS, findToolchain, MAIN_FILE, type Parse, Unit } from "./clang/clang.ts";
import { NOT_UNICODE } from "./constants/evaluate.ts";
import type { Module, ModuleOptions } from "./emit/contents.ts";
import { emitModule } from "./emit/emit.ts";
import { emitScript } from "./emit/script/script.ts";
import { Failure } from "./failure.ts";
import { namesOf } from "./model/model.ts";
import { Frees } from "./options/frees.ts";
import { checkOverrides, declareFailure, type Override, parseOverrides } from "./options/overrides.ts";
import { findPackage } from "./options/pkg-config.ts";
import { TargetLibrary } from "./options/target-library.ts";
import { type Read, readHeader } from "./read/read.ts";
import { type Filters, includeFolders, Patterns } from "./survey/selection.ts";
import { Survey } from "./survey/survey.ts";

interface ScriptRequest {
  /** The words after `eightbyte bindgen`. */
  readonly command: readonly string[];
  readonly declarationFile: string;
  readonly numbers: readonly string[];
  readonly nullable: readonly string[];
}

/** The command line, as docs/bindgen.md describes it. */
interface Request {
  readonly headers: readonly string[];
  readonly clangFlags: readonly string[];
  readonly libclang: string | undefined;
  readonly libraries: readonly string[];
  readonly preloads: readonly string[];
  readonly output: string | undefined;
  readonly importFrom: string;
  readonly files: readonly string[];
  readonly only: readonly string[];
  readonly exclude: readonly string[];
  readonly optional: readonly string[];
  readonly errno: readonly string[];
  readonly packages?: readonly string[];
  readonly declarations?: readonly string[];
  readonly frees?: readonly string[];
  readonly guarded?: readonly string[];
  readonly live?: boolean;
  /** Only for a JavaScript module. */
  readonly script?: ScriptRequest;
}

interface Findings extends Read {
  readonly library: TargetLibrary;
  readonly overrides: ReadonlyMap<string, Override>;
  /** Included files whose declarations are left out. */
  readonly omitted: readonly string[];
}

function includeLine(header: string): string {
  if (/["\r\n]/.test(header)) throw new Failure(`C cannot include a file named ${JSON.stringify(header)}`);
  return `#include "${header}"\n`;
}

function checkUnit(unit: Unit, overrides: readonly Override[]): void {
  const errors = unit.errors();
  // An error in a header may be the cause of one in an override.
  if (errors.every(({ file }) => file === MAIN_FILE)) {
    for (const [index, message] of unit.errorsOnLastLines(overrides.length).entries())
      if (message) throw declareFailure(overrides[index].text, message);
  }
  const lines = errors.map(({ file, line, column, message }) =>
    file === "" || file === MAIN_FILE ? `  ${message}` : `  ${file}:${line}:${column}: ${message}`,
  );
  if (lines.length > 0)
    throw new Failure(`clang cannot read this as C:\n${lines.join("\n")}\nFlags such as -I and -D go after --.`);
  if (!unit.isForHost())
    throw new Failure(
      `bindgen checks layouts against this machine's, so it cannot write bindings for ${unit.target().triple}`,
    );
}

function read(request: Request, packageFlags: readonly string[]): Findings {
  const filters: Filters = {
    files: new Patterns("--file", request.files, "path"),
    only: new Patterns("--only", request.only),
    exclude: new Patterns("--exclude", request.exclude),
    folders: includeFolders(packageFlags),
  };
  const overrides = parseOverrides(request.declarations ?? []);
  const start = [...request.headers.map(includeLine), ...[...overrides.values()].map(({ line }) => line)].join("");
  const toolchain = findToolchain(request.libclang);
  const flags = [...packageFlags, ...request.clangFlags];
  // Clang gives a function that it knows, such as strlen, its own prototype, which has no size_t.
  const reading = request.script ? [...flags, "-fno-builtin"] : flags;
  const parse: Parse = (source, more, detail) => new Unit(toolchain, start + source, [...reading, ...more], detail);
  using unit = parse("", COMMENT_FLAGS);
  checkUnit(unit, [...overrides.values()]);
  const survey = new Survey(unit, filters);
  const library = new TargetLibrary(request.libraries, request.preloads);
  checkOverrides(overrides, survey);
  const frees = new Frees(request.frees ?? [], survey, library);
  const optional = new Patterns("--optional", request.optional);
  const isOptional = (name: string): boolean => optional.matches(name);
  const { headers } = request;
  const result = readHeader({
    form: request.script ? "js" : "ts",
    headers,
    flags,
    parse,
    survey,
    library,
    filters,
    overrides,
    frees,
    isOptional,
  });
  for (const patterns of [filters.files, filters.only, filters.exclude]) patterns.checkUsed();
  const omitted = filters.files.isEmpty ? survey.omittedFrom(includeFolders(flags)) : [];
  return { ...result, library, overrides, omitted };
}

/** A relative path is given from the working directory, and must lead to the same file from the module. */
function seenFromModule(library: string, output: string | undefined): string {
  if (isAbsolute(library) || library.startsWith("file:") || basename(library) === library) return library;
  const path = relative(output === undefined ? "." : dirname(output), resolve(library)).replaceAll("\\", "/");
  return isAbsolute(path) || path.startsWith("../") ? path : `./${path}`;
}

function firstFew(names: readonly string[]): string {
  return names.length > 3 ? `${names.slice(0, 3).join(", ")} and ${names.length - 3} more` : names.join(", ");
}

function warningsFor(
  module: Module,
  { library, overrides, omitted, warnings: fromReading }: Findings,
  isScript: boolean,
): string[] {
  const warnings = module.skipped.flatMap(({ name, reason, isLayout }) => {
    if (isLayout) return `${name} is ${reason}`;
    return overrides.has(name) || reason === NOT_UNICODE.reason ? `${name} is skipped: ${reason}` : [];
  });
  const outcome = isScript ? "the library's name and symbols are not checked" : "every symbol is marked optional";
  if (library.problem) warnings.push(`${outcome}, because the library does not load here.\n${library.problem}`);
  const missing = module.symbols.filter(({ linkName }) => library.lacks(linkName)).map(({ name }) => name);
  if (missing.length > 0) warnings.push(`marked optional, because the library lacks them: ${firstFew(missing)}`);
  warnings.push(...fromReading);
  if (omitted.length > 0)
    warnings.push(
      `what these included files declare is left out. Name them as headers too, or use --pkg-config or --file: ${firstFew(omitted)}`,
    );
  if (module.symbols.length + module.wrapped.length === 0)
    warnings.push("no functions or globals were found. --file chooses other headers.");
  return warnings;
}

function writeScript(
  { header, library }: Findings,
  options: ModuleOptions,
  request: ScriptRequest,
  optional: Patterns,
): Module {
  const numbers = new Patterns("--number", request.numbers);
  const nullable = new Patterns("--nullable", request.nullable);
  const mayBeMissing = (name: string): boolean =>
    optional.matches(name) || (library.lacks(name) && !library.isElsewhere(name));
  const module = emitScript(header, {
    ...options,
    command: request.command,
    declarationFile: basename(request.declarationFile),
    isOptional: (symbol) =>
      optional.matchesAny(namesOf(symbol)) ||
      (symbol.isWrapper ? (symbol.needs ?? []).some(mayBeMissing) : library.lacks(symbol.linkName)),
    isNumber: (typedefs) => numbers.matchesAny(typedefs),
    isNullable: (names) => nullable.matchesAny(names),
  });
  for (const patterns of [numbers, nullable]) patterns.checkUsed();
  return module;
}

export function generateBindings(given: Request): Module & { readonly warnings: readonly string[] } {
  const packages = (given.packages ?? []).map(findPackage);
  const libraries =
    given.libraries.length > 0 ? given.libraries : packages.flatMap(({ library }) => library ?? []).slice(0, 1);
  if (libraries.length === 0) throw new Failure(`pkg-config names no library for ${given.packages}, so give --library`);
  const request = { ...given, libraries };
  const packageFlags = packages.flatMap(({ flags }) => flags);
  const findings = read(request, packageFlags);
  const optional = new Patterns("--optional", request.optional);
  const errno = new Patterns("--errno", request.errno);
  const guarded = new Patterns("--guarded", request.guarded ?? []);
  const { library } = findings;
  const options: ModuleOptions = {
    headers: request.headers.map((path) => basename(path)),
    importFrom: request.importFrom,
    libraries: findings.library.names.map((name) => seenFromModule(name, request.output)),
    preloads: request.preloads.map((name) => seenFromModule(name, request.output)),
    wrappers: findings.wrappers,
    isLive: request.live === true,
    isOptional: (symbol) => optional.matchesAny(namesOf(symbol)) || !library.has(symbol.linkName),
    isGuarded: (symbol) => guarded.matchesAny(namesOf(symbol)),
    capturesErrno: (symbol) => errno.matchesAny(namesOf(symbol)),
  };
  const module = request.script
    ? writeScript(findings, options, request.script, optional)
    : emitModule(findings.header, options);
  for (const patterns of [optional, errno, guarded]) patterns.checkUsed();
  return { ...module, warnings: warningsFor(module, findings, request.script !== undefined) };
}
