import type { Arena } from "../memory/arena.ts";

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

  field(name: string): Site {
    return this.#append(/^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : `[${quote(name)}]`);
  }

  element(index: number | Code): Site {
    return typeof index === "number"
      ? this.#append(`[${index}]`)
      : new Site("]", `${this.#append("[").code} + ${index}`);
  }

  #append(text: string): Site {
    return new Site(this.#text + text, this.#prefix);
  }
}

type Accessor =
  "Int8" | "Uint8" | "Int16" | "Uint16" | "Int32" | "Uint32" | "Float32" | "Float64" | "BigInt64" | "BigUint64";

/** A position in a DataView, as code. */
export class Place {
  readonly view: Code;
  readonly #base: Code | undefined;
  readonly #offset: number;

  constructor(view: Code, base: Code | undefined, offset = 0) {
    this.view = view;
    this.#base = base;
    this.#offset = offset;
  }

  get at(): Code {
    if (this.#base === undefined) return `${this.#offset}`;
    return this.#offset === 0 ? this.#base : `${this.#base} + ${this.#offset}`;
  }

  /** The view and the position, as the two arguments that helpers take. */
  get both(): Code {
    return `${this.view}, ${this.at}`;
  }

  plus(offset: number | Code): Place {
    if (typeof offset === "number") return new Place(this.view, this.#base, this.#offset + offset);
    return new Place(this.view, `${this.at} + ${offset}`);
  }

  get(accessor: Accessor): Code {
    return `${this.view}.get${accessor}(${this.at}${accessor.endsWith("8") ? "" : ", true"})`;
  }

  set(accessor: Accessor, value: Code): Code {
    return `${this.view}.set${accessor}(${this.at}, ${value}${accessor.endsWith("8") ? "" : ", true"});`;
  }
}

/** An open frame in the arena. */
export interface Frame {
  readonly place: Place;
  readonly address: Code;
}

let compiled = 0;

/** Builds one function, line by line. */
export class Emitter {
  /** The `Scope` that stores give strings, copies and borrowed objects to. */
  scope: Code = "scope";
  readonly #lines: Code[] = [];
  readonly #constants = new Map<unknown, Code>();
  readonly #parameters: readonly Code[];
  #temporaries = 0;

  constructor(parameters: readonly Code[]) {
    this.#parameters = parameters;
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

  /** Emits `body` inside an arena frame. Must come before anything that the function cannot do twice. */
  inFrame(arena: Arena, shape: { size: number; align: number; holds: boolean }, body: (frame: Frame) => void): void {
    const A = this.constant(arena);
    const size = (shape.size + 15) & -16;
    const start = shape.align > 16 ? `(top + ${shape.align - 1}) & ${-shape.align}` : "top";
    this.line(`const top = ${A}.top, at = ${start}, end = at + ${size}, frame = ${A}.view;`);
    if (size > 0)
      this.line(`if (end > ${A}.limit) return ${A}.inNewSegment(${size}, generated, [${this.#parameters}]);`);
    if (shape.holds) this.line(`const held = ${A}.heldCount;`);
    this.line(`${A}.top = end;`);
    this.line("try {");
    body({ place: new Place("frame", "at"), address: `(${A}.base + at)` });
    this.line(`} finally { ${A}.top = top;`);
    if (shape.holds) this.line(`if (${A}.heldCount !== held) ${A}.release(held);`);
    this.line("}");
  }

  compile<F>(): F {
    const constants = [...this.#constants.values()].map((name, index) => `const ${name} = constants[${index}];`);
    // The number keeps engines from sharing type feedback between functions with the same text.
    const source = `"use strict"; // ${compiled++}
${constants.join("\n")}
return (function generated(${this.#parameters}) {
${this.#lines.join("\n")}
});`;
    return new Function("constants", source)([...this.#constants.keys()]) as F;
  }
}
