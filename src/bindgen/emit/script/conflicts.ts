// Finds the declarations whose JavaScript type differs between targets.
import { type CType, fieldsOf, isAggregate, isAlias } from "../../model/model.ts";
import type { Script } from "./context.ts";
import { scalarGives } from "./spelling.ts";

/** Equal for two types if a program can treat their values alike. */
function arrivalOf(script: Script, type: CType): string {
  const shape = script.shapes.of(type);
  const of = (part: CType): string => arrivalOf(script, part);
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
  const arrival = ({ type }: { type: CType }): string => arrivalOf(script, type);
  const inTypes = types.flatMap(({ name, versions }) => {
    if (differ(versions.filter(isAlias).map((type) => arrival({ type })))) return name;
    const fields = Map.groupBy(versions.filter(isAggregate).flatMap(fieldsOf), (field) => field.name);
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
  return [...new Set([...inTypes, ...[...inConstants, ...inSymbols, ...moved].map(({ name }) => name)])];
}
