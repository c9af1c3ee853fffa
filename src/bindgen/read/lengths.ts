// Warns of callbacks that are given text with a length. It may have no NUL, so reading it as a string runs past its end.
import { hostModel } from "../../system/host.ts";
import { type Cursor, CursorKind, TypeKind, type Unit } from "../clang/clang.ts";
import { type CType, type FunctionType, typedefsOf, withoutAliases } from "../model/model.ts";
import { declarator } from "../survey/tokens.ts";

/** A declaration in which a function's parameters are written out: a function, a typedef, a field or a variable. */
export interface Prototype {
  readonly cursor: Cursor;
  readonly name: string;
  readonly type: FunctionType;
}

const LENGTH_NAME = /(len|length|size|sz|bytes|chars|count|^_*n)_*$|^_*(len|length|size)_/i;
const PROBLEM = "text and a length, so the text may have no NUL, and a string would be read past its end";

function scalarName(given: CType): string {
  const type = withoutAliases(given);
  return type.kind === "scalar" ? type.name : "";
}

function isLength(type: CType | undefined, name: string): boolean {
  if (!type || hostModel.names.get(scalarName(type))?.kind !== "integer") return false;
  return LENGTH_NAME.test(name) || typedefsOf(type).some((typedef) => /^(__)?s?size_t$/.test(typedef));
}

function isCounted({ parameters }: FunctionType, names: readonly string[], index: number): boolean {
  return /^[cw]string$/.test(scalarName(parameters[index])) && isLength(parameters[index + 1], names[index + 1] ?? "");
}

/** The declaration with `const void *` for each such text that JavaScript would be given. Undefined if there is none. */
function mended(unit: Unit, cursor: Cursor, declared: string, type: FunctionType): string | undefined {
  const { clang } = unit;
  const cursors = unit.parameters(cursor, type.parameters.length);
  const names = cursors.map((parameter) => unit.name(parameter));
  const changes = type.parameters.map((parameter, index) => {
    if (cursor.kind !== CursorKind.function)
      return isCounted(type, names, index) ? `const void *${names[index]}` : undefined;
    // One that has its names came through a typedef, which gets a warning of its own.
    const isWrittenOut = parameter.kind === "function" && !parameter.parameterNames;
    return isWrittenOut ? mended(unit, cursors[index], `(*${names[index]})`, parameter) : undefined;
  });
  if (cursors.length < changes.length || !changes.some(Boolean)) return undefined;

  const parameters = cursors.map(
    (parameter, index) =>
      changes[index] ?? declarator(unit.typeSpelling(clang.getCursorType(parameter)), names[index]).trim(),
  );
  const written =
    cursor.kind === CursorKind.typedef ? clang.getTypedefDeclUnderlyingType(cursor) : clang.getCursorType(cursor);
  const plain = clang.getCanonicalType(written);
  const pointer = written.kind === TypeKind.pointer ? written : plain;
  const called = pointer.kind === TypeKind.pointer ? clang.getPointeeType(pointer) : written;
  const convention = type.abi && /__attribute__\(\(\w+\)\)/.exec(unit.typeSpelling(plain))?.[0];
  const list = [...parameters, ...(type.variadic ? ["..."] : [])].join(", ");
  const text = declarator(unit.typeSpelling(clang.getResultType(called)), `${declared}(${list})`);
  return convention ? `${convention} ${text}` : text;
}

export function lengthWarnings(unit: Unit, prototypes: readonly Prototype[]): string[] {
  const [warnings, others] = [new Set<string>(), new Set<string>()];
  for (const { cursor, name, type } of prototypes) {
    const isTypedef = cursor.kind === CursorKind.typedef;
    const text = mended(unit, cursor, isTypedef ? `(*${name})` : name, type);
    if (!text) continue;
    if (isTypedef) warnings.add(`${name} is given ${PROBLEM}. To get the address, add\n  --declare 'typedef ${text}'`);
    else if (cursor.kind !== CursorKind.function) others.add(name);
    else warnings.add(`the callback of ${name} is given ${PROBLEM}. To get the address, add\n  --declare '${text}'`);
  }
  if (others.size > 0)
    warnings.add(
      `these function pointers are given ${PROBLEM}. They have no typedef to declare, so assign the .pointer of a callback that takes "pointer" there: ${[...others].join(", ")}`,
    );
  return [...warnings];
}
