// The data models of arm64.
import type { DataModel } from "../../abi/model.ts";
import { F128, U8, U32 } from "../../abi/scalars.ts";
import { unixModel, windowsModel } from "../models.ts";

const widestAlignment = 16;

/** Linux and the BSDs. */
export const STANDARD: DataModel = {
  ...unixModel("aapcs64", { char: U8, wchar_t: U32, "long double": F128 }),
  widestAlignment,
  alignsUnnamedBits: true,
};
export const APPLE: DataModel = { ...unixModel("darwin-arm64", {}), widestAlignment };
export const MICROSOFT: DataModel = { ...windowsModel("win-arm64"), widestAlignment };
