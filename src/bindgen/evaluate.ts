/* The values of constants, as clang computes them, in the form that a function of their type would return. */
import { hostModel } from "../system/host.ts";
import { declarationComment } from "./comments.ts";
import { type ClangType, type Cursor, CursorKind, TypeKind } from "./libclang.ts";
import type { Constant, Value } from "./model.ts";
import { builtInName, isUnsigned } from "./read-scalars.ts";
import type { Unit } from "./unit.ts";

export type Evaluated = { readonly value: Value } | { readonly reason: string };

export const NOT_CONSTANT = { reason: "not a constant. For a macro, --declare 'TYPE NAME(void)' makes it a function" };
export const NOT_UNICODE = { reason: "a string that is not valid Unicode. Is the header in UTF-8?" };

const RESULT_INTEGER = 1;
const RESULT_FLOAT = 2;
const WRAPPERS: readonly number[] = [CursorKind.implicitCast, CursorKind.parentheses, CursorKind.cast];
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
/** Clang writes `""` to end a hexadecimal escape. */
const CODE_UNIT = /""|\\([0-7]{3})|\\(?:x([0-9A-F]+)|u([0-9A-F]{4})|U([0-9A-F]{8}))|\\(.)|(.)/g;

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
  const known = hostModel.names.get(builtInName(unit.clang, unit.clang.getCanonicalType(type)) ?? "");
  if (known?.kind === "bool") return value !== 0n;
  const isBig = known?.kind === "integer" ? known.big : unit.clang.Type_getSizeOf(type) > 4n;
  return isBig ? value : Number(value);
}

/** Decodes clang's spelling of a literal. Its evaluator would stop at the first zero byte. */
function stringValue(spelling: string): Evaluated {
  const opening = spelling.indexOf('"');
  const units = [...spelling.slice(opening + 1, -1).matchAll(CODE_UNIT)]
    .filter(([whole]) => whole !== '""')
    .map(([, octal, x, u, U, escaped, plain]) => {
      if (octal) return Number.parseInt(octal, 8);
      if (x ?? u ?? U) return Number.parseInt(x ?? u ?? U, 16);
      return ESCAPES[escaped] ?? (escaped ?? plain).charCodeAt(0);
    });
  try {
    if (/^[LuU]"/.test(spelling)) return { value: units.map((code) => String.fromCodePoint(code)).join("") };
    return { value: new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(new Uint8Array(units)) };
  } catch {
    return NOT_UNICODE;
  }
}

function stringLiteralIn(unit: Unit, parent: Cursor): Cursor | undefined {
  const children = unit.children(parent);
  // Clang reports __builtin_choose_expr as it does an implicit cast.
  const last = parent.kind === CursorKind.implicitCast && children.length > 1 ? undefined : children.at(-1);
  if (last && WRAPPERS.includes(last.kind)) return stringLiteralIn(unit, last);
  return last?.kind === CursorKind.stringLiteral ? last : undefined;
}

/** The number or string that initialises a variable. */
export function initialValue(unit: Unit, variable: Cursor): Evaluated {
  const { clang } = unit;
  const type = clang.getCanonicalType(clang.getCursorType(variable));
  if (type.kind === TypeKind.pointer || type.kind === TypeKind.array) {
    const literal = stringLiteralIn(unit, variable);
    return literal ? stringValue(unit.spelling(literal)) : NOT_CONSTANT;
  }
  const value = initialNumber(unit, variable);
  if (value === undefined) return NOT_CONSTANT;
  const isWide = clang.Type_getSizeOf(type) > 8n;
  if (typeof value === "bigint")
    return isWide
      ? { reason: "libclang cannot evaluate 128-bit integers" }
      : { value: integerValue(unit, type, value) };
  return isWide && (value === 0 || !Number.isFinite(value))
    ? { reason: "perhaps beyond the range of a double" }
    : { value };
}

export function enumConstants(unit: Unit, enumeration: Cursor): Constant[] {
  const { clang } = unit;
  const type = clang.getEnumDeclIntegerType(enumeration);
  const get = isUnsigned(clang, type) ? clang.getEnumConstantDeclUnsignedValue : clang.getEnumConstantDeclValue;
  return unit
    .children(enumeration)
    .filter(({ kind }) => kind === CursorKind.enumConstant)
    .map((cursor) => ({
      name: unit.name(cursor),
      comment: declarationComment(unit, cursor),
      value: integerValue(unit, type, get(cursor)),
    }));
}
