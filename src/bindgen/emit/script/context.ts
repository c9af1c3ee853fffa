// What the writers of a JavaScript module's two files are given.
import type { ModuleOptions } from "../contents.ts";
import type { Describer } from "./descriptions.ts";
import type { Exports } from "./exports.ts";
import type { Shapes } from "./shapes.ts";

export interface ScriptOptions extends ModuleOptions {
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
  readonly shapes: Shapes;
  readonly exports: Exports;
  readonly describer: Describer;
}
