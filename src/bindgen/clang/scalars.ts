// eightbyte's names for clang's built-in types.
import type { TypeName } from "../../abi/model.ts";
import { hostModel } from "../../system/host.ts";
import { type ClangType, type Libclang, TypeKind } from "./libclang.ts";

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
  13: "char",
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
export function builtInName(clang: Libclang, type: ClangType): TypeName | undefined {
  const name = BUILT_IN[type.kind];
  return name === "void" || hostModel.names.get(name)?.size === Number(clang.Type_getSizeOf(type)) ? name : undefined;
}

/** An integer, an enum or a real floating type, but no `bool`. */
export function isNumber(clang: Libclang, type: ClangType): boolean {
  const plain = clang.getCanonicalType(type);
  return plain.kind === TypeKind.enum || !["void", "bool", undefined].includes(builtInName(clang, plain));
}

export function isUnsigned(clang: Libclang, type: ClangType): boolean {
  return builtInName(clang, clang.getCanonicalType(type))?.startsWith("unsigned") === true;
}

/** Whether a typedef is one such as `size_t` that eightbyte knows, and means what eightbyte takes it to mean. */
export function isStandardName(clang: Libclang, name: string, type: ClangType): name is TypeName {
  const known = name.endsWith("_t") ? hostModel.names.get(name) : undefined;
  const actual = hostModel.names.get(builtInName(clang, clang.getCanonicalType(type)) ?? "");
  return (
    known?.kind === "integer" &&
    actual?.kind === "integer" &&
    known.size === actual.size &&
    known.signed === actual.signed
  );
}
