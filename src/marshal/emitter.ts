// Builds the text of one generated function. With it, the rest of this folder moves values to and from memory:
//   codecs/                      one file for each kind of type, with text for the strings and parts for the fields
//   scope                        how long what a stored value points to stays alive
//   slots, va-list               where a call's values lie in its frame, and in a `va_list`
//   live-object, live-copies     what a live object is, and how one is copied as a value
//   following, snapshot          from a pointer to what it leads into, and a union's saved bytes
//   sentinels                    function pointers that are only marks
//   plain-access, refs           whole values in memory
//   callback-fit                 whether a callback can stand for a function type
import { fieldSite } from "../abi/errors.ts";
import type { Arena, Segment } from "../memory/arena.ts";

/** JavaScript source for an expression. Users' text enters one only through `quote`. */
export type Code = string;

export function quote(text: string): Code {
  return JSON.stringify(text);
}

/** The words that name a value in an error message, as code, so that loop indices can be part of them. */
export class Site {
  readonly #prefix: Code | undefined;
  readonly #text: string;

  constructor(text: string, prefix?: Code) {
    this.#text = text;
    this.#prefix = prefix;
  }

  get code(): Code {
    if (this.#prefix === undefined) return quote(this.#text);
    return this.#text ? `${this.#prefix} + ${quote(this.#text)}` : this.#prefix;
  }

  /** The words, if they are known already. */
  get text(): string | undefined {
    return this.#prefix === undefined ? this.#text : undefined;
  }

  field(name: string): Site {
    return this.append(fieldSite("", name));
  }

  element(index: number | Code): Site {
    return typeof index === "number" ? this.append(`[${index}]`) : new Site("]", `${this.append("[").code} + ${index}`);
  }

  append(text: string): Site {
    return new Site(this.#text + text, this.#prefix);
  }
}

type Accessor = `${"Int" | "Uint"}${8 | 16 | 32}` | `Float${32 | 64}` | `Big${"Int" | "Uint"}64`;

/**
 * The arena's typed arrays, and the variable that holds the level's index into each. An element access is
 * half the bytecode of a DataView call, which decides whether V8 inlines a call and drops its argument objects.
 */
const LEVEL_ARRAYS: Partial<Record<Accessor, { array: LevelVariable; index: LevelVariable; size: number }>> = {
  Int32: { array: "i32", index: "at4", size: 4 },
  Float32: { array: "f32", index: "at4", size: 4 },
  Float64: { array: "f64", index: "at8", size: 8 },
};

const LEVEL_VARIABLES = {
  level: (arena: Code) => `${arena}.view`,
  i32: (arena: Code) => `${arena}.i32`,
  f32: (arena: Code) => `${arena}.f32`,
  f64: (arena: Code) => `${arena}.f64`,
  at4: () => "at >> 2",
  at8: () => "at >> 3",
};

type LevelVariable = keyof typeof LEVEL_VARIABLES;

/** Stands for the arena's view. It tells the emitter that a variable is needed, and gives its name. */
type NeedVariable = (name: LevelVariable) => Code;

function sum(base: Code, offset: number): Code {
  return offset === 0 ? base : `${base} + ${offset}`;
}

/** A position in a DataView, as code. */
export class Place {
  readonly #view: Code | NeedVariable;
  readonly #base: Code | undefined;
  readonly #offset: number;
  /** From this offset on, the bytes lie `gap` further, in another register. */
  readonly #split: { readonly from: number; readonly gap: number } | undefined;

  constructor(view: Code | NeedVariable, base: Code | undefined, offset = 0, split?: { from: number; gap: number }) {
    this.#view = view;
    this.#base = base;
    this.#offset = offset;
    this.#split = split;
  }

  get view(): Code {
    return typeof this.#view === "string" ? this.#view : this.#view("level");
  }

  get #position(): number {
    return this.#offset + (this.#split && this.#offset >= this.#split.from ? this.#split.gap : 0);
  }

  get at(): Code {
    return this.#base === undefined ? `${this.#position}` : sum(this.#base, this.#position);
  }

  /** The view and the position, as the two arguments that helpers take. */
  get both(): Code {
    return `${this.view}, ${this.at}`;
  }

  /** How many bytes lie together from here on, and how much further the rest lie. */
  get splitting(): { split: number; gap: number } {
    const split = (this.#split?.from ?? 0) - this.#offset;
    return this.#split && split > 0 ? { split, gap: this.#split.gap } : { split: Number.POSITIVE_INFINITY, gap: 0 };
  }

  plus(offset: number | Code): Place {
    if (typeof offset === "number") return new Place(this.#view, this.#base, this.#offset + offset, this.#split);
    return new Place(this.#view, `${this.at} + ${offset}`);
  }

  /** For a value whose second eightbyte does not follow its first, but lies `gap` bytes further. */
  withGap(gap: number): Place {
    return new Place(this.#view, this.#base, this.#offset, { from: this.#offset + 8, gap });
  }

  get(accessor: Accessor): Code {
    return (
      this.#element(accessor) ?? `${this.view}.get${accessor}(${this.at}${accessor.endsWith("8") ? "" : ", true"})`
    );
  }

  set(accessor: Accessor, value: Code): Code {
    const element = this.#element(accessor === "Uint32" ? "Int32" : accessor);
    if (element) return `${element} = ${value};`;
    return `${this.view}.set${accessor}(${this.at}, ${value}${accessor.endsWith("8") ? "" : ", true"});`;
  }

  #element(accessor: Accessor): Code | undefined {
    const [need, access] = [this.#view, LEVEL_ARRAYS[accessor]];
    if (typeof need === "string" || !access || this.#position % access.size !== 0) return undefined;
    const index = this.#position / access.size;
    if (this.#base === undefined) return `${need(access.array)}[${index}]`;
    return this.#base === "at" ? `${need(access.array)}[${sum(need(access.index), index)}]` : undefined;
  }
}

/** Memory in which a frame is built: most often the arena's open level. */
export interface Level {
  readonly place: Place;
  readonly address: Code;
}

let compiled = 0;

/** How a call's code is known in a stack trace, where the crash report looks for it. */
export const CALL_URL = "eightbyte:";

/** Builds one function, line by line. */
export class Emitter {
  /** The `Scope` that stores give strings, copies and borrowed objects to. */
  scope: Code = "scope";
  readonly #lines: Code[] = [];
  readonly #constants = new Map<unknown, Code>();
  readonly #parameters: readonly Code[];
  readonly #functions: Code[] = [];
  readonly #trailer: string;
  #arena: Code = "";
  #temporaries = 0;
  /** What the function that is being written needs of the open level. */
  #needed = new Set<LevelVariable>();
  readonly #need: NeedVariable = (name) => {
    this.#needed.add(name);
    return name;
  };

  /** `site` names the C function that the code calls. */
  constructor(parameters: readonly Code[], site?: string) {
    this.#parameters = parameters;
    const label = site === undefined ? "" : encodeURIComponent(site.toWellFormed()).replaceAll("'", "%27");
    this.#trailer = site === undefined ? "" : `\n//# sourceURL=${CALL_URL}${label}`;
  }

  /** Whether the scope is known only when the function runs. */
  get takesScope(): boolean {
    return this.#parameters.includes(this.scope);
  }

  /** A name for any value. Engines fold these into the optimised code. */
  constant(value: unknown): Code {
    const name = this.#constants.get(value) ?? `k${this.#constants.size}`;
    this.#constants.set(value, name);
    return name;
  }

  call(helper: (...values: never[]) => unknown, ...values: (Code | number)[]): Code {
    return `${this.constant(helper)}(${values.join(", ")})`;
  }

  /** Calls what handles a value that failed its quick check. The shorter this code is, the more V8 inlines. */
  callSlow(helper: (value: unknown, site: string) => unknown, value: Code, { text, code }: Site): Code {
    return text === undefined ? this.call(helper, value, code) : this.call((value) => helper(value, text), value);
  }

  line(code: Code): void {
    this.#lines.push(code);
  }

  name(): Code {
    return `t${this.#temporaries++}`;
  }

  /** Evaluates `code` once, here. */
  temporary(code: Code): Code {
    const name = this.name();
    this.line(`let ${name} = ${code};`);
    return name;
  }

  /** The start of memory that is known now, so that each access has a constant index. */
  fixed(memory: Segment): Level {
    const arrays: Partial<Record<LevelVariable, object>> = { ...memory, level: memory.view };
    return { place: new Place((name) => this.constant(arrays[name]), undefined), address: `${memory.base}` };
  }

  /** Emits `body` inside a new level of the arena. */
  inLevel(arena: Arena, shape: { size: number; align: number; holds: boolean }, body: (level: Level) => void): void {
    const A = this.constant(arena);
    this.#arena = A;
    const { align, holds } = shape;
    const size = ((shape.size + 15) & -16) + align - 16;
    const top = align > 16 ? "top" : "at";
    this.line(`const ${top} = ${size > 0 ? `${A}.enter(${size})` : `${A}.top`};`);
    if (align > 16) this.line(`const at = (top + ${align - 1}) & ${-align};`);
    if (holds) this.line(`const held = ${A}.heldCount;`);
    this.line(
      `try { ${this.#withLevelVariables(() => body({ place: new Place(this.#need, "at"), address: `(${A}.base + at)` }))}`,
    );
    this.line(`} finally { ${size > 0 ? `${A}.leave(${top})` : `${A}.top = at`};`);
    if (holds) this.line(`if (${A}.heldCount !== held) ${A}.release(held);`);
    this.line("}");
  }

  /** Emits `body`, which uses only `value` and the open level, as a function of its own: V8 inlines only small ones. */
  outline(value: Code, body: () => void): void {
    const call = `${this.name()}(at, ${value}${this.takesScope ? `, ${this.scope}` : ""})`;
    this.#functions.push(`var ${call.replace("(", " = (")} => {\n${this.#withLevelVariables(body)}\n};`);
    this.line(`${call};`);
  }

  #withLevelVariables(body: () => void): Code {
    const [start, outer] = [this.#lines.length, this.#needed];
    this.#needed = new Set();
    body();
    const variables = [...this.#needed].map((name) => `const ${name} = ${LEVEL_VARIABLES[name](this.#arena)};`);
    this.#needed = outer;
    return `${variables.join(" ")}\n${this.#lines.splice(start).join("\n")}`;
  }

  compile<F>(): F {
    // V8 checks a `const` for use before its definition at each use, and that counts against inlining.
    const constants = [...this.#constants.values()].map((name, index) => `var ${name} = constants[${index}];`);
    // The number keeps engines from sharing type feedback between functions with the same text.
    const source = `"use strict"; // ${compiled++}
${[...constants, ...this.#functions].join("\n")}
return (function generated(${this.#parameters}) {
${this.#lines.join("\n")}
});${this.#trailer}`;
    return new Function("constants", source)([...this.#constants.keys()]) as F;
  }
}
