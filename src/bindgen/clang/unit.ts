// A C file as clang has parsed it, and the questions that bindgen asks about its cursors.
import { Buffer } from "node:buffer";
import { readFileSync, realpathSync } from "node:fs";
import { array, ref } from "../../../mod.ts";
import { Failure } from "../failure.ts";
import type { Target } from "../model/target.ts";
import {
  type ClangLocation,
  type ClangRange,
  type ClangString,
  type ClangType,
  type Cursor,
  CursorKind,
  type Libclang,
  takeString,
} from "./libclang.ts";
import type { Toolchain } from "./toolchain.ts";

/** A position in the source, outside any macro. */
interface SourcePosition {
  /** A real path with forward slashes, `MAIN_FILE`, or "" for what clang itself declares. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly offset: number;
}

/** Exists only in memory. Being in the working directory, it finds headers there first. */
export const MAIN_FILE = "eightbyte-bindgen.c";

const RECORD_MACROS = 0x01;
const SKIP_FUNCTION_BODIES = 0x40;
const KEEP_ATTRIBUTES = 0x1000;
const [CONTINUE, RECURSE] = [1, 2];
const SEVERITY_ERROR = 3;
const EXTERNAL_LINKAGE = 4;
const PRINTING = { anonymousTagLocations: 8, terse: 17, withoutAttributes: 18 };

/** For a source that is expected to have errors, each of which must be reported on its own line. */
export const PROBE_FLAGS: readonly string[] = ["-ferror-limit=0", "-Wno-fatal-errors", "-fno-spell-checking"];

/** Without either, a unit has the macros, and clang drops attributes such as `_Nullable` from its types. */
type Detail = "with bodies" | "with attributes";

/** Parses the headers followed by `source`. */
export type Parse = (source: string, flags: readonly string[], detail?: Detail) => Unit;

export function realPath(path: string): string {
  // The plain function would drop each `..` before it follows a link.
  return realpathSync.native(path).replaceAll("\\", "/");
}

/** Its cursors and types are valid until it is closed. */
export class Unit {
  readonly clang: Libclang;
  readonly target: Target;
  /** Of the main file. */
  readonly #lineCount: number;
  readonly #index: bigint | null;
  readonly #unit: bigint;
  readonly #paths = new Map<bigint | null, string>([[null, ""]]);
  readonly #contents = new Map<string, Buffer>();
  readonly #file = ref("pointer");
  readonly #numbers = [ref("unsigned"), ref("unsigned"), ref("unsigned")] as const;

  constructor(
    { clang, flags }: Toolchain,
    target: Target,
    source: string,
    moreFlags: readonly string[],
    detail?: Detail,
  ) {
    this.clang = clang;
    this.target = target;
    this.#lineCount = source.split("\n").length - 1;
    this.#index = clang.createIndex(0, 0);
    // Creating an index replaces the signal handlers that the JavaScript engine relies on.
    clang.toggleCrashRecovery(0);
    const words = [...flags, ...moreFlags, "-x", "c"];
    const argv = ref(array("cstring", words.length), words);
    const main = { name: MAIN_FILE, contents: source, length: Buffer.byteLength(source) };
    const options =
      detail === "with bodies" ? 0 : RECORD_MACROS | SKIP_FUNCTION_BODIES | (detail ? KEEP_ATTRIBUTES : 0);
    const unit = clang.parseTranslationUnit(this.#index, MAIN_FILE, argv, words.length, main, 1, options);
    if (unit === null) {
      clang.disposeIndex(this.#index);
      throw new Failure("clang could not start. Check the flags after --, which must suit C and name no source file.");
    }
    this.#unit = unit;
  }

  [Symbol.dispose](): void {
    this.clang.disposeTranslationUnit(this.#unit);
    this.clang.disposeIndex(this.#index);
  }

  text(string: ClangString): string {
    return takeString(this.clang, string);
  }

  /** "" if it has none, which newer versions of clang spell as "(unnamed struct at ...)". */
  name(cursor: Cursor): string {
    const spelling = this.spelling(cursor);
    return spelling.includes("(") ? "" : spelling;
  }

  spelling(cursor: Cursor): string {
    return this.text(this.clang.getCursorSpelling(cursor));
  }

  typeSpelling(type: ClangType): string {
    return this.text(this.clang.getTypeSpelling(type));
  }

  /** Its type, without typedefs. */
  canonicalType(cursor: Cursor): ClangType {
    return this.clang.getCanonicalType(this.clang.getCursorType(cursor));
  }

  isExternal(cursor: Cursor): boolean {
    return this.clang.getCursorLinkage(cursor) === EXTERNAL_LINKAGE;
  }

  /** The parameters in a declaration of a function or of a pointer to one. */
  parameters(cursor: Cursor, count: number): Cursor[] {
    const parameters =
      cursor.kind === CursorKind.function
        ? Array.from({ length: count }, (_, index) => this.clang.Cursor_getArgument(cursor, index))
        : this.children(cursor).filter(({ kind }) => kind === CursorKind.parameter);
    // Those of a function that it returns come first.
    return parameters.slice(Math.max(0, parameters.length - count));
  }

  isInline(cursor: Cursor): boolean {
    return this.clang.Cursor_isFunctionInlined(cursor) !== 0;
  }

  linkName(cursor: Cursor): string {
    const label = this.children(cursor).find(({ kind }) => kind === CursorKind.asmLabel);
    if (!label) return this.name(cursor);
    // Mach-O's loader adds the underscore itself.
    return this.target.os === "darwin" ? this.spelling(label).replace(/^_/, "") : this.spelling(label);
  }

  /** Equal for all declarations of one entity. */
  identity(cursor: Cursor): bigint {
    return this.clang.getCanonicalCursor(cursor).data[0];
  }

  children(parent: Cursor = this.clang.getTranslationUnitCursor(this.#unit)): Cursor[] {
    return collect((visit) => this.clang.visitChildren(parent, visit, null));
  }

  descendants(parent: Cursor, ...kinds: number[]): Cursor[] {
    const all = collect((visit) => this.clang.visitChildren(parent, visit, null), RECURSE);
    return all.filter((cursor) => kinds.includes(cursor.kind));
  }

  /** The main file's functions and variables. */
  ownSymbols(): Map<string, Cursor> {
    const symbols = this.children().filter(({ kind }) => kind === CursorKind.function || kind === CursorKind.variable);
    return new Map(
      symbols.flatMap((cursor) => (this.fileOf(cursor) === MAIN_FILE ? [[this.name(cursor), cursor]] : [])),
    );
  }

  /** The first error on each line of the main file. */
  ownErrors(): Map<number, string> {
    const errors = this.errors().filter(({ file }) => file === MAIN_FILE);
    return new Map(errors.reverse().map(({ line, message }) => [line, message]));
  }

  /** The first error, if any, on each of the main file's last `count` lines. */
  errorsOnLastLines(count: number): (string | undefined)[] {
    const errors = this.ownErrors();
    return Array.from({ length: count }, (_, index) => errors.get(this.#lineCount - count + 1 + index));
  }

  /** Includes the fields that hold anonymous members. */
  fields(record: ClangType): Cursor[] {
    return collect((visit) => this.clang.Type_visitFields(record, visit, null));
  }

  path(file: bigint | null): string {
    let path = this.#paths.get(file);
    if (path === undefined) {
      const name = this.text(this.clang.getFileName(file));
      path = name === MAIN_FILE ? name : realPath(name);
      this.#paths.set(file, path);
    }
    return path;
  }

  contents(path: string): Buffer {
    if (!this.#contents.has(path)) this.#contents.set(path, readFileSync(path));
    return this.#contents.get(path) as Buffer;
  }

  #position(location: ClangLocation): SourcePosition {
    this.clang.getExpansionLocation(location, this.#file, ...this.#numbers);
    const [line, column, offset] = this.#numbers.map(({ value }) => value);
    return { file: this.path(this.#file.value), line, column, offset };
  }

  fileOf(cursor: Cursor): string {
    return this.#position(this.clang.getCursorLocation(cursor)).file;
  }

  span(range: ClangRange): { start: SourcePosition; end: SourcePosition } {
    return {
      start: this.#position(this.clang.getRangeStart(range)),
      end: this.#position(this.clang.getRangeEnd(range)),
    };
  }

  extent(cursor: Cursor): { start: SourcePosition; end: SourcePosition } {
    return this.span(this.clang.getCursorExtent(cursor));
  }

  /** A declaration as C, on one line. */
  print(cursor: Cursor): string {
    return this.#print(cursor)
      .replace(/^extern /, "")
      .replace(/\s+/g, " ");
  }

  /** A variable's value as C. Before version 17, clang evaluates a struct's initializer, but not its variable. */
  initializer(variable: Cursor): string {
    const [name, braces] = [this.name(variable), /^[^=]*= (\{.*)/s.exec(this.#print(variable))?.[1]];
    return braces ? `(__typeof__(${name}))${braces}` : name;
  }

  #print(cursor: Cursor): string {
    const { clang } = this;
    const policy = clang.getCursorPrintingPolicy(cursor);
    clang.PrintingPolicy_setProperty(policy, PRINTING.anonymousTagLocations, 0);
    clang.PrintingPolicy_setProperty(policy, PRINTING.terse, 1);
    clang.PrintingPolicy_setProperty(policy, PRINTING.withoutAttributes, 1);
    const text = this.text(clang.getCursorPrettyPrinted(cursor, policy));
    clang.PrintingPolicy_dispose(policy);
    return text;
  }

  errors(): (SourcePosition & { readonly message: string })[] {
    const { clang } = this;
    return Array.from({ length: clang.getNumDiagnostics(this.#unit) }).flatMap((_, index) => {
      const diagnostic = clang.getDiagnostic(this.#unit, index);
      const isError = clang.getDiagnosticSeverity(diagnostic) >= SEVERITY_ERROR;
      const position = this.#position(clang.getDiagnosticLocation(diagnostic));
      const message = this.text(clang.getDiagnosticSpelling(diagnostic));
      clang.disposeDiagnostic(diagnostic);
      return isError ? [{ ...position, message }] : [];
    });
  }

  /** Clang's triple, if the flags have made it compile for another system or CPU than the target's. */
  wrongTriple(): string | undefined {
    const { clang } = this;
    const { os, cpu } = this.target;
    const info = clang.getTranslationUnitTargetInfo(this.#unit);
    const triple = this.text(clang.TargetInfo_getTriple(info));
    const pointerBits = clang.TargetInfo_getPointerWidth(info);
    clang.TargetInfo_dispose(info);
    const isSameSystem = triple.includes(os === "darwin" ? "apple" : os);
    return pointerBits === 64 && isSameSystem && cpu.architectures.includes(triple.split("-")[0]) ? undefined : triple;
  }
}

function collect(walk: (visit: (cursor: Cursor) => number) => void, next = CONTINUE): Cursor[] {
  const cursors: Cursor[] = [];
  walk((cursor) => {
    cursors.push(cursor);
    return next;
  });
  return cursors;
}
