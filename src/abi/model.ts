// A platform's data model: the names of types, and which type each one stands for.
import { suggest, wrongType } from "./errors.ts";
import { recordType } from "./layout.ts";
import { MAX_NESTING } from "./limits.ts";
import * as scalars from "./scalars.ts";
import { defineType, type RecordType, type Type, TypeBase } from "./types.ts";

/** Spellings by the JavaScript value they stand for. The public type inference reads these tables too. */
const NUMBER_NAMES = {
  I8: ["i8", "int8", "int8_t", "char", "signed char"],
  U8: ["u8", "uint8", "uint8_t", "unsigned char"],
  I16: ["i16", "int16", "int16_t", "short"],
  U16: ["u16", "uint16", "uint16_t", "unsigned short"],
  CHAR16: ["char16_t"],
  I32: ["i32", "int32", "int32_t", "int", "c_int"],
  U32: ["u32", "uint32", "uint32_t", "unsigned int", "unsigned", "c_uint"],
  CHAR32: ["char32_t"],
  F16: ["f16", "_Float16"],
  F32: ["f32", "float32", "float"],
  F64: ["f64", "float64", "double"],
  F80: ["f80"],
  F128: ["f128", "__float128"],
} as const;

const BIGINT_NAMES = {
  I64: ["i64", "int64", "int64_t", "long long", "ssize_t", "isize", "intptr_t", "ptrdiff_t", "i64_fast"],
  U64: ["u64", "uint64", "uint64_t", "unsigned long long", "size_t", "usize", "uintptr_t", "u64_fast"],
  I128: ["i128", "__int128"],
  U128: ["u128", "unsigned __int128"],
} as const;

const OTHER_NAMES = {
  POINTER: ["pointer", "ptr", "buffer", "arraybuffer", "function", "callback", "fn", "void*", "char*"],
  BOOL: ["bool", "_Bool"],
  VOID: ["void"],
  CSTRING: ["cstring", "string", "str"],
  STRING16: ["string16"],
  STRING32: ["string32"],
  VA_LIST: ["va_list"],
} as const;

/** The values of Bun's `FFIType` enum. */
const BUN_CODES = {
  0: "i8",
  1: "i8",
  2: "u8",
  3: "i16",
  4: "u16",
  5: "i32",
  6: "u32",
  7: "i64",
  8: "u64",
  9: "f64",
  10: "f32",
  11: "bool",
  12: "pointer",
  13: "void",
  14: "cstring",
  15: "i64",
  16: "u64",
  17: "pointer",
  20: "pointer",
} as const;

export type BunCodes = typeof BUN_CODES;
export type NumberName = (typeof NUMBER_NAMES)[keyof typeof NUMBER_NAMES][number] | "long double" | "wchar_t";
export type BigIntName = (typeof BIGINT_NAMES)[keyof typeof BIGINT_NAMES][number] | "long" | "unsigned long";
export type PointerName = (typeof OTHER_NAMES.POINTER)[number];
export type BoolName = (typeof OTHER_NAMES.BOOL)[number];
export type StringName = (typeof OTHER_NAMES.CSTRING)[number] | "wstring" | "string16" | "string32";
export type NumberNames = typeof NUMBER_NAMES;
export type TypeName = NumberName | BigIntName | PointerName | BoolName | StringName | "void" | "va_list";

/** What a platform's C compiler takes for granted. */
export interface DataModel {
  readonly names: ReadonlyMap<string, Type>;
  /** The default convention, and all that a signature may name. */
  readonly abi: string;
  readonly abis: readonly string[];
  readonly bitLayout: "gcc" | "ms";
  readonly alignsUnnamedBits?: boolean;
  /** The most that a vector is aligned to. */
  readonly widestAlignment: number;
}

const COMMON_NAMES = new Map<string, Type>();
for (const [scalar, names] of Object.entries({ ...NUMBER_NAMES, ...BIGINT_NAMES, ...OTHER_NAMES })) {
  // biome-ignore lint/performance/noDynamicNamespaceImportAccess: every scalar is needed here anyway
  const type = scalars[scalar as keyof typeof scalars] as Type;
  for (const name of names) COMMON_NAMES.set(name, type);
}

/** The names that mean the same everywhere, and a platform's own. */
export function namesWith(platformNames: Record<string, Type>): Map<string, Type> {
  const names = new Map(COMMON_NAMES);
  for (const [name, type] of Object.entries(platformNames)) names.set(name, type);
  return names;
}

/** The type that `spec` names or is, if any. For hot paths, which build a `site` only on failure. */
export function findType(model: DataModel, spec: unknown): Type | undefined {
  if (typeof spec === "string") return model.names.get(spec);
  if (spec instanceof TypeBase) return spec as Type;
  return typeof spec === "number" ? model.names.get(BUN_CODES[spec as keyof BunCodes]) : undefined;
}

function hintFor(model: DataModel, name: string): string {
  if (name === "...") return " Write variadic: true.";
  if (name.includes("*")) return ' Write "pointer", "cstring" or pointer(type).';
  return suggest(name, model.names.keys()) || " C declarations, as cdef() takes them, know more names.";
}

export function resolveType(model: DataModel, site: string, spec: unknown, depth = 0): Type {
  const type = findType(model, spec);
  if (type) return type;
  if (typeof spec === "string") {
    throw new TypeError(`${site} has the unknown type name ${JSON.stringify(spec)}.${hintFor(model, spec)}`);
  }
  const fields = typeof spec === "object" && spec !== null && "struct" in spec ? spec.struct : undefined;
  if (!Array.isArray(fields)) throw wrongType(site, "a type or a type name", spec);
  if (depth === MAX_NESTING) throw new RangeError(`${site}: types nest at most ${MAX_NESTING} deep`);
  return rawStruct(
    model,
    fields.map((field, index) => resolveType(model, `${site}, field ${index + 1},`, field, depth + 1)),
  );
}

/** Deno's `{ struct: [...] }`. Its weight gives it code of its own, which handles it in one piece. */
function rawStruct({ bitLayout }: DataModel, types: readonly Type[]): Type {
  const members = types.map((type, index) => ({ name: `f${index}`, type }));
  const name = `{ struct: [${types.map((type) => type.name).join(", ")}] }`;
  const key = `raw(${types.map((type) => type.key).join(",")})`;
  return defineType<RecordType>({
    ...recordType("struct", members, { bitLayout }),
    name,
    key,
    weight: 1000,
    isRaw: true,
  });
}
