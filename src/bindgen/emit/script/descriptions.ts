// Writes the model's types and symbols in the format of api/modules/format.ts.
import type {
  Description,
  FieldDescription,
  FunctionDescription,
  RecordDescription,
  SymbolDescription,
  SymbolOptions,
} from "../../../api/modules/format.ts";
import type { Fit } from "../../model/fit.ts";
import {
  type Aggregate,
  type CType,
  type Declared,
  type FunctionType,
  isAggregate,
  isAlias,
  type LibrarySymbol,
  withoutAliases,
} from "../../model/model.ts";
import { layoutOf } from "../../model/problems.ts";
import type { ModuleOptions } from "../contents.ts";
import type { Names } from "../names.ts";
import { isScalar, type Shapes } from "./shapes.ts";

/** The options that are set, as the last element of a description, or nothing if none is. */
function tail<Options>(options: { [Key in keyof Options]: Options[Key] | false | undefined }): [Options] | [] {
  const set = Object.entries(options).filter(([, value]) => value !== undefined && value !== false);
  return set.length > 0 ? [Object.fromEntries(set) as Options] : [];
}

/** `extern const char name[]`, which is a string as one with a length is. */
export function isOpenText({ type, isConst }: LibrarySymbol): boolean {
  const plain = withoutAliases(type);
  return isConst === true && plain.kind === "array" && plain.length === undefined && isScalar(plain.element, "char");
}

export class Describer {
  readonly #shapes: Shapes;
  readonly #names: Names;

  constructor(shapes: Shapes, names: Names) {
    this.#shapes = shapes;
    this.#names = names;
  }

  type(type: CType): Description {
    const shape = this.#shapes.of(type);
    switch (shape.kind) {
      case "scalar":
        return shape.isNumber ? ["number", shape.name] : shape.name;
      case "void pointer":
        return shape.isConst ? ["const pointer", "void"] : "pointer";
      case "handle":
        return ["pointer", `@${this.#names.of(shape.target)}`];
      case "pointer": {
        const options = tail<{ array?: true }>({ array: shape.isArray });
        return [shape.isConst ? "const pointer" : "pointer", this.type(shape.target), ...options];
      }
      case "function":
        return shape.alias ? `@${this.#names.of(shape.alias)}` : this.#function(shape.type);
      case "record":
      case "opaque":
        return `@${this.#names.of(shape.type)}`;
      case "array":
      case "vector":
        return shape.length === undefined
          ? [shape.kind, this.type(shape.element)]
          : [shape.kind, this.type(shape.element), shape.length];
      case "complex":
        return ["complex", this.type(shape.element)];
      case "chars":
        return [shape.isWide ? "wide chars" : "chars", shape.length];
      case "either":
        throw new Error("each target's data has its own types");
    }
  }

  /** One type that stands for each target's. */
  either(types: readonly CType[]): CType {
    const choices = [...Map.groupBy(types, (type) => JSON.stringify(this.type(type))).values()].map(([first]) => first);
    return choices.length === 1 ? choices[0] : { kind: "either", choices };
  }

  /** One function for each set of those that have the same number of parameters. */
  eitherFunction(types: readonly FunctionType[]): FunctionType[] {
    const groups = Map.groupBy(types, ({ parameters, variadic }) => `${parameters.length} ${variadic}`);
    return [...groups.values()].map((same) => ({
      ...same[0],
      parameters: same[0].parameters.map((_, index) => this.either(same.map(({ parameters }) => parameters[index]))),
      result: this.either(same.map(({ result }) => result)),
      nullableParameters: same[0].parameters.map((_, index) => same.some((one) => one.nullableParameters?.[index])),
      isResultNullable: same.some(({ isResultNullable }) => isResultNullable),
    }));
  }

  /** What a name of the module stands for. */
  definition(type: Declared): Description {
    const shape = this.#shapes.of(type);
    if (isAlias(type)) return shape.kind === "function" ? this.#function(shape.type) : this.type(type);
    return shape.kind === "record" ? this.#record(shape.type) : ["opaque"];
  }

  #function({ result, parameters, variadic, abi }: FunctionType): FunctionDescription {
    const options = tail<NonNullable<FunctionDescription[3]>>({ variadic, abi });
    return ["function", this.type(result), parameters.map((parameter) => this.type(parameter)), ...options];
  }

  #record(aggregate: Aggregate): RecordDescription {
    const { members, options } = layoutOf(aggregate) as Fit;
    const fields = members.map(({ name, width, anonymous, packed, align }, index): FieldDescription => {
      const { type } = aggregate.fields[index];
      const described = anonymous && isAggregate(type) ? this.#record(type) : this.type(type);
      return [name, described, ...tail<NonNullable<FieldDescription[2]>>({ width, anonymous, packed, align })];
    });
    const { pack, align } = options;
    const bitLayout = options.bitLayout !== aggregate.model.bitLayout && options.bitLayout;
    return [aggregate.kind, fields, ...tail<NonNullable<RecordDescription[2]>>({ pack, align, bitLayout })];
  }

  symbol(symbol: LibrarySymbol, options: ModuleOptions, optional: boolean): SymbolDescription {
    const { isFunction, isWrapper, linkName, byValue } = symbol;
    const variants = byValue?.variants.map(({ kinds, linkName, type }) => [kinds, [linkName, this.type(type.result)]]);
    const extras = tail<SymbolOptions>({
      kind: isFunction ? symbol.isGetter && "getter" : symbol.isConst ? "constant" : "variable",
      name: linkName !== symbol.name && linkName,
      optional,
      errno: isFunction && options.capturesErrno(symbol),
      guarded: isFunction && options.isGuarded(symbol),
      free: symbol.free,
      needs: isWrapper && (symbol.needs ?? []),
      byValue: byValue && [byValue.positions, Object.fromEntries(variants ?? [])],
    });
    if (isFunction) return [this.#function(withoutAliases(symbol.type) as FunctionType), ...extras];
    return [isOpenText(symbol) ? ["chars"] : this.type(symbol.type), ...extras];
  }
}
