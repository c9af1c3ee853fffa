import { type DataModel, LLP64, LP64 } from "../abi/model.ts";
import { backend } from "../backends/select.ts";

export const isWindows: boolean = backend.os === "windows";
export const hostModel: DataModel = isWindows ? LLP64 : LP64;
