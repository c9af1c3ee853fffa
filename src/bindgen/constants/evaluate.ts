// The values of constants, as clang computes them, in the form that a function of their type would return.

import { stringLiteral } from "../../cdef/grammar/literals.ts";
import { Refusal } from "../../cdef/refusal.ts";
import { Lexer } from "../../cdef/tokens/lexer.ts";
import {
  builtInName,
  type ClangType,
  type Cursor,
  CursorKind,
  declarationComment,
  isUnsigned,
  TypeKind,
  type Unit,
} from "../clang/clang.ts";
import type { Constant, Named, Skipped, Value } from "../model/model.ts";

export type Evaluated = Pick<Constant, "value" | "typedefs"> | (Omit<Skipped, "name"> & { readonly nearest?: number });

export const NOT_CONSTANT = { reason: "not a constant. For a macro, --declare 'TYPE NAME(void)' makes it a function" };
export const NOT_UNICODE = { reason: "a string that is not valid Unicode. Is the header in UTF-8?" };

const BEYOND_DOUBLE = "beyond the range of a double";

const RESULT_INTEGER = 1;
const RESULT_FLOAT = 2;
const CASTS_AND_PARENTHESES: readonly number[] = [CursorKind.implicitCast, CursorKind.parentheses, CursorKind.cast];

/** Adds a constant, or else the reason why there is none. */
export function addConstant(
  { name, comment }: Named,
  evaluated: Evaluated,
  constants: Constant[],
  skipped: Skipped[],
): void {
  if ("value" in evaluated) constants.push({ name, comment, ...evaluated });
  else skipped.push({ name, reason: evaluated.reason, isWarning: evaluated.isWarning });
}

/** The number that initialises a variable, if it is one. */
export function initialNumber(unit: Unit, variable: Cursor): number | bigint | undefined {
  const { clang } = unit;
  const result = clang.Cursor_Evaluate(variable);
  if (result === null) return undefined;
  const kind = clang.EvalResult_getKind(result);
  let value: number | bigint | undefined;
  if (kind === RESULT_FLOAT) value = clang.EvalResult_getAsDouble(result);
  if (kind === RESULT_INTEGER) {
    const get = clang.EvalResult_isUnsignedInt(result)
      ? clang.EvalResult_getAsUnsigned
      : clang.EvalResult_getAsLongLong;
    value = get(result);
  }
  clang.EvalResult_dispose(result);
  return value;
}

function integerValue(unit: Unit, type: ClangType, value: bigint): Value {
  const known = unit.target.model.names.get(builtInName(unit, unit.clang.getCanonicalType(type)) ?? "");
  if (known?.kind === "bool") return value !== 0n;
  const isBig = known?.kind === "integer" ? known.big : unit.clang.Type_getSizeOf(type) > 4n;
  return isBig ? value : Number(value);
}

/** Decodes clang's spelling of a literal. Its evaluator would stop at the first zero byte. */
function stringValue({ target }: Unit, spelling: string): Evaluated {
  try {
    return { value: stringLiteral(target.model, new Lexer(spelling).line()) };
  } catch (error) {
    if (error instanceof Refusal) return NOT_UNICODE;
    throw error;
  }
}

function stringLiteralIn(unit: Unit, parent: Cursor): Cursor | undefined {
  const children = unit.children(parent);
  // Clang reports __builtin_choose_expr as it does an implicit cast.
  const last = parent.kind === CursorKind.implicitCast && children.length > 1 ? undefined : children.at(-1);
  if (last && CASTS_AND_PARENTHESES.includes(last.kind)) return stringLiteralIn(unit, last);
  return last?.kind === CursorKind.stringLiteral ? last : undefined;
}

/** Outermost first. */
function typedefsIn(unit: Unit, type: ClangType): string[] {
  const { clang } = unit;
  if (type.kind === TypeKind.elaborated) return typedefsIn(unit, clang.Type_getNamedType(type));
  if (type.kind !== TypeKind.typedef) return [];
  const typedef = clang.getTypeDeclaration(type);
  return [unit.name(typedef), ...typedefsIn(unit, clang.getTypedefDeclUnderlyingType(typedef))];
}

/** What these give does not depend on their operands' types. */
const OWN_TYPE: readonly number[] = [CursorKind.cast, CursorKind.call, CursorKind.member, CursorKind.subscript];

/** Clang forgets a typedef in most arithmetic, and never says `size_t` for `sizeof`, so this asks the operands too. */
export function typedefsAt(unit: Unit, cursor: Cursor, depth = 32): string[] {
  const { clang } = unit;
  const own = typedefsIn(unit, clang.getCursorType(cursor));
  if (own.length > 0 || OWN_TYPE.includes(cursor.kind) || depth === 0) return own;
  const children = unit.children(cursor);
  const isOffset = children.some(({ kind }) => kind === CursorKind.memberReference);
  if (isOffset || cursor.kind === CursorKind.sizeOrAlignment) return ["size_t"];
  const { kind } = unit.canonicalType(cursor);
  for (const child of children) {
    const found =
      clang.isExpression(child.kind) && unit.canonicalType(child).kind === kind && typedefsAt(unit, child, depth - 1);
    if (found && found.length > 0) return found;
  }
  return [];
}

/** The number or string that initialises a variable. */
export function initialValue(unit: Unit, variable: Cursor): Evaluated {
  const { clang } = unit;
  const type = unit.canonicalType(variable);
  if (type.kind === TypeKind.pointer || type.kind === TypeKind.array) {
    const literal = stringLiteralIn(unit, variable);
    return literal ? stringValue(unit, unit.spelling(literal)) : NOT_CONSTANT;
  }
  const value = initialNumber(unit, variable);
  if (value === undefined) return NOT_CONSTANT;
  const isWide = clang.Type_getSizeOf(type) > 8n;
  if (typeof value === "bigint") {
    if (isWide) return { reason: "libclang cannot evaluate 128-bit integers" };
    const integer = integerValue(unit, type, value);
    return typeof integer === "bigint" ? { value: integer, typedefs: typedefsAt(unit, variable) } : { value: integer };
  }
  if (isWide && (value === 0 || !Number.isFinite(value))) return { reason: BEYOND_DOUBLE, nearest: value };
  return { value };
}

export function enumConstants(unit: Unit, enumeration: Cursor): Constant[] {
  const { clang } = unit;
  const type = clang.getEnumDeclIntegerType(enumeration);
  const get = isUnsigned(unit, type) ? clang.getEnumConstantDeclUnsignedValue : clang.getEnumConstantDeclValue;
  return unit
    .children(enumeration)
    .filter(({ kind }) => kind === CursorKind.enumConstant)
    .map((cursor) => ({
      name: unit.name(cursor),
      comment: declarationComment(unit, cursor),
      value: integerValue(unit, type, get(cursor)),
    }));
}
