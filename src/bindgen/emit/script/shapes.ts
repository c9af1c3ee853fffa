// Decides what each C type is in a JavaScript module. Its data and its declarations both start from here.
import type { TypeName } from "../../../abi/model.ts";
import { hostModel } from "../../../system/host.ts";
import type { Fit } from "../../model/fit.ts";
import {
  type Aggregate,
  type Alias,
  type Constant,
  type CType,
  type Declared,
  type FunctionType,
  isAggregate,
  isAlias,
  typedefsOf,
  type Value,
  withoutAliases,
} from "../../model/model.ts";
import { layoutOf, problemWith } from "../../model/problems.ts";

export type Shape =
  | { readonly kind: "scalar"; readonly name: TypeName; readonly isNumber: boolean }
  | { readonly kind: "void pointer"; readonly isConst: boolean }
  | { readonly kind: "handle"; readonly target: Declared }
  | { readonly kind: "pointer"; readonly target: CType; readonly isConst: boolean; readonly isArray: boolean }
  | { readonly kind: "function"; readonly type: FunctionType; readonly alias: Alias | undefined }
  | { readonly kind: "record"; readonly type: Aggregate; readonly fit: Fit }
  | { readonly kind: "opaque"; readonly type: Declared }
  | { readonly kind: "array" | "vector"; readonly element: CType; readonly length: number | undefined }
  | { readonly kind: "complex"; readonly element: CType }
  | { readonly kind: "either"; readonly choices: readonly CType[] }
  | { readonly kind: "chars"; readonly length: number; readonly isWide: boolean };

/** Sizes and offsets, in C's spelling and in each libc's own. */
const SIZE_TYPEDEF = /^(__(darwin_|kernel_)?)?(s?size|ptrdiff|off|off64)_t$/;

const VOID_POINTER: Shape = { kind: "void pointer", isConst: false };

export function isScalar(given: CType, name: TypeName): boolean {
  const type = withoutAliases(given);
  return type.kind === "scalar" && type.name === name;
}

export class Shapes {
  readonly #isNumber: (typedefs: readonly string[]) => boolean;

  /** `isChosen` says whether --number names one of some typedefs. */
  constructor(isChosen: (typedefs: readonly string[]) => boolean) {
    this.#isNumber = (typedefs) => isChosen(typedefs) || typedefs.some((name) => SIZE_TYPEDEF.test(name));
  }

  /** Whether it is an integer that is wrapped in `asNumber`. */
  isNumber(given: CType): boolean {
    const type = withoutAliases(given);
    if (type.kind !== "scalar" || hostModel.names.get(type.name)?.kind !== "integer") return false;
    return this.#isNumber([...typedefsOf(given), type.name]) || type.isNumber === true;
  }

  of(given: CType): Shape {
    const type = withoutAliases(given);
    switch (type.kind) {
      case "scalar":
        if (type.name === "pointer") return { kind: "void pointer", isConst: type.isConst === true };
        return { kind: "scalar", name: type.name, isNumber: this.isNumber(given) };
      case "pointer":
        return this.#pointer(type.target, type.isConst, type.isArray === true);
      case "function":
        return problemWith(type) ? VOID_POINTER : { kind: "function", type, alias: isAlias(given) ? given : undefined };
      case "struct":
      case "union": {
        const fit = layoutOf(type);
        return typeof fit === "string" ? { kind: "opaque", type } : { kind: "record", type, fit };
      }
      case "opaque":
        return { kind: "opaque", type };
      case "array":
        return type.length && isScalar(type.element, "wchar_t")
          ? { kind: "chars", length: type.length, isWide: true }
          : type;
      case "vector":
      case "complex":
      case "either":
        return type;
      case "chars":
        return { ...type, isWide: false };
    }
    throw new Error(`a type of kind ${type.kind} was not checked before it was written`);
  }

  #pointer(target: CType, isConst: boolean, isArray: boolean): Shape {
    const plain = withoutAliases(target);
    if (!isAggregate(plain) && plain.kind !== "function" && problemWith(plain)) return VOID_POINTER;
    // A pointer to an array of no length points to its first element.
    if (plain.kind === "array" && plain.length === undefined) return this.#pointer(plain.element, isConst, true);
    if (plain.kind === "opaque" || (isAggregate(plain) && problemWith(plain))) return { kind: "handle", target: plain };
    return { kind: "pointer", target, isConst, isArray: isArray || isScalar(plain, "wchar_t") };
  }

  /** A constant is a number where a result of its type would be one. */
  valueOf({ value, typedefs = [] }: Constant): Value {
    if (typeof value !== "bigint" || !this.#isNumber(typedefs)) return value;
    const signed = Number(BigInt.asIntN(64, value));
    return Number.isSafeInteger(signed) && value < 2n ** 64n ? signed : value;
  }
}
