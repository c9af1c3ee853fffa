// Writes the model's types as calls of eightbyte's builders.
import type { Fit } from "../model/fit.ts";
import {
  type Aggregate,
  type Alias,
  type Constant,
  type CType,
  type Declared,
  type FunctionType,
  isAggregate,
  isAlias,
  type Skipped,
  withoutAliases,
} from "../model/model.ts";
import { layoutOf, problemWith } from "../model/problems.ts";
import { block, comment, list, literal, object, propertyKey } from "./text.ts";

/** Of declarations that wait for one another. A longer chain of pointers is cut, so that the stack holds. */
const DEEPEST = 100;
const ANY_POINTER = literal("pointer");

export type NameOf = (item: Constant | Declared) => string;

export function constantStatement(constant: Constant, nameOf: NameOf): string {
  return `${comment(constant.comment)}export const ${nameOf(constant)} = ${literal(constant.value)};`;
}

/** A copy of one number would be wrong where C expects many. Text and lists of pointers, such as an argv, are safe. */
function isWorthCopying(type: CType): boolean {
  if (type.kind === "scalar") return ["pointer", "cstring", "wstring", "char16_t", "char32_t"].includes(type.name);
  return isAggregate(type) || type.kind === "pointer";
}

/** A type with a name is declared when it is first used, after all that it needs. */
export class TypeWriter {
  readonly statements: string[] = [];
  readonly imports = new Set<string>();
  readonly skipped: Skipped[] = [];
  readonly #nameOf: NameOf;
  /** With --live, what the module calls the type `Live`. */
  readonly #live: string | undefined;
  readonly #started = new Set<Declared>();
  readonly #unfinished = new Set<Declared>();
  /** Types that a late pointer names, and that nothing else may ask for. */
  readonly #postponed: Declared[] = [];

  constructor(nameOf: NameOf, live?: string) {
    this.#live = live;
    this.#nameOf = nameOf;
  }

  #call(builder: string, ...values: (string | number | undefined)[]): string {
    this.imports.add(builder);
    return `${builder}(${values.filter((value) => value !== undefined).join(", ")})`;
  }

  #importType(name: string, localName = name): string {
    this.imports.add(localName === name ? `type ${name}` : `type ${name} as ${localName}`);
    return localName;
  }

  /** Whether a type holds, by value, a struct whose declaration is still being written. */
  #isWaiting(given: CType): boolean {
    const type = withoutAliases(given);
    if (type.kind === "array") return this.#isWaiting(type.element);
    if (!isAggregate(type)) return false;
    if (this.#started.has(type)) return this.#unfinished.has(type);
    return type.fields.some((field) => this.#isWaiting(field.type));
  }

  #canWriteNow(given: CType): boolean {
    const type = withoutAliases(given);
    if (type.kind === "array") return this.#canWriteNow(type.element);
    if (type.kind !== "function") return !this.#isWaiting(type);
    return !problemWith(type) && ![...type.parameters, type.result].some((part) => this.#isWaiting(part));
  }

  expression(type: CType): string {
    switch (type.kind) {
      case "scalar":
        return literal(type.name);
      case "pointer":
        return this.#pointer(type.target, type.isConst);
      case "function":
        return this.#canWriteNow(type) ? this.#call("fn", object(this.signature(type), 20)) : ANY_POINTER;
      case "chars":
        return this.#call("chars", type.length);
      case "array":
      case "vector":
        return this.#call(type.kind, this.expression(type.element), type.length);
      case "complex":
        return this.#call("complex", this.expression(type.element));
      case "either":
      case "unsupported":
        throw new Error(`a type was not checked before it was written: ${problemWith(type)}`);
    }
    if (isAlias(type) && (this.#unfinished.has(type) || !this.#canWriteNow(type))) return this.expression(type.target);
    this.declare(type);
    return withoutAliases(type).kind === "function" ? this.#call("fn", this.#nameOf(type)) : this.#nameOf(type);
  }

  #pointer(target: CType, isConst: boolean): string {
    const plain = withoutAliases(target);
    if (!isAggregate(plain) && plain.kind !== "function" && problemWith(plain)) return ANY_POINTER;
    const isLive = this.#live !== undefined;
    const options = optionsText({
      const: isConst && (isLive || isWorthCopying(plain)) && plain.kind !== "opaque" && !problemWith(plain),
      live: isLive && isAggregate(plain) && !problemWith(plain),
    });
    const isTooDeep = this.#unfinished.size >= DEEPEST && isAggregate(plain) && !this.#started.has(plain);
    if (!this.#isWaiting(plain) && !isTooDeep) {
      const written = this.expression(target);
      // TypeScript would look through this pointer at the late, live one, and find the struct in its own initializer.
      return this.#call("pointer", isLive && written.includes("() => ") ? `() => ${written}` : written, options);
    }
    if (!isAggregate(plain)) return ANY_POINTER;
    this.#postponed.push(plain);
    return this.#call("pointer", `() => ${this.#nameOf(plain)}`, options);
  }

  /** The properties of a signature. */
  signature({ parameters, result, variadic, abi }: FunctionType): string[] {
    return [
      `parameters: ${list(parameters.map((parameter) => this.expression(parameter)))}`,
      `result: ${this.expression(result)}`,
      ...(variadic ? ["variadic: true"] : []),
      ...(abi ? [`abi: ${literal(abi)}`] : []),
    ];
  }

  declare(type: Declared): void {
    if (this.#started.has(type)) return;
    this.#started.add(type);
    this.#unfinished.add(type);
    const statement = isAlias(type) ? this.#alias(type) : this.#record(type);
    if (statement) this.statements.push(comment(type.comment) + statement);
    this.#unfinished.delete(type);
    if (this.#unfinished.size === 0) for (const late of this.#postponed.splice(0)) this.declare(late);
  }

  #alias(alias: Alias): string | undefined {
    const plain = withoutAliases(alias);
    const reason = isAggregate(plain) ? undefined : problemWith(plain);
    if (reason) return void this.skipped.push({ name: alias.name, reason });
    const name = this.#nameOf(alias);
    const start = `export const ${name} = `;
    // As a signature, it serves callback() and bind() as well as fn().
    if (plain.kind === "function") return `${start}${object(this.signature(plain), start.length + 10)} as const;`;
    const lines = [`${start}${this.expression(alias.target)};`];
    if (plain.kind === "opaque" || isAggregate(plain))
      lines.push(`export type ${name} = ${this.#nameOf(alias.target as Declared)};`);
    return [...lines, ...alias.constants.map((constant) => constantStatement(constant, this.#nameOf))].join("\n");
  }

  #record(type: Exclude<Declared, Alias>): string {
    const name = this.#nameOf(type);
    const statement = (value: string, typeScript: string): string =>
      `export const ${name} = ${value};\nexport type ${name} = ${typeScript};`;
    if (type.kind !== "opaque") {
      const fit = layoutOf(type);
      if (typeof fit !== "string") {
        const generic = this.#live ? this.#importType("Live", this.#live) : this.#importType("Output");
        return statement(this.#aggregate(type, fit), `${generic}<typeof ${name}>`);
      }
      this.skipped.push({ name: type.name, reason: `left opaque: ${fit}`, isLayout: true });
    }
    return statement(this.#call("opaque", literal(name)), `${this.#importType("Handle")}<${literal(name)}>`);
  }

  #aggregate({ kind, fields, model }: Aggregate, { members, options }: Fit): string {
    const properties = members.map(({ name, width, anonymous, packed, align }, index) => {
      const { type } = fields[index];
      const isInline = anonymous && isAggregate(type);
      let value = isInline ? this.#aggregate(type, layoutOf(type) as Fit) : this.expression(type);
      if (width !== undefined) value = this.#call("bits", value, width);
      const attributes = optionsText({ anonymous: anonymous && width !== 0, packed, align });
      if (attributes) value = this.#call("member", value, attributes);
      return `${comment(fields[index].comment)}${propertyKey(name)}: ${value}`;
    });
    const { pack, align, bitLayout } = options;
    const unusualLayout = bitLayout !== model.bitLayout && bitLayout;
    return this.#call(kind, block(properties), optionsText({ pack, align, bitLayout: unusualLayout }));
  }
}

/** An object literal of the options that are set, if any is. */
function optionsText(options: Record<string, string | number | boolean | undefined>): string | undefined {
  const set = Object.entries(options).flatMap(([key, value]) => (value ? [`${key}: ${literal(value)}`] : []));
  return set.length > 0 ? object(set) : undefined;
}
