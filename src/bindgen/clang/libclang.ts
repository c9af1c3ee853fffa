// The part of clang-c/Index.h that bindgen uses. All of it is in libclang 11 and later.
import { array, dlopen, fn, type Output, pointer, struct, type TypeSpec } from "../../../mod.ts";

const CXString = struct({ data: "pointer", flags: "unsigned" });
const CXCursor = struct({ kind: "int", xdata: "int", data: array("uintptr_t", 3) });
const CXType = struct({ kind: "int", data: array("uintptr_t", 2) });
const CXSourceLocation = struct({ data: array("uintptr_t", 2), position: "unsigned" });
const CXSourceRange = struct({ data: array("uintptr_t", 2), begin: "unsigned", end: "unsigned" });
const CXUnsavedFile = struct({ name: "cstring", contents: "cstring", length: "unsigned long" });

export type ClangString = Output<typeof CXString>;
export type Cursor = Output<typeof CXCursor>;
export type ClangType = Output<typeof CXType>;
export type ClangLocation = Output<typeof CXSourceLocation>;
export type ClangRange = Output<typeof CXSourceRange>;

export const CursorKind = {
  struct: 2,
  union: 3,
  enum: 5,
  enumConstant: 7,
  function: 8,
  variable: 9,
  parameter: 10,
  typedef: 20,
  typeReference: 43,
  memberReference: 47,
  implicitCast: 100,
  reference: 101,
  member: 102,
  call: 103,
  stringLiteral: 109,
  parentheses: 111,
  unary: 112,
  subscript: 113,
  cast: 117,
  sizeOrAlignment: 136,
  emptyStatement: 230,
  declarationStatement: 231,
  asmLabel: 407,
  macro: 501,
  inclusion: 503,
} as const;

export const TypeKind = {
  void: 2,
  unsignedPlainChar: 4,
  signedPlainChar: 13,
  complex: 100,
  pointer: 101,
  blockPointer: 102,
  record: 105,
  enum: 106,
  typedef: 107,
  functionWithoutPrototype: 110,
  function: 111,
  array: 112,
  vector: 113,
  incompleteArray: 114,
  variableArray: 115,
  elaborated: 119,
  attributed: 163,
  extendedVector: 176,
  atomic: 177,
} as const;

export const ARRAY_KINDS: readonly number[] = [TypeKind.array, TypeKind.incompleteArray, TypeKind.variableArray];
export const FUNCTION_KINDS: readonly number[] = [TypeKind.function, TypeKind.functionWithoutPrototype];

function takes<const P extends readonly TypeSpec[], const R extends TypeSpec>(parameters: P, result: R) {
  return { parameters, result };
}

const out = pointer("unsigned");

const SIGNATURES = {
  getClangVersion: takes([], CXString),
  getCString: takes([CXString], "cstring"),
  disposeString: takes([CXString], "void"),
  createIndex: takes(["int", "int"], "pointer"),
  disposeIndex: takes(["pointer"], "void"),
  toggleCrashRecovery: takes(["unsigned"], "void"),
  parseTranslationUnit: takes(
    ["pointer", "cstring", "pointer", "int", pointer(CXUnsavedFile, { const: true }), "unsigned", "unsigned"],
    "pointer",
  ),
  disposeTranslationUnit: takes(["pointer"], "void"),
  getTranslationUnitCursor: takes(["pointer"], CXCursor),
  getTranslationUnitTargetInfo: takes(["pointer"], "pointer"),
  TargetInfo_getTriple: takes(["pointer"], CXString),
  TargetInfo_getPointerWidth: takes(["pointer"], "int"),
  TargetInfo_dispose: takes(["pointer"], "void"),

  getNumDiagnostics: takes(["pointer"], "unsigned"),
  getDiagnostic: takes(["pointer", "unsigned"], "pointer"),
  getDiagnosticSeverity: takes(["pointer"], "int"),
  getDiagnosticLocation: takes(["pointer"], CXSourceLocation),
  getDiagnosticSpelling: takes(["pointer"], CXString),
  disposeDiagnostic: takes(["pointer"], "void"),

  getCursorLocation: takes([CXCursor], CXSourceLocation),
  getCursorExtent: takes([CXCursor], CXSourceRange),
  getRangeStart: takes([CXSourceRange], CXSourceLocation),
  getRangeEnd: takes([CXSourceRange], CXSourceLocation),
  getExpansionLocation: takes([CXSourceLocation, "pointer", out, out, out], "void"),
  getIncludedFile: takes([CXCursor], "pointer"),
  getFileName: takes(["pointer"], CXString),

  visitChildren: takes([CXCursor, fn(takes([CXCursor, CXCursor, "pointer"], "int")), "pointer"], "unsigned"),
  Type_visitFields: takes([CXType, fn(takes([CXCursor, "pointer"], "int")), "pointer"], "unsigned"),
  getCursorSpelling: takes([CXCursor], CXString),
  getCursorType: takes([CXCursor], CXType),
  getCanonicalCursor: takes([CXCursor], CXCursor),
  getCursorLinkage: takes([CXCursor], "int"),
  getCursorTLSKind: takes([CXCursor], "int"),
  Cursor_isFunctionInlined: takes([CXCursor], "unsigned"),
  getCursorResultType: takes([CXCursor], CXType),
  getCursorReferenced: takes([CXCursor], CXCursor),
  getCursorDefinition: takes([CXCursor], CXCursor),
  isExpression: takes(["int"], "unsigned"),
  Cursor_isNull: takes([CXCursor], "int"),
  Cursor_getArgument: takes([CXCursor, "unsigned"], CXCursor),
  Cursor_getRawCommentText: takes([CXCursor], CXString),
  Cursor_getCommentRange: takes([CXCursor], CXSourceRange),
  Cursor_getOffsetOfField: takes([CXCursor], "long long"),
  getFieldDeclBitWidth: takes([CXCursor], "int"),
  getTypedefDeclUnderlyingType: takes([CXCursor], CXType),
  getEnumDeclIntegerType: takes([CXCursor], CXType),
  getEnumConstantDeclValue: takes([CXCursor], "long long"),
  getEnumConstantDeclUnsignedValue: takes([CXCursor], "unsigned long long"),

  getCursorPrintingPolicy: takes([CXCursor], "pointer"),
  PrintingPolicy_setProperty: takes(["pointer", "int", "unsigned"], "void"),
  PrintingPolicy_dispose: takes(["pointer"], "void"),
  getCursorPrettyPrinted: takes([CXCursor, "pointer"], CXString),

  getTypeSpelling: takes([CXType], CXString),
  getTypeDeclaration: takes([CXType], CXCursor),
  getCanonicalType: takes([CXType], CXType),
  getPointeeType: takes([CXType], CXType),
  getElementType: takes([CXType], CXType),
  getNumElements: takes([CXType], "long long"),
  getResultType: takes([CXType], CXType),
  getNumArgTypes: takes([CXType], "int"),
  getArgType: takes([CXType, "unsigned"], CXType),
  getFunctionTypeCallingConv: takes([CXType], "int"),
  isFunctionTypeVariadic: takes([CXType], "unsigned"),
  isConstQualifiedType: takes([CXType], "unsigned"),
  equalTypes: takes([CXType, CXType], "unsigned"),
  Type_getNullability: takes([CXType], "int"),
  Type_getModifiedType: takes([CXType], CXType),
  Type_getNamedType: takes([CXType], CXType),
  Type_getValueType: takes([CXType], CXType),
  Type_getSizeOf: takes([CXType], "long long"),
  Type_getAlignOf: takes([CXType], "long long"),

  Cursor_Evaluate: takes([CXCursor], "pointer"),
  EvalResult_getKind: takes(["pointer"], "int"),
  EvalResult_isUnsignedInt: takes(["pointer"], "unsigned"),
  EvalResult_getAsUnsigned: takes(["pointer"], "unsigned long long"),
  EvalResult_getAsLongLong: takes(["pointer"], "long long"),
  EvalResult_getAsDouble: takes(["pointer"], "double"),
  EvalResult_dispose: takes(["pointer"], "void"),
};

/** Its functions go by their names without `clang_`. */
export function openLibclang(library: string | readonly string[]) {
  const named = Object.entries(SIGNATURES).map(([key, signature]) => [key, { ...signature, name: `clang_${key}` }]);
  return dlopen(library, Object.fromEntries(named) as typeof SIGNATURES).symbols;
}

export type Libclang = ReturnType<typeof openLibclang>;

/** Copies a string and frees clang's. */
export function takeString(clang: Libclang, string: ClangString): string {
  const text = clang.getCString(string) ?? "";
  clang.disposeString(string);
  return text;
}
