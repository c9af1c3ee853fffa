import { opaqueType } from "../abi/derived.ts";
import type { DataModel } from "../abi/model.ts";
import type { Type } from "../abi/types.ts";
import type { Cursor } from "./cursor.ts";
import { type Declared, Shapes, type TagShape } from "./declared.ts";
import type { Macro } from "./directives.ts";
import type { Constant } from "./integers.ts";
import type { Token } from "./lexer.ts";
import { quoted, Refusal } from "./refusal.ts";
import { type Platform, standardConstant, standardTypes } from "./standard.ts";
import { Values } from "./values.ts";

export interface Parser {
  readonly tokens: Cursor;
  readonly scope: Scope;
}

export interface Declaration {
  readonly name: Token;
  readonly declared: Declared;
  /** The symbol's name in the library, from `asm("label")`. */
  readonly label?: string;
}

/** Every name declared so far. There is one scope, so a struct first seen in a prototype is the file's too. */
export class Scope {
  readonly model: DataModel;
  readonly macros: ReadonlyMap<string, Macro>;
  readonly shapes: Shapes = new Shapes();
  readonly values: Values;
  readonly typedefs: Map<string, Declaration> = new Map();
  readonly symbols: Map<string, Declaration> = new Map();
  readonly constants: Map<string, Constant> = new Map();
  readonly tags: Map<string, TagShape> = new Map();
  readonly #standard: ReadonlyMap<string, Type>;

  constructor(model: DataModel, platform: Platform, macros: ReadonlyMap<string, Macro>, live: boolean) {
    this.model = model;
    this.macros = macros;
    this.values = new Values(model, live);
    this.#standard = standardTypes(model, platform);
  }

  /** The source's own names hide the standard ones. */
  findType(name: string): Declared | undefined {
    const own = this.typedefs.get(name);
    if (own || this.symbols.has(name) || this.constants.has(name)) return own?.declared;
    // glibc's headers write __pid_t for pid_t.
    const type = this.#standard.get(name) ?? (/^__\w+_t$/.test(name) ? this.#standard.get(name.slice(2)) : undefined);
    return type && this.shapes.basic(type, name === "wchar_t" ? "wstring" : undefined);
  }

  findConstant(name: string): Constant | undefined {
    return this.constants.get(name) ?? standardConstant(this.model, name);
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

  addConstant(name: Token, { value, kind }: Constant): void {
    this.#checkUnused(name);
    this.constants.set(name.text, { value, kind });
  }

  /** C lets a typedef or a symbol be declared again with the same type. */
  declare(table: "typedefs" | "symbols", declaration: Declaration): void {
    const { name, declared } = declaration;
    const earlier = this[table].get(name.text);
    if (!earlier) this.#checkUnused(name);
    else if (earlier.declared.shape.identity !== declared.shape.identity) {
      throw new Refusal(name, `${quoted(name.text)} is already declared with another type`);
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
