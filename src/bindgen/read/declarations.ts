// Reads the types and symbols of the chosen files into the model.
import { type Cursor, CursorKind, declarationComment, type Unit } from "../clang/clang.ts";
import { addConstant, initialValue, NOT_CONSTANT } from "../constants/evaluate.ts";
import { withExactDoubles } from "../constants/expansion.ts";
import { isCompound } from "../constants/initializers.ts";
import type { CType, Header, LibrarySymbol, Named } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import { Survey } from "../survey/survey.ts";
import { TypeReader } from "./types.ts";

const REALIGNED = "a typedef with an alignment of its own, which is kept only where it is a field";

/** A constant whose value is still to be found. */
interface Compound extends Named {
  readonly type: CType;
  readonly expression: string;
}

/** The second reading of the headers. */
export interface Reading {
  readonly job: Job;
  readonly unit: Unit;
  readonly survey: Survey;
  readonly types: TypeReader;
  readonly header: Header;
  readonly compounds: Compound[];
}

function readTypedef({ unit, survey, types, header }: Reading, cursor: Cursor): void {
  const name = unit.name(cursor);
  if (survey.isChosen(name)) header.types.push(types.declared(cursor, name));
}

function readAggregate(reading: Reading, cursor: Cursor): void {
  const { unit, survey, types, header } = reading;
  const names = types.namesOf(cursor);
  if (names.length > 0 && survey.isChosen(...names)) header.types.push(types.declared(cursor, ""));
  // What C declares inside a struct is visible outside it.
  for (const child of unit.children(cursor)) readType(reading, child);
}

function readEnum({ survey, types, header }: Reading, cursor: Cursor): void {
  const names = types.namesOf(cursor);
  const constants = types.constantsOf(cursor).filter(({ name }) => survey.isChosen(name));
  if (names.length > 0 && survey.isChosen(...names)) header.types.push(types.declared(cursor, ""));
  else header.constants.push(...constants);
}

function readType(reading: Reading, cursor: Cursor): void {
  if (cursor.kind === CursorKind.typedef) readTypedef(reading, cursor);
  if (cursor.kind === CursorKind.struct || cursor.kind === CursorKind.union) readAggregate(reading, cursor);
  if (cursor.kind === CursorKind.enum) readEnum(reading, cursor);
}

/** A function or global of the library, which the module calls `name`. */
export function symbolAt(
  { job, unit, survey, types }: Reading,
  { name, comment }: Named,
  cursor: Cursor,
): LibrarySymbol {
  const override = job.overrides.get(name) ?? job.overrides.get(unit.name(cursor));
  const typed = (override && survey.symbol(override.standIn)) ?? cursor;
  let type = types.typeOf(typed, name);
  const [own, given] = [survey.prototype(unit.name(cursor)), survey.prototype(unit.name(typed))];
  // Some conventions pass the same value differently after the `...`.
  if (own?.isVariadic && override && (!given?.isVariadic || given.parameters.length !== own.parameters.length)) {
    const reason = `it is variadic, so --declare must give ${own.parameters.length} parameters and ...`;
    type = { kind: "unsupported", reason };
  }
  const declaration = override?.text ?? unit.print(cursor);
  const isFunction = cursor.kind === CursorKind.function;
  const written = unit.clang.getCursorType(typed);
  const symbol = {
    ...{ name, comment, isFunction, declaration, linkName: unit.linkName(cursor), type },
    ...(name !== unit.name(cursor) && { aliasOf: unit.name(cursor) }),
    ...(!isFunction && { isConst: types.isConst(written), isNullable: types.isNullable(written) }),
  };
  return job.frees.apply(symbol, job.frees.ruleFor(name)?.symbol);
}

function readStatic({ job, unit, types, header, compounds }: Reading, named: Named, cursor: Cursor): void {
  if (!unit.clang.isConstQualifiedType(unit.canonicalType(cursor))) {
    header.skipped.push({ name: named.name, reason: "a static variable" });
    return;
  }
  const [evaluated] = withExactDoubles(job.parse, [named.name], [initialValue(unit, cursor)]);
  const type = evaluated === NOT_CONSTANT ? types.typeOf(cursor, named.name) : undefined;
  if (type && isCompound(type)) compounds.push({ ...named, type, expression: unit.initializer(cursor) });
  else addConstant(named, evaluated, header.constants, header.skipped);
}

function readSymbol(reading: Reading, name: string, cursor: Cursor): void {
  const { unit, header } = reading;
  const named = { name, comment: declarationComment(unit, cursor) };
  if (!unit.isExternal(cursor)) {
    if (cursor.kind === CursorKind.variable) readStatic(reading, named, cursor);
  } else if (unit.clang.getCursorTLSKind(cursor) !== 0) {
    header.skipped.push({ name, reason: "a thread-local variable" });
  } else {
    header.symbols.push(symbolAt(reading, named, cursor));
  }
}

/** Adds to `header` all that needs no macro, and is not `hidden`. */
export function readDeclarations(job: Job, unit: Unit, header: Header, hidden: ReadonlySet<string>): Reading {
  const survey = new Survey(unit, job.filters);
  const redeclared = new Map<string, Cursor>();
  for (const [name, { isTypedef, standIn }] of job.overrides)
    if (isTypedef) redeclared.set(name, survey.all(CursorKind.typedef).get(standIn) as Cursor);
  const types = new TypeReader(unit, survey.typedefs, (path) => survey.files.has(path), redeclared, hidden);
  const reading = { job, unit, survey, types, header, compounds: [] };
  for (const cursor of survey.chosen) readType(reading, cursor);
  for (const [name, cursor] of survey.chosenOf(CursorKind.function, CursorKind.variable))
    if (!hidden.has(name)) readSymbol(reading, name, cursor);
  for (const name of types.realigned) header.skipped.push({ name, reason: REALIGNED, isLayout: true });
  return reading;
}
