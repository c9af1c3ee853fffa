// What a header declares, as plain data that outlives clang's.
import type { TypeName } from "../../abi/model.ts";

export interface Named {
  readonly name: string;
  /** The header's comment, without its markers. */
  readonly comment: string;
}

export type Value = number | bigint | string | boolean | null | readonly Value[] | { readonly [field: string]: Value };

export interface Constant extends Named {
  readonly value: Value;
}

export interface Field extends Named {
  readonly type: CType;
  readonly bitOffset: number;
  readonly width: number | undefined;
}

/** A struct or union, with clang's layout. */
export interface Aggregate extends Named {
  readonly kind: "struct" | "union";
  /** The name is a tag, which C keeps apart from other names. */
  readonly isTag: boolean;
  readonly fields: Field[];
  readonly size: number;
  readonly align: number;
}

/** An incomplete type. */
interface Opaque extends Named {
  readonly kind: "opaque";
  readonly isTag: boolean;
}

/** A typedef, or an enum with its constants. */
export interface Alias extends Named {
  readonly kind: "typedef" | "enum";
  readonly isTag: boolean;
  readonly target: CType;
  readonly constants: readonly Constant[];
}

/** The types that get a name in the module. */
export type Declared = Aggregate | Opaque | Alias;

/** Stands for a pointer to the function too. */
export interface FunctionType {
  readonly kind: "function";
  readonly parameters: readonly CType[];
  readonly result: CType;
  readonly variadic: boolean;
  /** Only if it is not the host's. */
  readonly abi: string | undefined;
}

export type CType =
  | Declared
  | FunctionType
  | { readonly kind: "scalar"; readonly name: TypeName }
  | { readonly kind: "pointer"; readonly target: CType; readonly isConst: boolean }
  | { readonly kind: "array"; readonly element: CType; readonly length: number | undefined }
  | { readonly kind: "vector"; readonly element: CType; readonly length: number }
  | { readonly kind: "complex"; readonly element: CType }
  | { readonly kind: "chars"; readonly length: number }
  | { readonly kind: "unsupported"; readonly reason: string };

/** A function or a global. */
export interface LibrarySymbol extends Named {
  /** The name in the library, which an asm label changes. */
  readonly linkName: string;
  readonly declaration: string;
  readonly isFunction: boolean;
  /** It is in the library of wrappers. */
  readonly isWrapper?: boolean;
  readonly type: CType;
  /** The symbol that frees its string result. */
  readonly free?: string;
}

export interface Header {
  readonly constants: Constant[];
  /** Those chosen. The types that they and the symbols use are reached through them. */
  readonly types: CType[];
  readonly symbols: LibrarySymbol[];
  /**
   * Struct constants, macros that name a function, and the wrappers' functions.
   * They get their names last, so that they never rename one of the other exports.
   */
  readonly extras: {
    readonly constants: Constant[];
    readonly aliases: LibrarySymbol[];
    readonly wrapped: LibrarySymbol[];
  };
  readonly skipped: Skipped[];
}

/** A compiled library of wrappers. */
export interface Wrappers {
  readonly source: string;
  readonly bytes: Uint8Array;
  /** It names the library that it needs. Else that must be global. */
  readonly isLinked: boolean;
}

export interface Skipped {
  readonly name: string;
  readonly reason: string;
  /** The module does not have C's layout for this type, which deserves a warning. */
  readonly isLayout?: boolean;
}

export function isAlias(type: CType): type is Alias {
  return type.kind === "typedef" || type.kind === "enum";
}

export function isAggregate(type: CType): type is Aggregate {
  return type.kind === "struct" || type.kind === "union";
}

export function withoutAliases(type: CType): CType {
  return isAlias(type) ? withoutAliases(type.target) : type;
}
