// Decides which files and names are bound.
import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { type Cursor, CursorKind, MAIN_FILE, realPath, type Unit } from "../clang/clang.ts";
import { Failure } from "../failure.ts";

const SHARED_FOLDER =
  /\/(usr|usr\/local|opt\/local|homebrew|installed\/[^/]+|Library)\/include(\/[^/]+-linux-[^/]+)?$|\/libc\/include\/[^/]+$/;
const QUOTE = 0x22;

/** The values of one option, in which `*` stands for any text and `?` for one character. */
export class Patterns {
  readonly isEmpty: boolean;
  readonly #option: string;
  readonly #patterns: { readonly text: string; readonly expression: RegExp; hasMatched: boolean }[];

  /** A pattern for paths may match the last components alone. */
  constructor(option: string, texts: readonly string[], subject: "name" | "path" = "name") {
    this.isEmpty = texts.length === 0;
    this.#option = option;
    this.#patterns = texts.map((text) => {
      const source = text
        .replace(/^\.\//, "")
        .replace(/[$()+.[\\\]^{|}]/g, "\\$&")
        .replaceAll("?", ".")
        .replace(/\*+/g, ".*");
      return { text, expression: new RegExp(`${subject === "path" ? "(^|/)" : "^"}${source}$`), hasMatched: false };
    });
  }

  matches(subject: string): boolean {
    const matching = this.#patterns.filter(({ expression }) => expression.test(subject));
    for (const pattern of matching) pattern.hasMatched = true;
    return matching.length > 0;
  }

  /** All are tried, so that each pattern is seen to match. */
  matchesAny(subjects: readonly string[]): boolean {
    return subjects.filter((subject) => this.matches(subject)).length > 0;
  }

  /** A pattern that has matched nothing is most likely misspelt. */
  checkUsed(): void {
    const unused = this.#patterns.find(({ hasMatched }) => !hasMatched);
    if (unused) throw new Failure(`${this.#option} ${JSON.stringify(unused.text)} matches nothing`);
  }
}

export interface Filters {
  readonly files: Patterns;
  readonly only: Patterns;
  readonly exclude: Patterns;
  /** A package's own folders of headers. */
  readonly folders: readonly string[];
}

function inclusionsAmong(unit: Unit, cursors: readonly Cursor[]) {
  return cursors
    .filter(({ kind }) => kind === CursorKind.inclusion)
    .map((cursor) => ({ cursor, from: unit.fileOf(cursor), path: unit.path(unit.clang.getIncludedFile(cursor)) }));
}

export function includedFiles(unit: Unit, cursors: readonly Cursor[]): string[] {
  return [...new Set(inclusionsAmong(unit, cursors).map(({ path }) => path))];
}

/** Many libraries share a package manager's folder or the C library's, so being in the same one says nothing. */
function isShared(folder: string): boolean {
  return SHARED_FOLDER.test(folder) || ["stdio.h", "signal.h"].every((name) => existsSync(`${folder}/${name}`));
}

/** A project's folder may hold a system's headers too, in node_modules or in a sysroot. */
function isBelow(folders: readonly string[], path: string): boolean {
  const folder = dirname(path);
  if (!folders.some((own) => path.startsWith(`${own}/`)) || isShared(folder)) return false;
  return folders.includes(folder) || isBelow(folders, folder);
}

/**
 * glibc and musl keep the bodies of their headers in bits/. Apple keeps that of `x.h` in `_x.h` or in `sys/x.h`, and
 * a library that has moved to a folder of its own in `x/x.h`.
 */
function isBody(unit: Unit, file: string, included: string): boolean {
  if (included === `${basename(file, ".h")}/${basename(file)}`) return true;
  if (unit.target.os !== "darwin") return included.startsWith("bits/");
  return /(^|\/)_[a-z]/.test(included) || included === `sys/${basename(file)}`;
}

/** The folders that -I flags name. */
export function includeFolders(flags: readonly string[]): string[] {
  const named = flags.flatMap((flag, index) =>
    flag.startsWith("-I") ? flag.slice(2) || (flags[index + 1] ?? []) : [],
  );
  return named.filter((folder) => existsSync(folder)).map(realPath);
}

export function omittedFiles(
  unit: Unit,
  cursors: readonly Cursor[],
  chosen: ReadonlySet<string>,
  folders: readonly string[],
): string[] {
  const included = inclusionsAmong(unit, cursors).flatMap(({ from, path }) => (chosen.has(from) ? path : []));
  return [...new Set(included)].filter((path) => !chosen.has(path) && isBelow(folders, path));
}

/** The files that match --file. With none, the headers that were named and those that are part of them. */
export function chosenFiles(
  unit: Unit,
  cursors: readonly Cursor[],
  { files: patterns, folders }: Filters,
): Set<string> {
  const inclusions = inclusionsAmong(unit, cursors);
  if (!patterns.isEmpty) return new Set(inclusions.map(({ path }) => path).filter((path) => patterns.matches(path)));

  const chosen = new Set(inclusions.filter(({ from }) => from === MAIN_FILE).map(({ path }) => path));
  const ownFolders = [...[...chosen].map((path) => dirname(path)), ...folders];
  // The loop also visits the files that it adds.
  for (const file of chosen) {
    for (const { cursor, path } of inclusions.filter(({ from }) => from === file)) {
      const isQuoted = unit.contents(file)[unit.extent(cursor).end.offset - 1] === QUOTE;
      if (isQuoted || isBody(unit, file, unit.spelling(cursor)) || isBelow(ownFolders, path)) chosen.add(path);
    }
  }
  return chosen;
}
