// Writes the declaration file. Every type is written out, so that TypeScript infers nothing and shows C's names.
import { pointerType } from "../../../abi/derived.ts";
import { whyNeeded } from "../../../calls/out-parameters.ts";
import {
  type Aggregate,
  type Constant,
  type CType,
  type Declared,
  type FunctionType,
  isAlias,
  type LibrarySymbol,
  namesOf,
  type Value,
  withoutAliases,
} from "../../model/model.ts";
import { build } from "../../model/problems.ts";
import { importStatement, symbolComment } from "../contents.ts";
import { comment, literal, propertyKey } from "../text.ts";
import { isOptional, type Script } from "./context.ts";
import { isOpenText } from "./descriptions.ts";
import type { Entry } from "./merged.ts";
import { accessors, body, declareRecord } from "./records.ts";
import { isScalar } from "./shapes.ts";
import { Speller } from "./spelling.ts";
import { orNull, unionOf } from "./unions.ts";

function typeOfValue(value: Value): string {
  if (Array.isArray(value)) return `(${[...new Set(value.map(typeOfValue))].join(" | ") || "never"})[]`;
  if (value === null || typeof value !== "object") return value === null ? "null" : typeof value;
  return `{ ${Object.entries(value)
    .map(([key, field]) => `${propertyKey(key)}: ${typeOfValue(field)};`)
    .join(" ")} }`;
}

const functionOf = ({ type }: LibrarySymbol): FunctionType => withoutAliases(type) as FunctionType;

class Declarations {
  readonly #script: Script;
  readonly #spell: Speller;

  constructor(script: Script, spell: Speller) {
    this.#script = script;
    this.#spell = spell;
  }

  /** One whose value differs between targets has a wide type, so that a test of it means something on each. */
  constant({ name, versions, isPartial }: Entry<Constant>): string {
    const values = versions.map((constant) => this.#script.shapes.valueOf(constant));
    const [value] = values;
    const isLiteral = typeof value === "number" ? Number.isFinite(value) : typeof value !== "object";
    const isFixed = isLiteral && !isPartial && values.every((other) => Object.is(other, value));
    const typed = isFixed ? ` = ${literal(value)}` : `: ${orNull(unionOf(values.map(typeOfValue)), isPartial)}`;
    return `${comment(versions[0].comment)}export declare const ${name}${typed};`;
  }

  type(entry: Entry<Declared>): string {
    const [{ shapes, describer }, spell] = [this.#script, this.#spell];
    const { name, versions, isPartial } = entry;
    const [first] = versions;
    const about = comment(first.comment);
    const both = (value: string, spec: string): string =>
      `${about}export type ${name} = ${value};\n${about}export declare const ${name}: ${orNull(spec, isPartial)};`;
    if (!isAlias(first) && shapes.of(first).kind === "record")
      return declareRecord(this.#script, spell, entry as Entry<Aggregate>);
    if (!isAlias(first)) return both(spell.use("Handle", literal(name)), spell.use("OpaqueSpec", literal(name)));
    const all = versions.map((type) => ({ type, shape: shapes.of(type) }));
    const called = describer.eitherFunction(all.flatMap(({ shape }) => (shape.kind === "function" ? shape.type : [])));
    const others = all.flatMap(({ type, shape }) => {
      if (shape.kind === "function") return [];
      return shape.kind === "opaque" ? spell.nameOf(shape.type) : spell.gives(type, true);
    });
    const value = unionOf([...called.map((type) => spell.implementation(type)), ...others]);
    return both(value, spell.spec(describer.either(versions)));
  }

  /** What `out` gives for a parameter that is left out, if every target lets it be. */
  #output(parameter: CType): string | undefined {
    const { shapes } = this.#script;
    const outputs = (parameter.kind === "either" ? parameter.choices : [parameter]).map((choice) => {
      const shape = shapes.of(choice);
      if (shape.kind !== "pointer") return undefined;
      if (whyNeeded(pointerType(build(shape.target), shape.isConst, undefined, shape.isArray))) return undefined;
      return this.#spell.gives(shape.target, shapes.of(shape.target).kind === "record");
    });
    return outputs.includes(undefined) ? undefined : unionOf(outputs as string[]);
  }

  /** One signature for each count of last parameters that can be left out. */
  #outCalls(type: FunctionType, parameters: readonly string[], result: string): string[] {
    const calls: string[] = [];
    const outputs: string[] = [];
    for (let count = type.variadic ? -1 : parameters.length - 1; count >= 0; count--) {
      const output = this.#output(type.parameters[count]);
      if (output === undefined) break;
      outputs.unshift(`${parameters[count].slice(0, parameters[count].indexOf(":"))}: ${output}`);
      const results = isScalar(type.result, "void") ? outputs : [`result: ${result}`, ...outputs];
      calls.push(`out(${parameters.slice(0, count).join(", ")}): [${results.join(", ")}];`);
    }
    return calls;
  }

  #function(symbols: readonly LibrarySymbol[], type: FunctionType): string {
    const spell = this.#spell;
    const [symbol] = symbols;
    const result = this.#gives(symbol, type.result, type.isResultNullable);
    const parameters = spell.parameters(type, (parameter, index) =>
      symbols.every(({ byValue }) => byValue?.positions.includes(index))
        ? "number | bigint | boolean"
        : spell.takes(parameter, "argument"),
    );
    const hasErrno = this.#script.targets[0].capturesErrno(symbol);
    const callable = spell.callable(
      type,
      parameters,
      result,
      hasErrno ? `{ result: ${result}; errno: number; lastError: number }` : result,
    );
    const calls = this.#outCalls(type, parameters, result);
    return calls.length > 0 ? `${callable} & ${body(calls)}` : callable;
  }

  #gives(symbol: LibrarySymbol, type: CType, isNullable: boolean | undefined): string {
    const isNamed = this.#spell.isAddress(type) && this.#script.options.isNullable(namesOf(symbol));
    return this.#spell.givesOrNull(type, isNamed || isNullable, !symbol.isFunction);
  }

  /** What a global or a getter gives, and what it takes if it can be assigned. */
  #value(symbol: LibrarySymbol): { gives: string; takes?: string } {
    const spell = this.#spell;
    if (symbol.isGetter)
      return { gives: this.#gives(symbol, functionOf(symbol).result, functionOf(symbol).isResultNullable) };
    const gives = this.#gives(symbol, symbol.type, symbol.isNullable);
    if (isOpenText(symbol)) return { gives: "string" };
    const shape = this.#script.shapes.of(symbol.type);
    if (symbol.isConst && /record|array/.test(shape.kind)) return { gives: `${spell.global("Readonly")}<${gives}>` };
    const hasValue = shape.kind !== "opaque" && (shape.kind !== "array" || shape.length !== undefined);
    return { gives, takes: hasValue && !symbol.isConst ? spell.takes(symbol.type, "argument") : undefined };
  }

  symbol(entry: Entry<LibrarySymbol>): string {
    const { name, versions, isPartial } = entry;
    const called = versions.filter(({ isFunction, isGetter }) => isFunction && !isGetter);
    const functions = this.#script.describer.eitherFunction(called.map(functionOf));
    const values = versions.filter((symbol) => !called.includes(symbol)).map((symbol) => this.#value(symbol));
    const gives = unionOf([
      ...functions.map((type) => this.#function(called, type)),
      ...values.map(({ gives }) => gives),
    ]);
    const all = values.flatMap(({ takes }) => takes ?? []);
    const takes = all.length === versions.length ? unionOf(all) : undefined;
    return (
      symbolComment(versions[0]) + accessors(name, orNull(gives, isOptional(this.#script, entry) || isPartial), takes)
    );
  }

  /** What `addressOf` gives for a global. */
  address({ name, versions }: Entry<LibrarySymbol>): string {
    const shapes = versions.map(({ type }) => this.#script.shapes.of(type));
    const types = shapes.map((shape) => (shape.kind === "opaque" ? this.#spell.nameOf(shape.type) : "bigint"));
    return `${propertyKey(name)}: ${unionOf(types)};`;
  }
}

export function writeDeclarations(script: Script): string[] {
  const { constants, types, symbols } = script.merged;
  const spell = new Speller(script);
  const declare = new Declarations(script, spell);
  const table = script.names.take("Symbols");
  const globals = symbols.filter(({ versions }) => versions.every(({ isFunction }) => !isFunction));
  const addresses = body(globals.map((symbol) => declare.address(symbol)));
  const sections = [
    constants.map((constant) => declare.constant(constant)).join("\n"),
    ...types.map((type) => declare.type(type)),
    `export interface ${table} extends ${spell.use("Globals", addresses)} ${body(symbols.map((symbol) => declare.symbol(symbol)))}`,
    `/** The functions, macros and globals. The library is opened when the first is read. */
export declare const symbols: ${table};
/** The library that \`symbols\` belongs to. */
export declare const library: ${spell.use("Library", table)};
/** Opens another file, or the bytes of one, with the same symbols. */
export declare const openLibrary: ${spell.use("OpenLibrary", table)};`,
  ];
  const imports = [...spell.imports].map(([name, local]) => `type ${name}${local === name ? "" : ` as ${local}`}`);
  return [importStatement(imports, script.targets[0].importFrom), ...sections];
}
