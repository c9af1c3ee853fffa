/* Walks the declarations and macros of the chosen files. */
import { declarationComment, macroComment } from "./comments.ts";
import { type Evaluated, enumConstants, initialValue } from "./evaluate.ts";
import { type Cursor, CursorKind } from "./libclang.ts";
import { evaluateMacros, type Parse } from "./macros.ts";
import type { Header } from "./model.ts";
import { TypeReader } from "./read-types.ts";
import { chosenFiles, type Filters, isChosenName } from "./selection.ts";
import type { Unit } from "./unit.ts";

const EXTERNAL_LINKAGE = 4;
const REALIGNED = "a typedef with an alignment of its own, which is kept only where it is a field";

interface Reading {
  readonly unit: Unit;
  readonly types: TypeReader;
  readonly filters: Filters;
  readonly header: Header;
}

function addConstant({ header }: Reading, name: string, comment: string, evaluated: Evaluated): void {
  if ("value" in evaluated) header.constants.push({ name, comment, value: evaluated.value });
  else header.skipped.push({ name, reason: evaluated.reason });
}

function readTypedef({ unit, types, filters, header }: Reading, cursor: Cursor): void {
  const name = unit.name(cursor);
  if (isChosenName(filters, name)) header.types.push(types.declared(cursor, name));
}

function readAggregate(reading: Reading, cursor: Cursor): void {
  const { unit, types, filters, header } = reading;
  const names = types.namesOf(cursor);
  if (names.length > 0 && isChosenName(filters, ...names)) header.types.push(types.declared(cursor, ""));
  // What C declares inside a struct is visible outside it.
  for (const child of unit.children(cursor)) readType(reading, child);
}

function readEnum({ unit, types, filters, header }: Reading, cursor: Cursor): void {
  const names = types.namesOf(cursor);
  const constants = enumConstants(unit, cursor).filter(({ name }) => isChosenName(filters, name));
  if (names.length > 0 && isChosenName(filters, ...names)) header.types.push(types.declared(cursor, ""));
  else header.constants.push(...constants);
}

function readType(reading: Reading, cursor: Cursor): void {
  if (cursor.kind === CursorKind.typedef) readTypedef(reading, cursor);
  if (cursor.kind === CursorKind.struct || cursor.kind === CursorKind.union) readAggregate(reading, cursor);
  if (cursor.kind === CursorKind.enum) readEnum(reading, cursor);
}

function linkName(unit: Unit, cursor: Cursor): string {
  const label = unit.children(cursor).find(({ kind }) => kind === CursorKind.asmLabel);
  if (!label) return unit.name(cursor);
  // Mach-O's loader adds the underscore itself.
  return unit.target().triple.includes("apple") ? unit.spelling(label).replace(/^_/, "") : unit.spelling(label);
}

function readSymbol(reading: Reading, name: string, cursor: Cursor): void {
  const { unit, types, header } = reading;
  const { clang } = unit;
  const isFunction = cursor.kind === CursorKind.function;
  const type = clang.getCursorType(cursor);
  const comment = declarationComment(unit, cursor);
  const skip = (reason: string) => void header.skipped.push({ name, reason });
  if (clang.getCursorLinkage(cursor) !== EXTERNAL_LINKAGE) {
    if (isFunction) skip(`a static${clang.Cursor_isFunctionInlined(cursor) ? " inline" : ""} function`);
    else if (!clang.isConstQualifiedType(clang.getCanonicalType(type))) skip("a static variable");
    else addConstant(reading, name, comment, initialValue(unit, cursor));
  } else if (clang.getCursorTLSKind(cursor) !== 0) {
    skip("a thread-local variable");
  } else {
    const declaration = unit.print(cursor);
    const read = types.read(type, `${name}_type`);
    header.symbols.push({ name, comment, isFunction, declaration, linkName: linkName(unit, cursor), type: read });
  }
}

function whyNoValue(unit: Unit, macro: Cursor): string | undefined {
  if (unit.clang.Cursor_isMacroFunctionLike(macro)) return "a function-like macro";
  const { start, end } = unit.extent(macro);
  return end.offset - start.offset === unit.name(macro).length ? "an empty macro" : undefined;
}

function readMacros(reading: Reading, macros: Map<string, Cursor>, parse: Parse): void {
  const { unit, header } = reading;
  const candidates = [...macros].filter(([name, cursor]) => {
    const reason = whyNoValue(unit, cursor);
    if (reason) header.skipped.push({ name, reason });
    return !reason;
  });
  const values = evaluateMacros(
    parse,
    candidates.map(([name]) => name),
  );
  candidates.forEach(([name, cursor], index) => {
    addConstant(reading, name, macroComment(unit, cursor), values[index]);
  });
}

export function readHeader(unit: Unit, filters: Filters, parse: Parse): Header {
  const everything = unit.children();
  const files = chosenFiles(unit, everything, filters.files);
  const typedefs = everything.filter(({ kind }) => kind === CursorKind.typedef);
  const header: Header = { constants: [], types: [], symbols: [], skipped: [] };
  const reading = { unit, filters, header, types: new TypeReader(unit, typedefs, (path) => files.has(path)) };

  const chosen = everything.filter((cursor) => files.has(unit.fileOf(cursor)));
  /** The last declaration of a name knows the most about it. */
  function lastOfEach(...kinds: number[]): Map<string, Cursor> {
    const named = chosen
      .filter(({ kind }) => kinds.includes(kind))
      .map((cursor) => [unit.name(cursor), cursor] as const);
    return new Map(named.filter(([name]) => isChosenName(filters, name)));
  }
  readMacros(reading, lastOfEach(CursorKind.macro), parse);
  for (const cursor of chosen) readType(reading, cursor);
  for (const [name, cursor] of lastOfEach(CursorKind.function, CursorKind.variable)) readSymbol(reading, name, cursor);
  for (const name of reading.types.realigned) header.skipped.push({ name, reason: REALIGNED, isLayout: true });
  return header;
}
