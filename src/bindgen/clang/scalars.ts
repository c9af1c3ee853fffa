// eightbyte's names for clang's built-in types.
import type { TypeName } from "../../abi/model.ts";
import { type ClangType, TypeKind } from "./libclang.ts";
import type { Unit } from "./unit.ts";

/** By CXTypeKind. */
const BUILT_IN: Readonly<Record<number, TypeName>> = {
  2: "void",
  3: "bool",
  4: "unsigned char",
  5: "unsigned char",
  8: "unsigned short",
  9: "unsigned int",
  10: "unsigned long",
  11: "unsigned long long",
  12: "unsigned __int128",
  13: "signed char",
  14: "signed char",
  16: "short",
  17: "int",
  18: "long",
  19: "long long",
  20: "__int128",
  21: "float",
  22: "double",
  23: "long double",
  30: "__float128",
  32: "_Float16",
};

/** Undefined if it is no scalar of eightbyte's, or a compiler flag has changed its size. */
export function builtInName({ clang, target }: Unit, type: ClangType): TypeName | undefined {
  const name = BUILT_IN[type.kind];
  // A flag can change the sign of a plain char.
  const isPlain = type.kind === TypeKind.signedPlainChar || type.kind === TypeKind.unsignedPlainChar;
  if (isPlain && target.model.names.get("char") === target.model.names.get(name)) return "char";
  return name === "void" || target.model.names.get(name)?.size === Number(clang.Type_getSizeOf(type))
    ? name
    : undefined;
}

/** An integer, an enum or a real floating type, but no `bool`. */
export function isNumber(unit: Unit, type: ClangType): boolean {
  const plain = unit.clang.getCanonicalType(type);
  return plain.kind === TypeKind.enum || !["void", "bool", undefined].includes(builtInName(unit, plain));
}

export function isUnsigned(unit: Unit, type: ClangType): boolean {
  const known = unit.target.model.names.get(builtInName(unit, unit.clang.getCanonicalType(type)) ?? "");
  return known?.kind === "integer" && !known.signed;
}

/** Whether a typedef is one such as `size_t` that eightbyte knows, and means what eightbyte takes it to mean. */
export function isStandardName(unit: Unit, name: string, type: ClangType): name is TypeName {
  const known = name.endsWith("_t") ? unit.target.model.names.get(name) : undefined;
  const actual = unit.target.model.names.get(builtInName(unit, unit.clang.getCanonicalType(type)) ?? "");
  return (
    known?.kind === "integer" &&
    actual?.kind === "integer" &&
    known.size === actual.size &&
    known.signed === actual.signed
  );
}
