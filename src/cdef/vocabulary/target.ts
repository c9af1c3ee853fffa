// The machine that the C is read for. The rest of this folder is what C takes for granted there:
//   words, attribute-names, predefined  the compiler's keywords, attributes and macros
//   standard, headers                   the standard headers' types and constants, and their macros
//   windows                             the names in Microsoft's documentation
import type { DataModel } from "../../abi/model.ts";
import type { IntegerType } from "../../abi/types.ts";
import type { Dialect } from "../../cpu/cpu.ts";

/** Whose C library to follow. `posix` knows only what glibc, musl, macOS and the BSDs agree on. */
export type Platform = "glibc" | "musl" | "darwin" | "freebsd" | "posix" | "windows";

export interface Target {
  readonly model: DataModel;
  readonly platform: Platform;
  /** Undefined on a CPU whose macros are unknown. */
  readonly dialect: Dialect | undefined;
}

export function integerNamed({ names }: DataModel, name: string): IntegerType {
  return names.get(name) as IntegerType;
}
