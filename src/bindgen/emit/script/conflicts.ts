// Finds the declarations whose JavaScript type differs between targets.
import { type CType, fieldsOf, isAggregate, isAlias } from "../../model/model.ts";
import type { Script } from "./context.ts";
import { scalarGives } from "./spelling.ts";

/** Equal for two types if a program can treat their values alike, or if they are one typedef that is `reported`. */
function arrivalOf(script: Script, reported: ReadonlyMap<CType, string>, type: CType): string {
  const known = reported.get(type);
  if (known) return known;
  const shape = script.shapes.of(type);
  const of = (part: CType): string => arrivalOf(script, reported, part);
  switch (shape.kind) {
    case "scalar":
      return scalarGives(shape);
    case "void pointer":
      return "bigint";
    case "handle":
      return `*${script.names.of(shape.target)}`;
    case "pointer":
      return `*${of(shape.target)}`;
    case "function":
      return `(${shape.type.parameters.map(of)}) ${of(shape.type.result)}`;
    case "record":
    case "opaque":
      return script.names.of(shape.type);
    case "chars":
      return "string";
    case "either":
      return shape.choices.map(of).join();
  }
  return `${shape.kind === "complex" ? "complex" : "list"} ${of(shape.element)}`;
}

const differ = (arrivals: readonly string[]): boolean => new Set(arrivals).size > 1;

export function findConflicts(script: Script): string[] {
  const { types, constants, symbols } = script.merged;
  const reported = new Map<CType, string>();
  const arrival = ({ type }: { type: CType }): string => arrivalOf(script, reported, type);
  const typedefs = types.filter(({ versions }) => differ(versions.filter(isAlias).map((type) => arrival({ type }))));
  for (const { name, versions } of typedefs) {
    for (const alias of versions.filter(isAlias)) {
      reported.set(alias, name);
      // Where this is the struct's own name, the header's uses lead straight to the struct.
      if ("isTag" in alias.target && alias.target.name.startsWith(`${name}_`)) reported.set(alias.target, name);
    }
  }
  const inFields = types.flatMap(({ name, versions }) => {
    const records = versions.filter(isAggregate).filter((type) => script.shapes.of(type).kind === "record");
    const fields = Map.groupBy(records.flatMap(fieldsOf), (field) => field.name);
    return [...fields].flatMap(([field, same]) => (differ(same.map(arrival)) ? `${name}.${field}` : []));
  });
  const inConstants = constants.filter(({ versions }) =>
    differ(versions.map((one) => typeof script.shapes.valueOf(one))),
  );
  const inSymbols = symbols.filter(({ versions }) =>
    differ(
      versions.map(({ type, isGetter, isFunction }) => {
        if (isGetter && type.kind === "function") return arrival({ type: type.result });
        return `${isFunction ? "function " : ""}${arrival({ type })}`;
      }),
    ),
  );
  // A macro may be a constant on one target, and need a wrapper on another.
  const partial = new Set(constants.flatMap(({ name, isPartial }) => (isPartial ? name : [])));
  const moved = symbols.filter(({ name, isPartial }) => isPartial && partial.has(name));
  return [...new Set([...typedefs, ...inConstants, ...inSymbols, ...moved].map(({ name }) => name).concat(inFields))];
}
