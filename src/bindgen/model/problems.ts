// Builds the model's types as the generated module will, to learn now what eightbyte would refuse or get wrong.
import { arrayType, charsType, complexType, opaqueType, vectorType } from "../../abi/derived.ts";
import { type DataModel, resolveType } from "../../abi/model.ts";
import { POINTER } from "../../abi/scalars.ts";
import { parseSignature } from "../../abi/signature.ts";
import type { Type } from "../../abi/types.ts";
import { hostModel } from "../../system/host.ts";
import { type Fit, fitLayout } from "./fit.ts";
import { type Aggregate, type CType, withoutAliases } from "./model.ts";

const fits = new WeakMap<Aggregate, Fit | string>();

/** What `action` returns, or why eightbyte refused it. */
function orReason<T>(action: () => T): T | string {
  try {
    return action();
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError) return error.message.replace(/^\(\): /, "");
    throw error;
  }
}

/** Only the types that hold a model depend on one in any way that could be a problem. */
export function build(type: CType, model: DataModel = hostModel): Type {
  switch (type.kind) {
    case "scalar":
      return resolveType(model, "bindgen", type.name);
    case "pointer":
    case "function":
      return POINTER;
    case "typedef":
    case "enum":
      return build(type.target, model);
    case "opaque":
      return opaqueType(type.name);
    case "chars":
      return charsType(type.length);
    case "array":
      return arrayType(build(type.element, model), type.length);
    case "vector":
      return vectorType(model, build(type.element, model), type.length);
    case "complex":
      return complexType(build(type.element, model));
    case "either":
      return build(type.choices[0], model);
    case "unsupported":
      throw new TypeError(type.reason);
  }
  const fit = layoutOf(type);
  if (typeof fit === "string") throw new TypeError(`it needs the layout of ${type.name}`);
  return fit.type;
}

function findFit(aggregate: Aggregate): Fit | string {
  const members = aggregate.fields.map(({ name, type, width }, index) => ({
    // No name in C looks like this label.
    name: name || `#${index + 1}`,
    anonymous: name === "",
    type: build(type, aggregate.model),
    width,
  }));
  return fitLayout(aggregate, members) ?? "eightbyte cannot reproduce clang's layout";
}

/** How to declare a struct or union so that it has clang's layout, or why that cannot be done. */
export function layoutOf(aggregate: Aggregate): Fit | string {
  const fit = fits.get(aggregate) ?? orReason(() => findFit(aggregate));
  fits.set(aggregate, fit);
  return fit;
}

/** Why the module cannot have this type or call this function, if it cannot. */
export function problemWith(given: CType): string | undefined {
  const type = withoutAliases(given);
  const outcome = orReason(() => {
    if (type.kind !== "function") return build(type);
    const { variadic, abi, model } = type;
    const parameters = type.parameters.map((parameter) => build(parameter, model));
    return parseSignature(model, "()", { parameters, result: build(type.result, model), variadic, abi });
  });
  return typeof outcome === "string" ? outcome : undefined;
}
