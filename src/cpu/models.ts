// The two families of data models, which each CPU adjusts.
import { type DataModel, namesWith } from "../abi/model.ts";
import { F64, I32, I64, integerType, stringType, U16, U64 } from "../abi/scalars.ts";
import type { Type } from "../abi/types.ts";
import { ABIS, type Abi } from "./abis.ts";

const UNIX_NAMES = {
  long: I64,
  "unsigned long": U64,
  "long double": F64,
  wchar_t: I32,
  wstring: stringType("wstring", 4),
};

const WINDOWS_NAMES = {
  long: integerType("long", 4, true, true),
  "unsigned long": integerType("unsigned long", 4, false, true),
  "long double": F64,
  wchar_t: U16,
  wstring: stringType("wstring", 2),
};

export function unixModel(abi: Abi, names: Record<string, Type>): DataModel {
  return { abi, abis: ABIS, widestAlignment: 64, bitLayout: "gcc", names: namesWith({ ...UNIX_NAMES, ...names }) };
}

export function windowsModel(abi: Abi): DataModel {
  return { abi, abis: ABIS, widestAlignment: 64, bitLayout: "ms", names: namesWith(WINDOWS_NAMES) };
}
