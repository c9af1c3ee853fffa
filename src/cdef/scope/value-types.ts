// From a declared type to the type that converts its values. This decides what is a string and what is copied.
import { arrayType, charsType, functionType, pointerType } from "../../abi/derived.ts";
import type { DataModel } from "../../abi/model.ts";
import { POINTER } from "../../abi/scalars.ts";
import { parseSignature } from "../../abi/signature.ts";
import {
  type CheckedSignature,
  type ClassFinder,
  checkStorable,
  defineType,
  isIncomplete,
  isRecord,
  type Type,
} from "../../abi/types.ts";
import { type Located, located, needsBindgen, Refusal } from "../refusal.ts";
import { byValue } from "../vocabulary/standard.ts";
import type { ArrayShape, Declared, FunctionShape, PointerShape, Shape } from "./shapes.ts";

/** A function as `dlopen` takes it. */
export interface DeclaredFunction {
  readonly parameters: readonly Type[];
  readonly result: Type;
  readonly variadic?: true;
  readonly abi?: string;
  readonly name?: string;
  readonly optional?: true;
}

export interface DeclaredGlobal {
  readonly type: Type;
  readonly name?: string;
  readonly optional?: true;
}

export type DeclaredSymbol = DeclaredFunction | DeclaredGlobal;

function isOpaque({ shape }: Declared): boolean {
  return (shape.kind === "tag" || shape.kind === "basic") && shape.type.kind === "opaque";
}

/** A tag may get its definition later. */
function mayBeRecord(shape: Shape): boolean {
  return shape.kind === "tag" ? shape.keyword !== "enum" : shape.kind === "basic" && isRecord(shape.type);
}

/** Only parameters have such arrays: `void bytes[16]`, or `double cells[n][n]`. */
function isUnmeasurable(shape: Shape): boolean {
  if (shape.kind === "array") return shape.length === undefined || isUnmeasurable(shape.element.shape);
  return (shape.kind === "tag" || shape.kind === "basic") && isIncomplete(shape.type);
}

function realigned(type: Type, align: number | undefined): Type {
  if (align === undefined || align === type.align || isIncomplete(type)) return type;
  const definition = { ...type, align, key: undefined, natural: type };
  return defineType(definition);
}

export class Values {
  /** Set at the end of the source, when a struct that is still opaque will stay so. */
  isFinal = false;
  readonly #model: DataModel;
  readonly #standard: ReadonlyMap<string, Type>;
  readonly #live: ClassFinder | undefined;
  /** Typedefs let a type use another many times over, so each is built only once. */
  readonly #built = new Map<Shape, Type>();

  constructor(model: DataModel, standard: ReadonlyMap<string, Type>, live: ClassFinder | undefined) {
    this.#standard = standard;
    this.#live = live;
    this.#model = model;
  }

  /** A function stands for a pointer to it. */
  of(where: Located, { shape }: Declared): Type {
    if (shape.kind === "basic" || shape.kind === "tag") return shape.type;
    let type = this.#built.get(shape);
    if (!type) {
      if (shape.kind === "pointer") type = this.#pointer(where, shape);
      else type = shape.kind === "array" ? this.#array(where, shape) : this.#functionPointer(where, shape);
      this.#built.set(shape, type);
    }
    return type;
  }

  /** With a typedef's alignment, which counts in memory but not in a call. */
  inMemory(where: Located, declared: Declared): Type {
    return realigned(this.of(where, declared), declared.align);
  }

  /** For a place that holds a value, or a flexible array if `mayBeFlexible`. */
  sized(where: Located, what: string, declared: Declared, mayBeFlexible = false): Type {
    if (declared.shape.kind === "function") throw new Refusal(where, `${what} cannot be a function, only a pointer`);
    const type = this.#complete(where, declared);
    return mayBeFlexible && type.kind === "array" ? type : located(where, () => checkStorable(what, type));
  }

  function(
    where: Located,
    site: string,
    shape: FunctionShape,
  ): { entry: DeclaredFunction; signature: CheckedSignature } {
    const entry: DeclaredFunction = {
      parameters: shape.parameters.map((parameter) => this.#complete(where, parameter)),
      result: this.#complete(where, shape.result),
      ...(shape.variadic && { variadic: true }),
      ...(shape.abi && { abi: shape.abi }),
    };
    return { entry, signature: located(where, () => parseSignature(this.#model, site, entry)) };
  }

  #complete(where: Located, declared: Declared): Type {
    const type = this.of(where, declared);
    if (type.kind !== "opaque") return type;
    // Only a value needs the C library's definition. A pointer stays opaque, and the source may yet bring its own.
    const { shape } = declared;
    const known = this.#standard.get(shape.kind === "tag" && !shape.isDefined ? type.name : byValue(type.name));
    if (known) return known;
    throw needsBindgen(where, `${type.name} is used by value, so it needs a definition`);
  }

  #functionPointer(where: Located, shape: FunctionShape): Type {
    // C lets a prototype take an incomplete type by value, but nothing could call it.
    if (isOpaque(shape.result) || shape.parameters.some(isOpaque)) return POINTER;
    return functionType(this.function(where, "a function pointer", shape).signature);
  }

  #pointer(where: Located, { target, wasArray }: PointerShape): Type {
    const { shape, isConst = false } = target;
    if (shape.kind === "function") return this.of(where, target);
    if (shape.kind === "array" && isUnmeasurable(shape)) return POINTER;
    if (shape.kind === "basic") {
      if (shape.text && isConst) return this.#model.names.get(shape.text) as Type;
      if (shape.type.kind === "void" && isConst) return pointerType(shape.type, true);
      if (shape.type.kind === "void" || shape.type.kind === "va_list") return POINTER;
    }
    const resolve = () => this.inMemory(where, target);
    return pointerType(
      isOpaque(target) && !this.isFinal ? resolve : resolve(),
      isConst,
      mayBeRecord(shape) ? this.#live : undefined,
      wasArray || (shape.kind === "basic" && shape.text !== undefined),
    );
  }

  #array(where: Located, { element, length }: ArrayShape): Type {
    const type = this.sized(where, "an array's element", element);
    if (type.size % (element.align ?? 1) !== 0) {
      throw new Refusal(where, `an array's elements of ${type.size} bytes cannot be aligned to ${element.align}`);
    }
    const isText = element.shape.kind === "basic" && element.shape.text === "cstring";
    return located(where, () => (isText && length ? charsType(length) : arrayType(type, length)));
  }
}
