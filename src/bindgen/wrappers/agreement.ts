// The module has libclang's layouts and the wrappers have the compiler's, and a header can tell the two apart.
// So the compiler is asked to assert libclang's, for every type that a wrapper can reach.
import {
  ARRAY_KINDS,
  builtInName,
  type ClangType,
  FUNCTION_KINDS,
  isUnsigned,
  TypeKind,
  type Unit,
} from "../clang/clang.ts";
import type { Compiler } from "./compiler.ts";
import type { Layout, Wrapper } from "./source.ts";

const MARK = "eightbyte_differs_";

/** The typedefs, structs, unions and enums that a type is made of. */
function namedIn(unit: Unit, type: ClangType): ClangType[] {
  const { clang } = unit;
  if (type.kind === TypeKind.elaborated) return namedIn(unit, clang.Type_getNamedType(type));
  if (type.kind === TypeKind.pointer) return namedIn(unit, clang.getPointeeType(type));
  if (ARRAY_KINDS.includes(type.kind)) return namedIn(unit, clang.getElementType(type));
  if (FUNCTION_KINDS.includes(type.kind)) {
    const parameters = Array.from({ length: clang.getNumArgTypes(type) }, (_, index) => clang.getArgType(type, index));
    return [clang.getResultType(type), ...parameters].flatMap((part) => namedIn(unit, part));
  }
  return type.kind === TypeKind.typedef || type.kind === TypeKind.record || type.kind === TypeKind.enum ? [type] : [];
}

/** What libclang holds to be true of a type, as C. */
function factsOf(unit: Unit, name: string, type: ClangType): string[] {
  const { clang } = unit;
  const plain = clang.getCanonicalType(type);
  const size = clang.Type_getSizeOf(plain);
  if (size < 0n || name.includes("(") || FUNCTION_KINDS.includes(plain.kind)) return [];
  const facts = [`sizeof(${name}) == ${size}`];
  const scalar = builtInName(unit, plain);
  if (scalar && /^(unsigned |signed )?(char|short|int|long|long long)$/.test(scalar))
    facts.push(`(${name})0.5 == 0 && ((${name})-1 > 0) == ${Number(isUnsigned(unit, plain))}`);
  if (scalar === "float" || scalar === "double") facts.push(`__builtin_types_compatible_p(${name}, ${scalar})`);
  for (const field of type.kind === TypeKind.record ? unit.fields(type) : []) {
    const [member, bytes] = [unit.name(field), clang.Type_getSizeOf(clang.getCursorType(field))];
    if (member === "" || bytes < 0n || clang.getFieldDeclBitWidth(field) >= 0) continue;
    const offset = clang.Cursor_getOffsetOfField(field) / 8n;
    facts.push(`__builtin_offsetof(${name}, ${member}) == ${offset} && sizeof(((${name} *)0)->${member}) == ${bytes}`);
  }
  return facts;
}

/** Gives the layouts that some of a unit's types name. Each is read once. */
export function createLayouts(unit: Unit): (types: readonly ClangType[]) => Layout[] {
  const { clang } = unit;
  const known = new Map<bigint, Layout>();
  const unread: [Layout, ClangType[]][] = [];
  function layoutOf(given: ClangType): Layout {
    const cursor = clang.getTypeDeclaration(given);
    const identity = unit.identity(cursor);
    if (!known.has(identity)) {
      const type = clang.getCursorType(cursor);
      const name = unit.typeSpelling(type);
      const layout = { name, facts: factsOf(unit, name, type), parts: [] };
      const fields = type.kind === TypeKind.record ? unit.fields(type).map((field) => clang.getCursorType(field)) : [];
      unread.push([layout, type.kind === TypeKind.typedef ? [clang.getTypedefDeclUnderlyingType(cursor)] : fields]);
      known.set(identity, layout);
    }
    return known.get(identity) as Layout;
  }
  const layoutsOf = (types: readonly ClangType[]): Layout[] =>
    types.flatMap((type) => namedIn(unit, type)).map(layoutOf);
  return (types) => {
    const layouts = layoutsOf(types);
    // The loop also visits what it adds.
    for (const [layout, parts] of unread) layout.parts.push(...layoutsOf(parts));
    unread.length = 0;
    return layouts;
  };
}

function reachedFrom(roots: readonly Layout[]): Layout[] {
  const reached = new Set(roots);
  for (const { parts } of reached) for (const part of parts) reached.add(part);
  return [...reached];
}

/** The wrappers that reach a type which the compiler lays out differently, each with that type's name. */
export function disputesOf(compiler: Compiler, wrappers: readonly Wrapper[]): Map<Wrapper, string> {
  const all = reachedFrom(wrappers.flatMap(({ layouts = [] }) => layouts));
  const lines = all.flatMap(({ facts }, index) => facts.map((fact) => `_Static_assert(${fact}, "${MARK}${index}");`));
  // Any other error only means that the compiler's own headers spell something differently.
  const output = (lines.length > 0 && compiler.errorsIn(lines.join("\n"))) || "";
  const failures = output.matchAll(new RegExp(`error: static.assert(?:ion)? failed.*${MARK}(\\d+)`, "g"));
  const disputed = new Set([...failures].map(([, index]) => all[Number(index)]));
  return new Map(
    (disputed.size > 0 ? wrappers : []).flatMap((wrapper) => {
      const cause = reachedFrom(wrapper.layouts ?? []).find((layout) => disputed.has(layout));
      return cause ? [[wrapper, cause.name]] : [];
    }),
  );
}
