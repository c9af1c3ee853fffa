// What a header declares, as plain data that outlives clang's.
//   fit, problems  the options that give clang's layout, and what eightbyte would refuse
//   target         the systems and CPUs that a module can be for
import type { DataModel, TypeName } from "../../abi/model.ts";

export interface Named {
  readonly name: string;
  /** The header's comment, without its markers. */
  readonly comment: string;
}

export type Value = number | bigint | string | boolean | null | readonly Value[] | { readonly [field: string]: Value };

export interface Constant extends Named {
  readonly value: Value;
  /** The typedefs of its expression's type, outermost first. */
  readonly typedefs?: readonly string[];
}

export interface Field extends Named {
  readonly type: CType;
  readonly bitOffset: number;
  readonly width: number | undefined;
  /** The header says `_Nullable`. */
  readonly isNullable?: boolean;
}

interface NamedType extends Named {
  /** The name is a tag, which C keeps apart from other names. */
  readonly isTag: boolean;
  /** Its tag, if it has one, whatever its name is. */
  readonly tag?: string;
}

/** A struct or union, with clang's layout. */
export interface Aggregate extends NamedType {
  readonly kind: "struct" | "union";
  readonly model: DataModel;
  readonly fields: Field[];
  readonly size: number;
  readonly align: number;
}

/** An incomplete type. */
interface Opaque extends NamedType {
  readonly kind: "opaque";
}

/** A typedef, or an enum with its constants. */
export interface Alias extends NamedType {
  readonly kind: "typedef" | "enum";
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
  /** Only if it is not the model's. */
  readonly abi: string | undefined;
  readonly model: DataModel;
  /** "" for one that the header does not name. */
  readonly parameterNames?: readonly string[];
  /** Where the header says `_Nullable`. */
  readonly nullableParameters?: readonly boolean[];
  readonly isResultNullable?: boolean;
}

export interface Scalar {
  readonly kind: "scalar";
  readonly name: TypeName;
  /** The typedefs that stood for it and get no name in the module, outermost first. */
  readonly typedefs?: readonly string[];
  /** It arrives as a number because it does so on another target. */
  readonly isNumber?: boolean;
  /** It is a `const void *`. */
  readonly isConst?: boolean;
}

export interface Pointer {
  readonly kind: "pointer";
  readonly target: CType;
  readonly isConst: boolean;
  /** A parameter that was declared as an array. */
  readonly isArray?: boolean;
}

export type CType =
  | Declared
  | FunctionType
  | Scalar
  | Pointer
  | { readonly kind: "array"; readonly element: CType; readonly length: number | undefined }
  | { readonly kind: "vector"; readonly element: CType; readonly length: number }
  | { readonly kind: "complex"; readonly element: CType }
  | { readonly kind: "chars"; readonly length: number }
  /** Only in a declaration for several targets, which give it different types. */
  | { readonly kind: "either"; readonly choices: readonly CType[] }
  | { readonly kind: "unsupported"; readonly reason: string };

/** A macro's wrapper, built for other types of the parameters that nothing types. */
export interface Variant {
  /** One letter of `KIND_TYPES` for each such parameter. */
  readonly kinds: string;
  readonly linkName: string;
  readonly type: FunctionType;
}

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
  /** The function or global that this macro names. */
  readonly aliasOf?: string;
  /** Of a global. */
  readonly isConst?: boolean;
  readonly isNullable?: boolean;
  /** A wrapper of no parameters, whose result is the symbol's value. */
  readonly isGetter?: boolean;
  /** The slots that a wrapper uses. */
  readonly needs?: readonly string[];
  /** The parameters whose values choose among a wrapper's variants. */
  readonly byValue?: { readonly positions: readonly number[]; readonly variants: readonly Variant[] };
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
    /** Macros that name a type. */
    readonly types: Alias[];
  };
  readonly skipped: Skipped[];
}

/** A compiled library of wrappers. */
export interface Wrappers {
  readonly source: string;
  readonly bytes: Uint8Array;
  /** It names the library that it needs. Else that must be global. */
  readonly isLinked: boolean;
  /** If it imports nothing: the functions and variables whose addresses belong in its `SLOT_TABLE`. */
  readonly slots?: readonly string[];
}

/** An array of pointers that a library of wrappers exports. */
export const SLOT_TABLE = "eightbyte_slots";

export interface Skipped {
  readonly name: string;
  readonly reason: string;
  /** The module does not have C's layout for this type, which deserves a warning. */
  readonly isLayout?: boolean;
  /** It is most likely a mistake in the header, of which the user should hear. */
  readonly isWarning?: boolean;
}

export function isAlias(type: CType): type is Alias {
  return type.kind === "typedef" || type.kind === "enum";
}

export function isAggregate(type: CType): type is Aggregate {
  return type.kind === "struct" || type.kind === "union";
}

/** The fields that have names. An anonymous member gets none, so its own fields stand for it. */
export function fieldsOf({ fields }: Aggregate): Field[] {
  return fields.flatMap((field) => (field.name !== "" ? field : isAggregate(field.type) ? fieldsOf(field.type) : []));
}

/** The names by which options such as --optional reach a symbol. */
export function namesOf({ name, aliasOf }: LibrarySymbol): string[] {
  return aliasOf ? [name, aliasOf] : [name];
}

/** Every typedef between a type and its scalar, outermost first. */
export function typedefsOf(type: CType): string[] {
  if (isAlias(type)) return [type.name, ...typedefsOf(type.target)];
  return type.kind === "scalar" ? [...(type.typedefs ?? [])] : [];
}

export function withoutAliases(type: CType): CType {
  return isAlias(type) ? withoutAliases(type.target) : type;
}
