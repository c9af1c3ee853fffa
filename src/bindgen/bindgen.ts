/* From headers to the text of a module. */
import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { loader } from "../loading/loader.ts";
import { openLibrary } from "../loading/search.ts";
import { isWindows } from "../system/host.ts";
import { emitModule, type Module } from "./emit.ts";
import { Failure } from "./failure.ts";
import { findToolchain } from "./locate.ts";
import type { Parse } from "./macros.ts";
import type { Header } from "./model.ts";
import { readHeader } from "./read-header.ts";
import { type Filters, Patterns } from "./selection.ts";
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
}

const COMMENT_FLAGS = ["-fparse-all-comments", "-fretain-comments-from-system-headers"];

function includeLine(header: string): string {
  if (/["\r\n]/.test(header)) throw new Failure(`C cannot include a file named ${JSON.stringify(header)}`);
  return `#include "${header}"\n`;
}

function checkUnit(unit: Unit): void {
  const errors = unit.errors().map(({ file, line, column, message }) => {
    return file === "" || file === MAIN_FILE ? `  ${message}` : `  ${file}:${line}:${column}: ${message}`;
  });
  if (errors.length > 0)
    throw new Failure(`clang cannot read this as C:\n${errors.join("\n")}\nFlags such as -I and -D go after --.`);
  const { triple, pointerBits } = unit.target();
  if (pointerBits !== 64 || triple.includes("windows") !== isWindows)
    throw new Failure(`bindgen checks layouts against this machine's, so it cannot write bindings for ${triple}`);
}

function read(request: Request): Header {
  const filters: Filters = {
    files: new Patterns("--file", request.files, "path"),
    only: new Patterns("--only", request.only),
    exclude: new Patterns("--exclude", request.exclude),
  };
  const includes = request.headers.map(includeLine).join("");
  const toolchain = findToolchain(request.libclang);
  const parse: Parse = (source, flags) => new Unit(toolchain, includes + source, [...request.clangFlags, ...flags]);
  using unit = parse("", COMMENT_FLAGS);
  checkUnit(unit);
  const header = readHeader(unit, filters, parse);
  for (const patterns of Object.values(filters)) patterns.checkUsed();
  return header;
}

/** Loads the library as the module will. Returns a test for its symbols, or why it does not load. */
function inspectLibrary({ libraries, preloads }: Request): ((name: string) => boolean) | string {
  try {
    for (const name of preloads) openLibrary(name, { global: true });
    const { handle } = openLibrary(libraries);
    return (name) => loader.find(handle, name) !== 0;
  } catch (error) {
    return (error as Error).message;
  }
}

/** A relative path is given from the working directory, and must lead to the same file from the module. */
function seenFromModule(library: string, output: string | undefined): string {
  if (isAbsolute(library) || library.startsWith("file:") || basename(library) === library) return library;
  const path = relative(output === undefined ? "." : dirname(output), resolve(library)).replaceAll("\\", "/");
  return isAbsolute(path) || path.startsWith("../") ? path : `./${path}`;
}

export function generateBindings(request: Request): Module & { readonly warnings: readonly string[] } {
  const header = read(request);
  const has = inspectLibrary(request);
  const optional = new Patterns("--optional", request.optional);
  const errno = new Patterns("--errno", request.errno);
  const module = emitModule(header, {
    headers: request.headers.map((path) => basename(path)),
    importFrom: request.importFrom,
    libraries: request.libraries.map((name) => seenFromModule(name, request.output)),
    preloads: request.preloads.map((name) => seenFromModule(name, request.output)),
    isOptional: ({ name, linkName }) => optional.matches(name) || typeof has === "string" || !has(linkName),
    capturesErrno: ({ name }) => errno.matches(name),
  });
  optional.checkUsed();
  errno.checkUsed();

  const warnings = module.skipped.filter(({ isLayout }) => isLayout).map(({ name, reason }) => `${name} is ${reason}`);
  if (typeof has === "string") {
    warnings.push(`every symbol is marked optional, because the library does not load here.\n${has}`);
  } else {
    const missing = module.symbols.filter(({ linkName }) => !has(linkName)).map(({ name }) => name);
    const some =
      missing.length > 3 ? `${missing.slice(0, 3).join(", ")} and ${missing.length - 3} more` : missing.join(", ");
    if (missing.length > 0) warnings.push(`marked optional, because the library lacks them: ${some}`);
  }
  if (module.symbols.length === 0) warnings.push("no functions or globals were found. --file chooses other headers.");
  return { ...module, warnings };
}
