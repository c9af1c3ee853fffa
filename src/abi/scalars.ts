// The scalar types that are the same on every platform.
import {
  defineType,
  type FloatType,
  type IntegerType,
  type PlainType,
  type PointerType,
  type StringType,
} from "./types.ts";

export function integerType(name: string, size: number, signed: boolean, big: boolean = size > 4): IntegerType {
  const isCharacter = size === 1;
  return defineType({ kind: "integer", name, key: `${name}/${size}`, size, align: size, signed, big, isCharacter });
}

function characterType(integer: IntegerType): IntegerType {
  return defineType({ ...integer, key: `char/${integer.size}`, isCharacter: true });
}

function floatType(bits: FloatType["bits"]): FloatType {
  const size = bits === 80 ? 16 : bits / 8;
  return defineType({ kind: "float", name: `f${bits}`, size, align: size, bits });
}

export const POINTER_SHAPE = { size: 8, align: 8, hasPointers: true } as const;

export function stringType(name: string, unitSize: StringType["unitSize"]): StringType {
  return defineType({ kind: "string", name, unitSize, ...POINTER_SHAPE });
}

export const VOID: PlainType = defineType({ kind: "void", name: "void" });
export const BOOL: PlainType = defineType({ kind: "bool", name: "bool", size: 1 });
export const VA_LIST: PlainType = defineType({ kind: "va_list", name: "va_list", ...POINTER_SHAPE });
export const CSTRING: StringType = stringType("cstring", 1);
export const STRING16: StringType = stringType("string16", 2);
export const STRING32: StringType = stringType("string32", 4);
export const POINTER: PointerType = defineType({
  kind: "pointer",
  name: "pointer",
  target: () => VOID,
  copies: false,
  ...POINTER_SHAPE,
});

export const I8: IntegerType = integerType("i8", 1, true);
export const U8: IntegerType = integerType("u8", 1, false);
export const I16: IntegerType = integerType("i16", 2, true);
export const U16: IntegerType = integerType("u16", 2, false);
export const I32: IntegerType = integerType("i32", 4, true);
export const U32: IntegerType = integerType("u32", 4, false);
export const I64: IntegerType = integerType("i64", 8, true);
export const U64: IntegerType = integerType("u64", 8, false);
export const I128: IntegerType = integerType("i128", 16, true);
export const U128: IntegerType = integerType("u128", 16, false);

export const CHAR16: IntegerType = characterType(U16);
export const CHAR32: IntegerType = characterType(U32);

export const F16: FloatType = floatType(16);
export const F32: FloatType = floatType(32);
export const F64: FloatType = floatType(64);
export const F80: FloatType = floatType(80);
export const F128: FloatType = floatType(128);
