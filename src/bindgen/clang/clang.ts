// libclang, as the rest of bindgen sees it: find a toolchain, parse a unit, and ask about its cursors and types.
//   libclang, toolchain      its functions, and where it is installed
//   system-headers           where each target's C library has its headers
//   unit, comments, scalars  a parsed file, its comments, and our names for its built-in types
export { COMMENT_FLAGS, declarationComment, macroComment } from "./comments.ts";
export {
  ARRAY_KINDS,
  type ClangType,
  type Cursor,
  CursorKind,
  FUNCTION_KINDS,
  type Libclang,
  TypeKind,
} from "./libclang.ts";
export { builtInName, isNumber, isStandardName, isUnsigned } from "./scalars.ts";
export { strayHeader, systemFlags } from "./system-headers.ts";
export { findToolchain, type Toolchain } from "./toolchain.ts";
export { MAIN_FILE, type Parse, PROBE_FLAGS, realPath, Unit } from "./unit.ts";
