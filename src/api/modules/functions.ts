// Makes the function for one of a module's symbols: the library's own, or a wrapper.
import type { Type } from "../../abi/types.ts";
import { freeFor } from "../../calls/function-pointers.ts";
import { chooseByValue, KIND_TYPES } from "../../calls/macro-variants.ts";
import { loader } from "../../loading/loader.ts";
import type { UserFunction } from "../../marshal/scope.ts";
import { checkCpu, createSymbol, parseEntry } from "../library.ts";
import type { FunctionDescription, SymbolOptions } from "./format.ts";
import type { Instance } from "./instance.ts";
import type { ModuleTypes } from "./types.ts";

export function missingSymbol(site: string, { loaded }: Instance, name: string): Error {
  const remedy = "If it may be missing, name it with eightbyte bindgen --optional.";
  return new Error(`${site}: ${loaded.name} has no symbol ${JSON.stringify(name)}. ${remedy}`);
}

/** A getter's wrapper gives a value, and not the place where that is. */
export function refuseAssignment(key: string, { needs = [] }: SymbolOptions): never {
  const uses = needs.length > 0 ? ` It uses ${needs.join(", ")}.` : "";
  const remedy = "Assign to what it expands to: for (*f()), write symbols.f()[0] = value.";
  throw new TypeError(`${key} is read-only, as it is a macro. ${remedy}${uses}`);
}

function arrivalOf(type: Type): "number" | "bigint" | "other" {
  if (type.kind === "integer") return type.big && !type.asNumber ? "bigint" : "number";
  return type.kind === "float" ? "number" : "other";
}

/** Null if it is optional and missing. */
export function functionFor(
  instance: Instance,
  types: ModuleTypes,
  key: string,
  description: FunctionDescription,
  { name = key, optional, needs, byValue, errno, guarded = instance.isGuarded || undefined, free }: SymbolOptions,
): UserFunction | null {
  const site = `${key}()`;
  const isMissing = (name: string): boolean =>
    (needs ? instance.findForWrapper(name) : loader.find(instance.loaded.handle, name)) === 0;
  const missing = (needs ?? [name]).find(isMissing);
  if (missing !== undefined && optional) return null;
  if (missing !== undefined) throw missingSymbol(site, instance, missing);

  function create(name: string, described: FunctionDescription): UserFunction {
    instance.lifetime.lease.check(site);
    const loaded = needs ? instance.wrappers : instance.loaded;
    const entry = parseEntry(key, { ...types.signature(described), name, errno, guarded, free });
    checkCpu(entry);
    const release = "parameters" in entry.declared ? freeFor(site, entry.declared, loaded.handle) : undefined;
    return createSymbol(entry, loader.find(loaded.handle, name), loaded, instance.lifetime, release) as UserFunction;
  }
  const base = create(name, description);
  if (!byValue) return base;

  const [positions, variants] = byValue;
  const [, result, parameters, options] = description;
  return chooseByValue(key, base, positions, arrivalOf(types.build(result)), (kinds) => {
    if (!Object.hasOwn(variants, kinds)) return undefined;
    const chosen = parameters.map(
      (parameter, at) => KIND_TYPES[kinds[positions.indexOf(at)] as keyof typeof KIND_TYPES] ?? parameter,
    );
    return create(variants[kinds][0], ["function", variants[kinds][1], chosen, options]);
  });
}
