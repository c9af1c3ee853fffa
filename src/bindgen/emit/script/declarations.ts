// Writes the declaration file. Every type is written out, so that TypeScript infers nothing and shows C's names.
import { ModuleTypes } from "../../../api/modules/types.ts";
import { whyNeeded } from "../../../calls/out-parameters.ts";
import {
  type Constant,
  type Declared,
  type FunctionType,
  isAlias,
  type LibrarySymbol,
  namesOf,
  type Value,
  withoutAliases,
} from "../../model/model.ts";
import { importStatement, symbolComment } from "../contents.ts";
import { comment, literal, propertyKey } from "../text.ts";
import type { Script } from "./context.ts";
import { isOpenText } from "./descriptions.ts";
import { accessors, body, declareRecord } from "./records.ts";
import { isScalar } from "./shapes.ts";
import { Speller } from "./spelling.ts";

function typeOfValue(value: Value): string {
  if (Array.isArray(value)) return `(${[...new Set(value.map(typeOfValue))].join(" | ") || "never"})[]`;
  if (value === null || typeof value !== "object") return value === null ? "null" : typeof value;
  return `{ ${Object.entries(value)
    .map(([key, field]) => `${propertyKey(key)}: ${typeOfValue(field)};`)
    .join(" ")} }`;
}

class Declarations {
  readonly #script: Script;
  readonly #spell: Speller;
  /** As the module will build them, to learn what `out` may leave out. */
  readonly #built: ModuleTypes;

  constructor(script: Script, spell: Speller) {
    const { exports, describer } = script;
    this.#script = script;
    this.#spell = spell;
    const described = exports.types.map((type) => [spell.nameOf(type), describer.definition(type)]);
    this.#built = new ModuleTypes(Object.fromEntries(described));
  }

  constant(constant: Constant): string {
    const value = this.#script.shapes.valueOf(constant);
    const isLiteral = typeof value === "number" ? Number.isFinite(value) : typeof value !== "object";
    const typed = isLiteral ? ` = ${literal(value)}` : `: ${typeOfValue(value)}`;
    return `${comment(constant.comment)}export declare const ${this.#script.exports.names.of(constant)}${typed};`;
  }

  type(type: Declared): string {
    const spell = this.#spell;
    const [name, shape, about] = [spell.nameOf(type), this.#script.shapes.of(type), comment(type.comment)];
    const both = (value: string, spec: string): string =>
      `${about}export type ${name} = ${value};\n${about}export declare const ${name}: ${spec};`;
    if (shape.kind === "record" && !isAlias(type)) return declareRecord(this.#script, spell, shape.type);
    if (!isAlias(type)) return both(spell.use("Handle", literal(name)), spell.use("OpaqueSpec", literal(name)));
    if (shape.kind === "function") return both(spell.implementation(shape.type), spell.spec(type));
    return both(shape.kind === "opaque" ? spell.nameOf(shape.type) : spell.gives(type, true), spell.spec(type));
  }

  /** One signature for each count of last parameters that can be left out. */
  #outCalls(type: FunctionType, parameters: readonly string[], result: string): string[] {
    const calls: string[] = [];
    const outputs: string[] = [];
    for (let count = type.variadic ? -1 : parameters.length - 1; count >= 0; count--) {
      const shape = this.#script.shapes.of(type.parameters[count]);
      if (shape.kind !== "pointer" || whyNeeded(this.#built.build(this.#script.describer.type(type.parameters[count]))))
        break;
      const label = parameters[count].slice(0, parameters[count].indexOf(":"));
      const isRecord = this.#script.shapes.of(shape.target).kind === "record";
      outputs.unshift(`${label}: ${this.#spell.gives(shape.target, isRecord)}`);
      const results = isScalar(type.result, "void") ? outputs : [`result: ${result}`, ...outputs];
      calls.push(`out(${parameters.slice(0, count).join(", ")}): [${results.join(", ")}];`);
    }
    return calls;
  }

  #function(symbol: LibrarySymbol, type: FunctionType, result: string): string {
    const spell = this.#spell;
    const parameters = spell.parameters(type, (parameter, index) =>
      symbol.byValue?.positions.includes(index) ? "number | bigint | boolean" : spell.takes(parameter, "argument"),
    );
    const hasErrno = this.#script.options.capturesErrno(symbol);
    const callable = spell.callable(
      type,
      parameters,
      result,
      hasErrno ? `{ result: ${result}; errno: number; lastError: number }` : result,
    );
    const calls = this.#outCalls(type, parameters, result);
    return calls.length > 0 ? `${callable} & ${body(calls)}` : callable;
  }

  symbol(symbol: LibrarySymbol): string {
    const [{ options }, spell] = [this.#script, this.#spell];
    const orNull = options.isOptional(symbol) ? " | null" : "";
    const declare = (gives: string, takes?: string): string =>
      symbolComment(symbol) + accessors(symbol.name, gives.endsWith(" | null") ? gives : gives + orNull, takes);
    const called = symbol.isFunction ? (withoutAliases(symbol.type) as FunctionType) : undefined;
    const given = called?.result ?? symbol.type;
    const isNamed = spell.isAddress(given) && options.isNullable(namesOf(symbol));
    const gives = spell.givesOrNull(given, isNamed || (called?.isResultNullable ?? symbol.isNullable), !called);
    if (called) return declare(symbol.isGetter ? gives : this.#function(symbol, called, gives));
    if (isOpenText(symbol)) return declare("string");
    const shape = this.#script.shapes.of(given);
    if (symbol.isConst && /record|array/.test(shape.kind)) return declare(`${spell.global("Readonly")}<${gives}>`);
    const hasValue = shape.kind !== "opaque" && (shape.kind !== "array" || shape.length !== undefined);
    return declare(gives, hasValue && !symbol.isConst ? spell.takes(given, "argument") : undefined);
  }

  /** What `addressOf` gives for a global. */
  address({ name, type }: LibrarySymbol): string {
    const shape = this.#script.shapes.of(type);
    return `${propertyKey(name)}: ${shape.kind === "opaque" ? this.#spell.nameOf(shape.type) : "bigint"};`;
  }
}

export function writeDeclarations(script: Script, symbols: readonly LibrarySymbol[]): string[] {
  const { exports, options } = script;
  const spell = new Speller(script);
  const declare = new Declarations(script, spell);
  const table = exports.names.take("Symbols");
  const addresses = body(symbols.filter(({ isFunction }) => !isFunction).map((symbol) => declare.address(symbol)));
  const sections = [
    exports.constants.map((constant) => declare.constant(constant)).join("\n"),
    ...exports.types.map((type) => declare.type(type)),
    `export interface ${table} extends ${spell.use("Globals", addresses)} ${body(symbols.map((symbol) => declare.symbol(symbol)))}`,
    `/** The functions, macros and globals. The library is opened when the first is read. */
export declare const symbols: ${table};
/** The library that \`symbols\` belongs to. */
export declare const library: ${spell.use("Library", table)};
/** Opens another file, or the bytes of one, with the same symbols. */
export declare const openLibrary: ${spell.use("OpenLibrary", table)};`,
  ];
  const imports = [...spell.imports].map(([name, local]) => `type ${name}${local === name ? "" : ` as ${local}`}`);
  return [importStatement(imports, options.importFrom), ...sections];
}
