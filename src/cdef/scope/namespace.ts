// The names that the text has declared so far.
//   shapes       their types as C declares them
//   value-types  the types that convert their values
import { opaqueType } from "../../abi/derived.ts";
import type { DataModel } from "../../abi/model.ts";
import { POINTER } from "../../abi/scalars.ts";
import type { ClassFinder, Type } from "../../abi/types.ts";
import { INT } from "../constants/integers.ts";
import type { Operand } from "../constants/reals.ts";
import { quoted, Refusal } from "../refusal.ts";
import type { Token } from "../tokens/lexer.ts";
import { standardConstant, standardTypes } from "../vocabulary/standard.ts";
import type { Target } from "../vocabulary/target.ts";
import { GENERIC_TEXT, POINTER_NAME, WINDOWS_CONSTANTS } from "../vocabulary/windows.ts";
import { type Declared, Shapes, type TagShape } from "./shapes.ts";
import { Values } from "./value-types.ts";

export interface Declaration {
  readonly name: Token;
  readonly declared: Declared;
  /** The symbol's name in the library, from `asm("label")`. */
  readonly label?: string;
}

const STRING_UNITS = new Map(Object.entries({ wchar_t: "wstring", WCHAR: "wstring", CHAR: "cstring" } as const));

/** Every name declared so far. There is one namespace, so a struct first seen in a prototype is the file's too. */
export class Namespace {
  readonly model: DataModel;
  readonly target: Target;
  readonly shapes: Shapes = new Shapes();
  readonly values: Values;
  readonly typedefs: Map<string, Declaration> = new Map();
  readonly symbols: Map<string, Declaration> = new Map();
  readonly constants: Map<string, Operand> = new Map();
  readonly tags: Map<string, TagShape> = new Map();
  /** Functions and variables that no library has, each with the reason. */
  readonly skipped: Map<string, Refusal> = new Map();
  /** Those of them that were given a value, and so may be looked for among the constants. */
  readonly skippedValues: Map<string, Refusal> = new Map();
  /** `UNICODE` is defined, which makes Windows' `TCHAR` wide. */
  isUnicode = false;
  /** How often `TCHAR` and its kin have been read as narrow. */
  narrowTextUses = 0;
  readonly #standard: ReadonlyMap<string, Type>;

  constructor(target: Target, live: ClassFinder | undefined) {
    this.target = target;
    this.model = target.model;
    this.#standard = standardTypes(target.model, target.platform);
    this.values = new Values(target.model, this.#standard, live);
  }

  /** The source's own names hide the standard ones. */
  findType(name: string): Declared | undefined {
    const own = this.typedefs.get(name);
    if (own || this.symbols.has(name) || this.constants.has(name)) return own?.declared;
    if (this.target.platform === "windows" && !this.#standard.has(name)) {
      const generic = GENERIC_TEXT.get(name);
      if (generic && !this.isUnicode) this.narrowTextUses++;
      if (generic) return this.findType(generic[+this.isUnicode]);
      if (POINTER_NAME.test(name)) return this.shapes.basic(POINTER);
    }
    // glibc's headers write __pid_t for pid_t.
    const type = this.#standard.get(name) ?? (/^__\w+_t$/.test(name) ? this.#standard.get(name.slice(2)) : undefined);
    return type && this.shapes.basic(type, STRING_UNITS.get(name));
  }

  findConstant(name: string): Operand | undefined {
    const constant = this.constants.get(name) ?? standardConstant(this.model, name);
    const value = this.target.platform === "windows" ? WINDOWS_CONSTANTS.get(name) : undefined;
    return constant ?? (value === undefined ? undefined : { value: BigInt(value), kind: INT });
  }

  /** Mentioning a tag declares it. */
  tag(keyword: string, name: Token): TagShape {
    const tag = this.tags.get(name.text) ?? this.shapes.tag(keyword, opaqueType(`${keyword} ${name.text}`));
    if (tag.keyword !== keyword) {
      throw new Refusal(name, `${quoted(name.text)} is already declared with "${tag.keyword}", not "${keyword}"`);
    }
    this.tags.set(name.text, tag);
    return tag;
  }

  addConstant(name: Token, operand: Operand): void {
    this.#checkUnused(name);
    this.constants.set(name.text, operand);
  }

  /** C lets a typedef or a symbol be declared again with the same type. */
  declare(table: "typedefs" | "symbols", declaration: Declaration): void {
    const { name } = declaration;
    let { declared } = declaration;
    const earlier = this[table].get(name.text);
    if (!earlier) this.#checkUnused(name);
    else if (earlier.declared.shape.identity !== declared.shape.identity) {
      const merged = table === "symbols" && this.shapes.withOptionalParameters(name, earlier.declared, declared);
      if (!merged) throw new Refusal(name, `${quoted(name.text)} is already declared with another type`);
      declared = merged;
    }
    const align = declared.align ?? earlier?.declared.align;
    this[table].set(name.text, { name, declared: { ...declared, align }, label: declaration.label ?? earlier?.label });
  }

  #checkUnused(name: Token): void {
    if (this.typedefs.has(name.text) || this.symbols.has(name.text) || this.constants.has(name.text)) {
      throw new Refusal(name, `${quoted(name.text)} is already declared`);
    }
  }
}
