// What the writers of a JavaScript module's two files are given.
import type { LibrarySymbol } from "../../model/model.ts";
import type { ModuleOptions } from "../contents.ts";
import type { Names } from "../names.ts";
import type { Describer } from "./descriptions.ts";
import type { Entry, Merged } from "./merged.ts";
import type { Shapes } from "./shapes.ts";

/** Those that are the same for every target. */
export interface ScriptOptions {
  /** The words after `eightbyte bindgen`. */
  readonly command: readonly string[];
  /** The declaration file's name, without its folder. */
  readonly declarationFile: string;
  /** Whether --number names one of these typedefs. */
  isNumber(typedefs: readonly string[]): boolean;
  /** Whether --nullable gives one of these names of a function, a global or a field. */
  isNullable(names: readonly string[]): boolean;
}

export interface Script {
  readonly options: ScriptOptions;
  readonly targets: readonly ModuleOptions[];
  readonly shapes: Shapes;
  readonly names: Names;
  readonly merged: Merged;
  readonly describer: Describer;
}

/** A symbol that is optional on one target is so on all, since it has one type. */
export function isOptional({ targets }: Script, { versions, places }: Entry<LibrarySymbol>): boolean {
  return versions.filter((symbol, at) => targets[places[at]].isOptional(symbol)).length > 0;
}
