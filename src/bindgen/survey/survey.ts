// A first look at the headers: which macros and functions are chosen, and what any name stands for.
//   selection        which files and names are bound
//   tokens, records  what a macro does with its parameters, and which struct it means
import {
  ARRAY_KINDS,
  type ClangType,
  type Cursor,
  CursorKind,
  declarationComment,
  FUNCTION_KINDS,
  isNumber,
  macroComment,
  TypeKind,
  type Unit,
} from "../clang/clang.ts";
import type { Named } from "../model/model.ts";
import { chosenFiles, type Filters, includedFiles, omittedFiles } from "./selection.ts";
import { declarator } from "./tokens.ts";

export interface Macro extends Named {
  /** Undefined unless it is function-like. */
  readonly parameters: readonly string[] | undefined;
  readonly isVariadic: boolean;
  readonly isEmpty: boolean;
}

/** A parameter's type, as C. */
export interface Spelled {
  readonly type: string;
  /** A typedef of an array, which `const` would not treat as the pointer that it is. */
  readonly isArray?: boolean;
  /** The type without typedefs, where that is known. */
  readonly plain?: string;
  readonly isNumber?: boolean;
  /** A `void *` that a macro reads as text, so that `p + 1` is rightly the next byte. */
  readonly countsBytes?: boolean;
}

export interface SpelledFunction {
  readonly parameters: readonly (Spelled & { readonly name: string })[];
  readonly result: string;
  readonly isVariadic: boolean;
  readonly givesText: boolean;
  /** Declared as `int f()`. */
  readonly isVague: boolean;
}

/** As a value has it: an array or a function becomes a pointer. */
export function spellDecayed(unit: Unit, type: ClangType): string {
  const { clang } = unit;
  if (ARRAY_KINDS.includes(type.kind)) {
    const element = clang.getElementType(type);
    return declarator(unit.typeSpelling(element), ARRAY_KINDS.includes(element.kind) ? "(*)" : "*");
  }
  const spelling = unit.typeSpelling(type);
  return FUNCTION_KINDS.includes(clang.getCanonicalType(type).kind) ? declarator(spelling, "*") : spelling;
}

function readMacro(unit: Unit, name: string, cursor: Cursor): Macro {
  const { start, end } = unit.extent(cursor);
  const text = unit
    .contents(start.file)
    .toString("utf8", start.offset, end.offset)
    .replace(/\\\r?\n|\/\*[\s\S]*?\*\//g, "");
  // libclang forgets that a macro was function-like once it is undefined, so this asks the text.
  const list = /^[^\s(]+\(([^)]*)\)/.exec(text)?.[1];
  const parameters = list?.split(",").map((parameter) => parameter.trim());
  return {
    name,
    comment: macroComment(unit, cursor),
    parameters: parameters?.filter((parameter) => parameter !== "" && !parameter.endsWith("...")),
    isVariadic: list?.includes("...") === true,
    isEmpty: text === name,
  };
}

/** Sorts the top level of a unit by name. The last declaration of a name knows the most about it. */
export class Survey {
  readonly unit: Unit;
  readonly files: ReadonlySet<string>;
  /** The top level of those files. */
  readonly chosen: readonly Cursor[];
  readonly typedefs: readonly Cursor[];
  readonly #everything: readonly Cursor[];
  readonly #filters: Filters;
  readonly #names = new Map<number, Map<string, Cursor>>();

  constructor(unit: Unit, filters: Filters) {
    this.unit = unit;
    this.#filters = filters;
    this.#everything = unit.children();
    this.files = chosenFiles(unit, this.#everything, filters);
    this.chosen = this.#everything.filter((cursor) => this.files.has(unit.fileOf(cursor)));
    this.typedefs = this.#everything.filter(({ kind }) => kind === CursorKind.typedef);
  }

  /** What the chosen files include from these folders, but is not chosen. */
  omittedFrom(folders: readonly string[]): string[] {
    return omittedFiles(this.unit, this.#everything, this.files, folders);
  }

  includedFiles(): string[] {
    return includedFiles(this.unit, this.#everything);
  }

  /** A type may have several names: its tag and its typedef. */
  isChosen(...names: string[]): boolean {
    const { only, exclude } = this.#filters;
    const isWanted = only.matchesAny(names) || only.isEmpty;
    return !exclude.matchesAny(names) && isWanted;
  }

  chosenOf(...kinds: number[]): Map<string, Cursor> {
    const named = this.chosen
      .filter(({ kind }) => kinds.includes(kind))
      .map((cursor) => [this.unit.name(cursor), cursor] as const);
    return new Map(named.filter(([name]) => this.isChosen(name)));
  }

  /** A macro in any file can stand in front of a chosen function or variable, so those are here too. */
  macros(): Macro[] {
    const own = this.chosenOf(CursorKind.macro);
    const others = [...this.chosenOf(CursorKind.function, CursorKind.variable).keys()].filter((name) => !own.has(name));
    return [
      ...[...own].map(([name, cursor]) => readMacro(this.unit, name, cursor)),
      ...others.flatMap((name) => this.macro(name) ?? []).filter(({ parameters }) => !parameters),
    ];
  }

  /** Every name of one kind, in any file. */
  all(kind: number): ReadonlyMap<string, Cursor> {
    let names = this.#names.get(kind);
    if (!names) {
      const cursors = this.#everything.filter((cursor) => cursor.kind === kind);
      names = new Map(cursors.map((cursor) => [this.unit.name(cursor), cursor]));
      this.#names.set(kind, names);
    }
    return names;
  }

  macro(name: string): Macro | undefined {
    const cursor = this.all(CursorKind.macro).get(name);
    return cursor && this.unit.fileOf(cursor) !== "" ? readMacro(this.unit, name, cursor) : undefined;
  }

  /** A function or a variable. */
  symbol(name: string): Cursor | undefined {
    return this.all(CursorKind.function).get(name) ?? this.all(CursorKind.variable).get(name);
  }

  comment(name: string): string {
    const cursor = this.symbol(name);
    return cursor ? declarationComment(this.unit, cursor) : "";
  }

  /** Of a function, or of a variable that points to one. */
  prototype(name: string): SpelledFunction | undefined {
    const { unit } = this;
    const { clang } = unit;
    const cursor = this.symbol(name);
    if (!cursor) return undefined;
    let type = clang.getCursorType(cursor);
    if (cursor.kind === CursorKind.variable) type = clang.getPointeeType(clang.getCanonicalType(type));
    const { kind } = clang.getCanonicalType(type);
    if (!FUNCTION_KINDS.includes(kind)) return undefined;
    const parameters = Array.from({ length: clang.getNumArgTypes(type) }, (_, index) => {
      const parameter = clang.getArgType(type, index);
      return {
        name: unit.name(clang.Cursor_getArgument(cursor, index)),
        type: spellDecayed(unit, parameter),
        plain: unit.typeSpelling(clang.getCanonicalType(parameter)),
        isNumber: isNumber(unit, parameter),
        isArray: !ARRAY_KINDS.includes(parameter.kind) && ARRAY_KINDS.includes(clang.getCanonicalType(parameter).kind),
      };
    });
    const isVague = kind === TypeKind.functionWithoutPrototype;
    const isVariadic = !isVague && clang.isFunctionTypeVariadic(type) !== 0;
    const result = clang.getResultType(type);
    const givesText = /char \*$/.test(spellDecayed(unit, clang.getCanonicalType(result)));
    return { parameters, result: spellDecayed(unit, result), givesText, isVariadic, isVague };
  }

  /** What a cast to these words gives. */
  castTo(words: readonly string[]): Spelled {
    const cursor = words.map((word) => this.all(CursorKind.typedef).get(word)).find(Boolean);
    const type = words.join(" ");
    if (words.includes("*") || !cursor) return { type, isNumber: !/\*|\b(_Bool|void|struct|union)\b/.test(type) };
    const plain = this.unit.canonicalType(cursor);
    return { type, plain: this.unit.typeSpelling(plain), isNumber: isNumber(this.unit, plain) };
  }

  /** What a typedef of a pointer points to, as a kind of type. */
  pointeeKind(typedef: string): number | undefined {
    const { clang } = this.unit;
    const cursor = this.all(CursorKind.typedef).get(typedef);
    const type = cursor && this.unit.canonicalType(cursor);
    return type?.kind === TypeKind.pointer ? clang.getPointeeType(type).kind : undefined;
  }
}
