// Reads the headers once for each target, with that target's flags and library.
import { existsSync } from "node:fs";
import {
  COMMENT_FLAGS,
  findToolchain,
  MAIN_FILE,
  type Parse,
  strayHeader,
  systemFlags,
  type Toolchain,
  Unit,
} from "../clang/clang.ts";
import { Failure } from "../failure.ts";
import type { Target } from "../model/target.ts";
import { Frees } from "../options/frees.ts";
import { checkOverrides, declareFailure, hasSubject, type Override, parseOverrides } from "../options/overrides.ts";
import { findPackage } from "../options/pkg-config.ts";
import type { Request } from "../options/request.ts";
import { TargetLibrary } from "../options/target-library.ts";
import { ByTarget } from "../options/targets.ts";
import { type Filters, includeFolders, Patterns } from "../survey/selection.ts";
import { Survey } from "../survey/survey.ts";
import { type Read, readHeader } from "./read.ts";

export interface Findings extends Read {
  readonly target: Target;
  readonly library: TargetLibrary;
  readonly preloads: readonly string[];
  readonly overrides: ReadonlyMap<string, Override>;
  readonly frees: Frees;
  /** Included files whose declarations are left out. */
  readonly omitted: readonly string[];
}

export const UCRT = "ucrtbase";

/** What the options come to on one target. */
interface Setting {
  readonly target: Target;
  readonly flags: readonly string[];
  readonly libraries: readonly string[];
  readonly preloads: readonly string[];
}

function includeLine(header: string): string {
  if (/["\r\n]/.test(header)) throw new Failure(`C cannot include a file named ${JSON.stringify(header)}`);
  return `#include "${header}"\n`;
}

function checkUnit(unit: Unit, overrides: readonly Override[], isNamed: boolean): void {
  const { name, isHost } = unit.target;
  const errors = unit.errors();
  // An error in a header may be the cause of one in an override.
  if (errors.every(({ file }) => file === MAIN_FILE)) {
    for (const [index, message] of unit.errorsOnLastLines(overrides.length).entries())
      if (message) throw declareFailure(overrides[index].text, isNamed ? `on ${name}, ${message}` : message);
  }
  const lines = errors.map(({ file, line, column, message }) =>
    file === "" || file === MAIN_FILE ? `  ${message}` : `  ${file}:${line}:${column}: ${message}`,
  );
  const hint = isHost
    ? "Flags such as -I and -D go after --."
    : `If the library has other headers for that target, give their folder: --include ${name}=FOLDER. Flags after -- are for every target.`;
  if (lines.length > 0)
    throw new Failure(`clang cannot read this as C${isNamed ? ` for ${name}` : ""}:\n${lines.join("\n")}\n${hint}`);
  const triple = unit.wrongTriple();
  if (triple)
    throw new Failure(
      `bindgen cannot write bindings for ${triple}, as the module is for ${name}. Choose targets with its own --target, before the --.`,
    );
}

/** Libraries' headers lie among the C library's, whose types would be wrong for another target. */
function checkStrays(survey: Survey): void {
  const { name, isHost } = survey.unit.target;
  const stray = !isHost && strayHeader(survey.includedFiles());
  if (stray) throw new Failure(`${name} has no header like ${stray}, which is part of this machine's C library`);
}

function settingsFor(request: Request, targets: readonly Target[]) {
  const named = request.targets && targets;
  const libraries = new ByTarget("--library", request.libraries, named);
  const preloads = new ByTarget("--preload", request.preloads, named);
  const includes = new ByTarget("--include", request.includes ?? [], named);
  const sysroots = new ByTarget("--sysroot", request.sysroots ?? [], named);
  const packages = (request.packages ?? []).map(findPackage);
  const packageFlags = packages.flatMap(({ flags }) => flags);
  const packaged = packages.find(({ library }) => library);
  const settings = targets.map((target): Setting => {
    const fromPackage = (target.isHost && packaged?.path) || packaged?.library;
    const given = libraries.best(target);
    if (given.length === 0 && !fromPackage && packages.length > 0)
      throw new Failure(`pkg-config names no library for ${request.packages}, so give --library`);
    if (given.length === 0 && !fromPackage)
      throw new Failure(
        `no --library is for ${target.name}. Give one with no prefix, or --library ${target.name}=NAME.`,
      );
    const absent = includes.all(target).find((folder) => !existsSync(folder));
    if (absent) throw new Failure(`--include: there is no folder ${JSON.stringify(absent)}`);
    const folders = includes.all(target).map((folder) => `-I${folder}`);
    // Today's headers describe the UCRT. "c" is msvcrt.dll, whose FILE and heap are its own.
    const forWindows = (name: string): string =>
      name === "c" && target.os === "windows" && request.script ? UCRT : name;
    return {
      target,
      flags: [...systemFlags(target, sysroots.best(target)[0]), ...folders, ...packageFlags, ...request.clangFlags],
      libraries: given.length > 0 ? given.map(forWindows) : [fromPackage as string],
      preloads: preloads.all(target),
    };
  });
  return { settings, folders: includeFolders(packageFlags) };
}

class Reader {
  readonly #request: Request;
  readonly #filters: Filters;
  readonly #toolchain: Toolchain;

  constructor(request: Request, filters: Filters) {
    this.#request = request;
    this.#filters = filters;
    this.#toolchain = findToolchain(request.libclang);
  }

  #parser({ target, flags }: Setting, overrides: readonly Override[]): Parse {
    const start = [...this.#request.headers.map(includeLine), ...overrides.map(({ line }) => line)].join("");
    // Clang gives a function that it knows, such as strlen, its own prototype, which has no size_t.
    const reading = this.#request.script ? [...flags, "-fno-builtin"] : flags;
    return (source, more, detail) => new Unit(this.#toolchain, target, start + source, [...reading, ...more], detail);
  }

  /** Those of `names` that the headers have on a target. */
  subjects(setting: Setting, names: readonly string[]): string[] {
    using unit = this.#parser(setting, [])("", []);
    const survey = new Survey(unit, this.#filters);
    return names.filter((name) => hasSubject(survey, name));
  }

  read(setting: Setting, overrides: ReadonlyMap<string, Override>): Findings {
    const [request, filters, toolchain] = [this.#request, this.#filters, this.#toolchain];
    const { target, flags, libraries, preloads } = setting;
    const parse = this.#parser(setting, [...overrides.values()]);
    using unit = parse("", COMMENT_FLAGS);
    const survey = new Survey(unit, filters);
    checkStrays(survey);
    checkUnit(unit, [...overrides.values()], request.targets !== undefined);
    const library = new TargetLibrary(libraries, preloads, target.isHost);
    checkOverrides(overrides, survey);
    const frees = new Frees(request.frees ?? [], survey, library);
    const optional = new Patterns("--optional", request.optional);
    const isOptional = (name: string): boolean => optional.matches(name);
    const [form, { headers }] = [request.script ? ("js" as const) : ("ts" as const), request];
    const job = {
      form,
      target,
      toolchain,
      headers,
      flags,
      parse,
      survey,
      library,
      filters,
      overrides,
      frees,
      isOptional,
    };
    const omitted = filters.files.isEmpty ? survey.omittedFrom(includeFolders(flags)) : [];
    return { ...readHeader(job), target, library, preloads, overrides, frees, omitted };
  }
}

/** An option must apply to some target, and need not apply to each. */
export function readTargets(request: Request, targets: readonly Target[]): Findings[] {
  const { settings, folders } = settingsFor(request, targets);
  const filters: Filters = {
    files: new Patterns("--file", request.files, "path"),
    only: new Patterns("--only", request.only),
    exclude: new Patterns("--exclude", request.exclude),
    folders,
  };
  const overrides = parseOverrides(request.declarations ?? []);
  const reader = new Reader(request, filters);
  const declared = [...overrides.keys()];
  const mayDiffer = settings.length > 1 && declared.length > 0;
  const subjects = settings.map((setting) => (mayDiffer ? reader.subjects(setting, declared) : declared));
  const findings = settings.map((setting, at) => {
    const applies = ([name]: [string, Override]): boolean =>
      subjects[at].includes(name) || !subjects.flat().includes(name);
    return reader.read(setting, new Map([...overrides].filter(applies)));
  });
  Frees.checkUsed(findings.map(({ frees }) => frees));
  for (const patterns of [filters.files, filters.only, filters.exclude]) patterns.checkUsed();
  return findings;
}
