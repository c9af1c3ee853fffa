// The data models of x86-64.
import type { DataModel } from "../../abi/model.ts";
import { F80 } from "../../abi/scalars.ts";
import { unixModel, windowsModel } from "../models.ts";

export const LP64: DataModel = unixModel("sysv", { "long double": F80 });
export const LLP64: DataModel = windowsModel("win64");
