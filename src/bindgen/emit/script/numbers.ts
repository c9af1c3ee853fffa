// If an integer arrives as a number on one target, it does so on all.
import { type Constant, type CType, fieldsOf, isAggregate, isAlias, withoutAliases } from "../../model/model.ts";
import type { Merged } from "./merged.ts";
import type { Shapes } from "./shapes.ts";

/** The types that lie inside one, each with the way to replace it. A struct is agreed on by its own name. */
function partsOf(type: CType): [CType, (whole: CType, part: CType) => CType][] {
  const replacing = (key: string) => (whole: CType, part: CType) => ({ ...whole, [key]: part });
  if (type.kind === "pointer") return [[type.target, replacing("target")]];
  if (type.kind === "array") return [[type.element, replacing("element")]];
  if (type.kind !== "function") return [];
  const parameters = type.parameters.map((parameter, index): [CType, (whole: CType, part: CType) => CType] => [
    parameter,
    (whole, part) => ({ ...(whole as typeof type), parameters: (whole as typeof type).parameters.with(index, part) }),
  ]);
  return [[type.result, replacing("result")], ...parameters];
}

/** Takes what each target has in one place. A type that needs no change comes back as it is. */
function agree(types: readonly CType[], shapes: Shapes): CType[] {
  const plain = types.map(withoutAliases);
  const isNumber = types.map((type, at) => plain[at].kind === "scalar" && shapes.isNumber(type));
  if (isNumber.includes(true)) {
    return types.map((type, at) => {
      const marked = { ...plain[at], isNumber: true };
      return !isNumber[at] && marked.kind === "scalar" && shapes.isNumber(marked) ? marked : type;
    });
  }
  const agreed = [...types];
  const parts = plain.map(partsOf);
  for (const places of Map.groupBy(types.keys(), (at) => `${plain[at].kind} ${parts[at].length}`).values()) {
    for (const index of parts[places[0]].keys()) {
      const inner = places.map((at) => parts[at][index][0]);
      for (const [nth, part] of agree(inner, shapes).entries()) {
        const at = places[nth];
        if (part !== inner[nth]) agreed[at] = parts[at][index][1](withoutAliases(agreed[at]), part);
      }
    }
  }
  return agreed;
}

/** Changes the holders in place, and says whether any needed it. */
function agreeOn<Key extends string>(holders: readonly Record<Key, CType>[], key: Key, shapes: Shapes): boolean {
  const before = holders.map((holder) => holder[key]);
  const after = holders.length > 1 ? agree(before, shapes) : before;
  for (const [at, holder] of holders.entries()) holder[key] = after[at];
  return after.some((type, at) => type !== before[at]);
}

export function agreeOnNumbers({ types, symbols, constants }: Merged, shapes: Shapes): void {
  const aliases = types.map(({ versions }) => versions.filter(isAlias));
  // One typedef may stand for another that comes later.
  while (aliases.filter((versions) => agreeOn(versions, "target", shapes)).length > 0);
  for (const { versions } of types) {
    const fields = versions.filter(isAggregate).flatMap(fieldsOf);
    for (const same of Map.groupBy(fields, ({ name }) => name).values()) agreeOn(same, "type", shapes);
  }
  for (const { versions } of symbols) agreeOn(versions, "type", shapes);
  for (const { versions } of constants) {
    const typedefs: Constant["typedefs"] = versions.flatMap(({ typedefs = [] }) => typedefs);
    for (const constant of versions) Object.assign(constant, { typedefs });
  }
}
