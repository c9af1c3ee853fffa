/* From headers to the text of a module. */
import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { isWindows } from "../system/host.ts";
import { type Declaration, declareFailure, parseDeclarations } from "./declared.ts";
import { emitModule, type Module } from "./emit.ts";
import { NOT_UNICODE } from "./evaluate.ts";
import { Failure } from "./failure.ts";
import { findToolchain } from "./locate.ts";
import type { Parse } from "./macros.ts";
import { findPackage } from "./pkg-config.ts";
import { COMMENT_FLAGS, type Read, readHeader } from "./read-header.ts";
import { type Filters, includeFolders, Patterns } from "./selection.ts";
import { Survey } from "./survey.ts";
import { TargetLibrary } from "./target-library.ts";
import { MAIN_FILE, Unit } from "./unit.ts";

export interface Request {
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
}

function includeLine(header: string): string {
  if (/["\r\n]/.test(header)) throw new Failure(`C cannot include a file named ${JSON.stringify(header)}`);
  return `#include "${header}"\n`;
}

function checkUnit(unit: Unit, declarations: readonly Declaration[]): void {
  const ownErrors = unit.errors().every(({ file }) => file === MAIN_FILE) ? unit.ownErrors() : undefined;
  for (const [index, { text }] of declarations.entries()) {
    const message = ownErrors?.get(unit.lineCount - declarations.length + 1 + index);
    if (message) throw declareFailure(text, message);
  }
  const errors = unit.errors().map(({ file, line, column, message }) => {
    return file === "" || file === MAIN_FILE ? `  ${message}` : `  ${file}:${line}:${column}: ${message}`;
  });
  if (errors.length > 0)
    throw new Failure(`clang cannot read this as C:\n${errors.join("\n")}\nFlags such as -I and -D go after --.`);
  const { triple, pointerBits } = unit.target();
  if (pointerBits !== 64 || triple.includes("windows") !== isWindows)
    throw new Failure(`bindgen checks layouts against this machine's, so it cannot write bindings for ${triple}`);
}

function read(request: Request, packageFlags: readonly string[]): Read & { library: TargetLibrary; omitted: string[] } {
  const filters: Filters = {
    files: new Patterns("--file", request.files, "path"),
    only: new Patterns("--only", request.only),
    exclude: new Patterns("--exclude", request.exclude),
    folders: includeFolders(packageFlags),
  };
  const declarations = parseDeclarations(request.declarations ?? []);
  const start = [...request.headers.map(includeLine), ...[...declarations.values()].map(({ line }) => line)].join("");
  const toolchain = findToolchain(request.libclang);
  const flags = [...packageFlags, ...request.clangFlags];
  const parse: Parse = (source, more, bodies) => new Unit(toolchain, start + source, [...flags, ...more], !!bodies);
  using unit = parse("", COMMENT_FLAGS);
  checkUnit(unit, [...declarations.values()]);
  const survey = new Survey(unit, filters);
  const library = new TargetLibrary(request.libraries, request.preloads);
  const optional = new Patterns("--optional", request.optional);
  const isOptional = (name: string): boolean => optional.matches(name);
  const { headers, frees = [] } = request;
  const result = readHeader({ headers, flags, library, parse, filters, declarations, frees, isOptional }, survey);
  for (const patterns of [filters.files, filters.only, filters.exclude]) patterns.checkUsed();
  return { ...result, library, omitted: filters.files.isEmpty ? survey.omittedFrom(includeFolders(flags)) : [] };
}

/** A relative path is given from the working directory, and must lead to the same file from the module. */
function seenFromModule(library: string, output: string | undefined): string {
  if (isAbsolute(library) || library.startsWith("file:") || basename(library) === library) return library;
  const path = relative(output === undefined ? "." : dirname(output), resolve(library)).replaceAll("\\", "/");
  return isAbsolute(path) || path.startsWith("../") ? path : `./${path}`;
}

function some(names: readonly string[]): string {
  return names.length > 3 ? `${names.slice(0, 3).join(", ")} and ${names.length - 3} more` : names.join(", ");
}

function warningsFor(
  request: Request,
  module: Module,
  { library, omitted, compilerProblem }: ReturnType<typeof read>,
): string[] {
  const declared = parseDeclarations(request.declarations ?? []);
  const warnings = module.skipped.flatMap(({ name, reason, isLayout }) => {
    if (isLayout) return `${name} is ${reason}`;
    return declared.has(name) || reason === NOT_UNICODE.reason ? `${name} is skipped: ${reason}` : [];
  });
  if (library.problem)
    warnings.push(`every symbol is marked optional, because the library does not load here.\n${library.problem}`);
  const missing = module.symbols.filter(({ linkName }) => library.lacks(linkName)).map(({ name }) => name);
  if (missing.length > 0) warnings.push(`marked optional, because the library lacks them: ${some(missing)}`);
  if (compilerProblem)
    warnings.push(`macros and inline functions are skipped, because no C compiler works. Set CC.\n${compilerProblem}`);
  if (omitted.length > 0)
    warnings.push(
      `what these included files declare is left out. Name them as headers too, or use --pkg-config or --file: ${some(omitted)}`,
    );
  if (module.symbols.length + module.wrapped.length === 0)
    warnings.push("no functions or globals were found. --file chooses other headers.");
  return warnings;
}

export function generateBindings(given: Request): Module & { readonly warnings: readonly string[] } {
  const packages = (given.packages ?? []).map(findPackage);
  const libraries =
    given.libraries.length > 0 ? given.libraries : packages.flatMap(({ library }) => library ?? []).slice(0, 1);
  if (libraries.length === 0) throw new Failure(`pkg-config names no library for ${given.packages}, so give --library`);
  const request = { ...given, libraries };
  const result = read(
    request,
    packages.flatMap(({ flags }) => flags),
  );
  const optional = new Patterns("--optional", request.optional);
  const errno = new Patterns("--errno", request.errno);
  const guarded = new Patterns("--guarded", request.guarded ?? []);
  const module = emitModule(result.header, {
    headers: request.headers.map((path) => basename(path)),
    importFrom: request.importFrom,
    libraries: libraries.map((name) => seenFromModule(name, request.output)),
    preloads: request.preloads.map((name) => seenFromModule(name, request.output)),
    wrappers: result.wrappers,
    isLive: request.live === true,
    isOptional: ({ name, linkName }) => optional.matches(name) || !result.library.has(linkName),
    isGuarded: ({ name }) => guarded.matches(name),
    capturesErrno: ({ name }) => errno.matches(name),
  });
  for (const patterns of [optional, errno, guarded]) patterns.checkUsed();
  return { ...module, warnings: warningsFor(request, module, result) };
}
