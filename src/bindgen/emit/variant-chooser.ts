// Writes the part of a .ts module that chooses a macro's wrapper by value. Such a module can import only the public
// API, so this is a copy of calls/macro-variants.ts, and one test holds both to C.
import { KIND_TYPES } from "../../calls/macro-variants.ts";
import { hostModel } from "../../system/host.ts";
import { type CType, type FunctionType, type LibrarySymbol, withoutAliases } from "../model/model.ts";
import type { Names } from "./names.ts";
import { block, literal, propertyKey } from "./text.ts";

/** The scalar's name, or "" for any other type. */
function scalarName(type: CType): string {
  const plain = withoutAliases(type);
  return plain.kind === "scalar" ? plain.name : "";
}

function arrivalOf(type: CType): "number" | "bigint" | "other" {
  const known = hostModel.names.get(scalarName(type));
  if (known?.kind === "integer") return known.big ? "bigint" : "number";
  return known?.kind === "float" ? "number" : "other";
}

function entryOf({ name, type, byValue }: LibrarySymbol): string[] {
  if (!byValue) return [];
  const arrival = arrivalOf((type as FunctionType).result);
  const groups = Map.groupBy(byValue.variants, ({ type }) => (arrival === "other" ? "" : scalarName(type.result)));
  const results = [...groups].map(
    ([result, variants]) => `${propertyKey(result)}: "${variants.map(({ kinds }) => kinds).join(" ")}"`,
  );
  return [`${propertyKey(name)}: [${literal(byValue.positions)}, "${arrival}", { ${results.join(", ")} }]`];
}

export interface ByValue {
  readonly statements: readonly string[];
  /** Functions of the module. One adds the variants to a table, and the other reads a symbol that may have some. */
  readonly addVariants: string;
  readonly choose: string;
}

export function emitByValue(wrapped: readonly LibrarySymbol[], names: Names): ByValue | undefined {
  const entries = wrapped.flatMap(entryOf);
  if (entries.length === 0) return undefined;
  const [data, addVariants, choose] = ["byValue", "addVariants", "chooseByValue"].map((name) => names.take(name));
  const table = `/** For each macro with untyped numbers: their positions, how its result arrives, and its variants by their results. */
const ${data}: { readonly [name: string]: readonly [number[], string, { readonly [result: string]: string }] } = ${block(entries)};`;
  const adding = `function ${addVariants}<const Table>(table: Table): Table {
  const entries = table as { [name: string]: { parameters: unknown[]; result: unknown; name: string } };
  const types: { [kind: string]: string } = ${literal(KIND_TYPES)};
  for (const [name, [positions, , results]] of Object.entries(${data})) {
    const base = entries[name]!;
    for (const [result, list] of Object.entries(results)) {
      for (const kinds of list.split(" ")) {
        const parameters = base.parameters.map((type, at) => types[kinds.charAt(positions.indexOf(at))] ?? type);
        entries[\`\${name} \${kinds}\`] = { ...base, parameters, result: result || base.result, name: \`eightbyte_\${kinds}_\${name}\` };
      }
    }
  }
  return table;
}`;
  const choosing = `/** Each number has the type that C gives such a literal. */
function ${choose}(all: object, name: string): unknown {
  type Call = ((...values: unknown[]) => unknown) & { async: Call; out: Call };
  const { Map, Number, BigInt, Reflect, TypeError, RangeError } = globalThis;
  const base: Call = Reflect.get(all, name);
  if (!Object.hasOwn(${data}, name)) return base;
  const [positions, result] = ${data}[name]!;
  const known = new Map<string, Call | undefined>();
  const remedy = "Give the macro its types with eightbyte bindgen --declare";
  function kindOf(value: unknown): string {
    if (Object.is(value, -0)) return "z";
    if (typeof value === "number") return (value | 0) === value ? "i" : Number.isSafeInteger(value) ? "l" : "d";
    if (typeof value !== "bigint") return "?";
    return BigInt.asIntN(64, value) === value ? "l" : BigInt.asUintN(64, value) === value ? "u" : "?";
  }
  // Only a double keeps the sign of -0, but where C takes none it is an int.
  function find(kinds: string): Call | undefined {
    if (kinds.includes("z")) return find(kinds.replace("z", "d")) ?? find(kinds.replace("z", "i"));
    return Reflect.get(all, \`\${name} \${kinds}\`);
  }
  function variant(values: unknown[]): Call {
    let kinds = "";
    for (const at of positions) {
      if (typeof values[at] === "boolean") values[at] = Number(values[at]);
      kinds += kindOf(values[at]);
    }
    const found = known.get(kinds) ?? known.set(kinds, find(kinds)).get(kinds);
    if (found) return found;
    const given = positions.map((at) => (/^(number|bigint)$/.test(typeof values[at]) ? values[at] : typeof values[at]));
    throw new TypeError(\`\${name}() is a macro that was not built for (\${given.join(", ")}). \${remedy}\`);
  }
  function convert(value: unknown): unknown {
    if (result === "other" || typeof value === result) return value;
    if (typeof value === "object") return { ...value, result: convert((value as { result: unknown }).result) };
    if (result === "bigint" && Number.isInteger(value)) return BigInt(value as number);
    if (result === "number" && Number.isSafeInteger(Number(value))) return Number(value);
    throw new RangeError(\`\${name}() gave \${value}, which its result, a \${result}, cannot hold. \${remedy}\`);
  }
  const call = (...values: unknown[]) => convert(variant(values)(...values));
  const later = async (...values: unknown[]) => convert(await variant(values).async(...values));
  const out = (...values: unknown[]) =>
    (variant(values).out(...values) as unknown[]).map((value, at) => (at === 0 ? convert(value) : value));
  const own = { name: { value: name }, async: { value: later }, ...("out" in base && { out: { value: out } }) };
  return Object.defineProperties(Object.setPrototypeOf(call, base), own);
}`;
  return { statements: [table, adding, choosing], addVariants, choose };
}
