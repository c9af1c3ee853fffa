/* Reads the types and symbols of the chosen files into the model. */
import { declarationComment } from "./comments.ts";
import type { Declaration } from "./declared.ts";
import { type Evaluated, enumConstants, initialValue, NOT_CONSTANT } from "./evaluate.ts";
import { isCompound } from "./initializers.ts";
import { type Cursor, CursorKind } from "./libclang.ts";
import type { CType, Header, LibrarySymbol, Named } from "./model.ts";
import { TypeReader } from "./read-types.ts";
import { type Filters, isChosenName } from "./selection.ts";
import { isExternal, linkName, type Survey } from "./survey.ts";
import type { Unit } from "./unit.ts";

const REALIGNED = "a typedef with an alignment of its own, which is kept only where it is a field";

/** A constant whose value is still to be found. */
export interface Compound extends Named {
  readonly type: CType;
  readonly expression: string;
}

export interface Reading {
  readonly unit: Unit;
  readonly survey: Survey;
  readonly types: TypeReader;
  readonly filters: Filters;
  readonly declarations: ReadonlyMap<string, Declaration>;
  readonly header: Header;
  readonly compounds: Compound[];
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

/** A function or global of the library, which the module calls `name`. */
export function symbolAt(
  { unit, survey, types, declarations }: Reading,
  { name, comment }: Named,
  cursor: Cursor,
): LibrarySymbol {
  const declared = declarations.get(name) ?? declarations.get(unit.name(cursor));
  const typed = (declared && survey.symbol(declared.standIn)) ?? cursor;
  let type = types.read(unit.clang.getCursorType(typed), `${name}_type`);
  const [own, given] = [survey.prototype(unit.name(cursor)), survey.prototype(unit.name(typed))];
  // Some conventions pass the same value differently after the `...`.
  if (own?.isVariadic && declared && (!given?.isVariadic || given.parameters.length !== own.parameters.length))
    type = {
      kind: "unsupported",
      reason: `it is variadic, so --declare must give ${own.parameters.length} parameters and ...`,
    };
  const declaration = declared?.text ?? unit.print(cursor);
  return {
    name,
    comment,
    isFunction: cursor.kind === CursorKind.function,
    declaration,
    linkName: linkName(unit, cursor),
    type,
  };
}

function readStatic(reading: Reading, { name, comment }: Named, cursor: Cursor): void {
  const { unit, types, header, compounds } = reading;
  const type = unit.clang.getCursorType(cursor);
  if (!unit.clang.isConstQualifiedType(unit.clang.getCanonicalType(type)))
    return void header.skipped.push({ name, reason: "a static variable" });
  const evaluated = initialValue(unit, cursor);
  const read = evaluated === NOT_CONSTANT ? types.read(type, `${name}_type`) : undefined;
  if (read && isCompound(read)) compounds.push({ name, comment, type: read, expression: unit.initializer(cursor) });
  else addConstant(reading, name, comment, evaluated);
}

function readSymbol(reading: Reading, name: string, cursor: Cursor): void {
  const { unit, header } = reading;
  const named = { name, comment: declarationComment(unit, cursor) };
  if (!isExternal(unit, cursor)) {
    if (cursor.kind === CursorKind.variable) readStatic(reading, named, cursor);
  } else if (unit.clang.getCursorTLSKind(cursor) !== 0) {
    header.skipped.push({ name, reason: "a thread-local variable" });
  } else {
    header.symbols.push(symbolAt(reading, named, cursor));
  }
}

/** Adds to `header` all that needs no macro. */
export function readDeclarations(
  survey: Survey,
  filters: Filters,
  declarations: Reading["declarations"],
  header: Header,
): Reading {
  const { unit } = survey;
  const types = new TypeReader(unit, survey.typedefs, (path) => survey.files.has(path));
  const reading = { unit, survey, filters, declarations, header, types, compounds: [] };
  for (const cursor of survey.chosen) readType(reading, cursor);
  for (const [name, cursor] of survey.chosenOf(CursorKind.function, CursorKind.variable))
    readSymbol(reading, name, cursor);
  for (const name of types.realigned) header.skipped.push({ name, reason: REALIGNED, isLayout: true });
  return reading;
}
