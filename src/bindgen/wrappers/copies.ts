// Finds a macro that takes a pointer into a struct argument. In a wrapper that would lead into a copy.
import { ARRAY_KINDS, type Cursor, CursorKind, TypeKind, type Unit } from "../clang/clang.ts";

const { call, implicitCast, member, parameter, parentheses, reference, sizeOrAlignment, subscript, unary } = CursorKind;

/** With `mayRead`, a function that gives no pointer may be passed one to const. */
export function pointsIntoArgument(unit: Unit, probe: Cursor, mayRead: boolean): boolean {
  const { clang } = unit;
  const kindOf = (cursor: Cursor): number => unit.canonicalType(cursor).kind;
  const isArray = (cursor: Cursor): boolean => ARRAY_KINDS.includes(kindOf(cursor));

  /** Whether it is a struct argument, or a part of one. */
  function isInside(cursor: Cursor): boolean {
    if (cursor.kind === reference)
      return kindOf(cursor) === TypeKind.record && clang.getCursorReferenced(cursor).kind === parameter;
    const children = unit.children(cursor);
    if (cursor.kind === parentheses) return children.some(isInside);
    if (cursor.kind === member) return children.some((child) => kindOf(child) === TypeKind.record && isInside(child));
    return (cursor.kind === subscript || cursor.kind === unary) && children.some(isPointerInside);
  }

  /** An array that decays, or the result of `&`. */
  function isPointerInside(cursor: Cursor): boolean {
    if (kindOf(cursor) !== TypeKind.pointer) return false;
    const [child] = unit.children(cursor);
    if (!child) return false;
    if (cursor.kind === unary) {
      const target = clang.getPointeeType(unit.canonicalType(cursor));
      return clang.equalTypes(target, unit.canonicalType(child)) !== 0 && isInside(child);
    }
    if (cursor.kind !== implicitCast && cursor.kind !== parentheses) return false;
    return isArray(child) ? isInside(child) : isPointerInside(child);
  }

  function onlyReads(cursor: Cursor, position: number): boolean {
    if (!mayRead || cursor.kind !== call || kindOf(cursor) === TypeKind.pointer) return false;
    const type = clang.getArgType(clang.getCursorType(clang.getCursorReferenced(cursor)), position);
    return clang.isConstQualifiedType(clang.getPointeeType(clang.getCanonicalType(type))) !== 0;
  }

  function leaks(cursor: Cursor): boolean {
    if (cursor.kind === sizeOrAlignment) return false;
    const isFollowed = cursor.kind === subscript || cursor.kind === unary || cursor.kind === member;
    const passesOn = isPointerInside(cursor);
    return unit
      .children(cursor)
      .some(
        (child, at) =>
          (!isFollowed && !passesOn && isPointerInside(child) && !onlyReads(cursor, at - 1)) || leaks(child),
      );
  }

  const parts = unit.children(probe);
  if (!parts.some((part) => part.kind === parameter && kindOf(part) === TypeKind.record)) return false;
  const body = parts.at(-1) as Cursor;
  return leaks(body) || unit.children(body).some((statement) => isArray(statement) && isInside(statement));
}
