// Spells in TypeScript what a C type gives and what it takes.
import type { TypeName } from "../../../abi/model.ts";
import type { Type } from "../../../abi/types.ts";
import { hostModel } from "../../../system/host.ts";
import { type CType, type Declared, type FunctionType, isAlias } from "../../model/model.ts";
import { type Names, parameterLabels } from "../names.ts";
import { literal } from "../text.ts";
import type { Script } from "./context.ts";
import { isScalar, type Shape, type Shapes } from "./shapes.ts";
import { unionOf } from "./unions.ts";

/** Where a value goes: as an argument by itself, into memory, or into `alloc`, where fields may be left out. */
export type Place = "argument" | "memory" | "alloc";

type Of<Kind> = Extract<Shape, { kind: Kind }>;

const runtimeType = (name: TypeName): Type => hostModel.names.get(name) as Type;
const listOf = (item: string): string => (/[ &|]/.test(item) ? `(${item})[]` : `${item}[]`);

export function scalarGives({ name, isNumber }: Of<"scalar">): string {
  const type = runtimeType(name);
  if (type.kind === "integer") return type.big && !isNumber ? "bigint" : "number";
  return type.kind === "float" ? "number" : type.kind === "bool" ? "boolean" : type.kind;
}

export class Speller {
  /** What the declarations import from eightbyte, and what they call each. */
  readonly imports = new Map<string, string>();
  readonly #forms = new Map<string, string>();
  readonly #shapes: Shapes;
  readonly #names: Names;
  /** The types that are `null` on some target. */
  readonly #partial: ReadonlySet<string>;

  constructor({ shapes, names, merged }: Script) {
    this.#shapes = shapes;
    this.#names = names;
    this.#partial = new Set(merged.types.flatMap(({ name, isPartial }) => (isPartial ? name : [])));
  }

  /** One of eightbyte's types, with its arguments. */
  use(name: string, ...parts: string[]): string {
    const local = this.imports.get(name) ?? this.#names.take(name);
    this.imports.set(name, local);
    return parts.length > 0 ? `${local}<${parts.join(", ")}>` : local;
  }

  /** The name of a plain object for a struct: what it gives, what it takes, or what `alloc` takes. */
  form(type: Declared, form: "Value" | "Input" | "Initial"): string {
    const wanted = `${this.nameOf(type)}_${form}`;
    if (!this.#forms.has(wanted)) this.#forms.set(wanted, this.#names.take(wanted));
    return this.#forms.get(wanted) as string;
  }

  /** One of JavaScript's types, which the header may hide. */
  global(name: string): string {
    return this.#names.has(name) ? `globalThis.${name}` : name;
  }

  isAddress(type: CType): boolean {
    const shape = this.#shapes.of(type);
    if (shape.kind === "either") return shape.choices.some((choice) => this.isAddress(choice));
    if (shape.kind === "scalar") return runtimeType(shape.name).kind === "string";
    return ["void pointer", "handle", "pointer", "function"].includes(shape.kind);
  }

  /** What a result is. With `isInPlace`, what a field is, where a struct or an array is live and no copy. */
  gives(type: CType, isInPlace = false): string {
    const shape = this.#shapes.of(type);
    switch (shape.kind) {
      case "scalar":
        return shape.name === "va_list" ? this.use("VaList") : scalarGives(shape);
      case "void pointer":
        return "bigint";
      case "handle":
        return this.nameOf(shape.target);
      case "pointer":
        return this.#shapes.of(shape.target).kind === "record"
          ? this.gives(shape.target, true)
          : this.#elements(shape.target);
      case "function":
        return this.callable(shape.type);
      case "record":
        return isInPlace ? this.nameOf(shape.type) : this.form(shape.type, "Value");
      case "opaque":
        return "never";
      case "array":
      case "vector":
        return isInPlace ? this.#elements(shape.element, shape.length) : listOf(this.gives(shape.element));
      case "complex":
        return "{ re: number; im: number }";
      case "chars":
        return "string";
      case "either":
        return unionOf(shape.choices.map((choice) => this.gives(choice, isInPlace)));
    }
  }

  /** As `gives`, with `| null` if it is a pointer that `isNullable`. */
  givesOrNull(type: CType, isNullable: boolean | undefined, isInPlace = false): string {
    return `${this.gives(type, isInPlace)}${isNullable && this.isAddress(type) ? " | null" : ""}`;
  }

  #elements(element: CType, length?: number): string {
    return this.use(length === undefined ? "Elements" : "FixedElements", this.#target(element, true));
  }

  /** How `Pointer` and `Elements` are told their type. Only the second cares how a number arrives. */
  #target(type: CType, keepsNumber: boolean): string {
    const shape = this.#shapes.of(type);
    if (shape.kind === "record") return this.nameOf(shape.type);
    if (shape.kind === "scalar" && !keepsNumber) return literal(shape.name);
    return this.isAddress(type) ? this.use("Address", this.gives(type)) : this.spec(type);
  }

  /** All that a type takes. */
  takes(type: CType, place: Place): string {
    const shape = this.#shapes.of(type);
    const inside = place === "alloc" ? place : "memory";
    switch (shape.kind) {
      case "scalar":
        return this.#scalarTakes(shape);
      case "void pointer":
        return `${shape.isConst || place !== "argument" ? "string | " : ""}${this.use("VoidPointer")}`;
      case "handle":
        return this.use("HandleInput", this.gives(type));
      case "pointer":
        return this.#pointerTakes(shape, place);
      case "function":
        return this.use("FunctionPointer", shape.alias ? this.nameOf(shape.alias) : this.implementation(shape.type));
      case "record":
        // A live struct fits its plain form, so it needs no mention.
        return this.#plain(type, inside);
      case "opaque":
        return "never";
      case "array":
      case "vector": {
        const element = `${this.takes(shape.element, inside)}${place === "alloc" ? " | undefined" : ""}`;
        return `${this.global("ArrayLike")}<${element}> & object`;
      }
      case "complex":
        return place === "alloc" ? "{ re?: number; im?: number }" : this.gives(type);
      case "either":
        return unionOf(shape.choices.map((choice) => this.takes(choice, place)));
      case "chars":
        return `string | ${shape.isWide ? `${this.global("Uint16Array")} | ${this.global("Uint32Array")}` : this.global("Uint8Array")}`;
    }
  }

  #scalarTakes(shape: Of<"scalar">): string {
    const type = runtimeType(shape.name);
    if (type.kind === "integer") return type.size >= 4 || shape.isNumber ? "number | bigint" : "number";
    if (type.kind === "string") return `string | ${this.use("Memory")} | null`;
    if (type.kind === "va_list") return `${this.use("VaList")} | bigint`;
    return type.kind === "bool" ? "boolean | 0 | 1" : scalarGives(shape);
  }

  /** A value that is copied, which for a struct is a plain object. */
  #plain(type: CType, place: Place): string {
    const shape = this.#shapes.of(type);
    if (shape.kind !== "record") return this.takes(type, place);
    return this.form(shape.type, place === "alloc" ? "Initial" : "Input");
  }

  #pointerTakes({ target, isConst }: Of<"pointer">, place: Place): string {
    const pointer = this.use("Pointer", this.#target(target, false));
    if (!isConst && place === "argument") return pointer;
    const shape = this.#shapes.of(target);
    const type = shape.kind === "scalar" ? runtimeType(shape.name) : undefined;
    const text = type?.kind === "integer" && type.isCharacter ? "string | " : "";
    const item = this.#plain(target, place === "alloc" ? place : "memory");
    // One handle would be taken for the address of a list of them.
    const takesOne = shape.kind === "record" || (isConst && shape.kind !== "handle");
    return `${text}${pointer} | ${takesOne ? this.use("OneOrMany", item) : `readonly ${listOf(item)}`}`;
  }

  /** A function's parameters, each with the header's name and the type that `spell` gives. */
  parameters(type: FunctionType, spell: (type: CType, index: number) => string): string[] {
    const labels = parameterLabels(type.parameters.map((_, index) => type.parameterNames?.[index] ?? ""));
    return type.parameters.map((parameter, index) => `${labels[index]}: ${spell(parameter, index)}`);
  }

  /** A C function. The caller may know its parameters and its results better. */
  callable(
    type: FunctionType,
    parameters = this.parameters(type, (parameter) => this.takes(parameter, "argument")),
    result = this.givesOrNull(type.result, type.isResultNullable),
    settled = result,
  ): string {
    const parts = [`[${parameters.join(", ")}]`, result, settled];
    if (!type.variadic) return this.use("Callable", ...parts);
    const last = type.parameters.at(-1);
    return this.use(
      "Variadic",
      ...parts,
      ...(last && /^string\b/.test(this.takes(last, "argument")) ? ["number"] : []),
    );
  }

  /** The JavaScript function that C can call. */
  implementation(type: FunctionType): string {
    const given = this.parameters(type, (parameter, index) =>
      this.givesOrNull(parameter, type.nullableParameters?.[index]),
    );
    const extras = type.variadic ? [`$extras: ${this.use("VaList")}`] : [];
    const result = isScalar(type.result, "void") ? "void" : this.takes(type.result, "argument");
    return `(${[...given, ...extras].join(", ")}) => ${result}`;
  }

  /** The TypeScript type of the C type itself, as `alloc`, `ref` and `callback` take it. */
  spec(type: CType): string {
    const shape = this.#shapes.of(type);
    if (shape.kind === "scalar")
      return shape.isNumber ? this.use("AsNumber", literal(shape.name)) : literal(shape.name);
    if (shape.kind === "either") return unionOf(shape.choices.map((choice) => this.spec(choice)));
    if (shape.kind === "record" || shape.kind === "opaque") {
      const name = this.nameOf(shape.type);
      return this.#partial.has(name) ? `${this.global("NonNullable")}<typeof ${name}>` : `typeof ${name}`;
    }
    if ("length" in shape && shape.kind !== "chars") {
      const parts = `{ readonly element: ${this.spec(shape.element)} }`;
      if (shape.length === undefined) return this.use("FlexibleSpec", parts);
      return this.use("CType", this.takes(type, "memory"), this.gives(type), parts);
    }
    if (!this.isAddress(type)) return this.use("CType", this.takes(type, "memory"), this.gives(type));
    const takes = [this.takes(type, "argument"), this.takes(type, "memory")];
    const implementation =
      shape.kind === "function" ? [isAlias(type) ? this.nameOf(type) : this.implementation(shape.type)] : [];
    return this.use("AddressType", this.gives(type), ...takes, ...implementation);
  }

  nameOf(type: Declared): string {
    return this.#names.of(type);
  }
}
