// Finds what a JavaScript module exports on one target.
import type { TypeName } from "../../../abi/model.ts";
import {
  type Alias,
  type Constant,
  type CType,
  type Declared,
  fieldsOf,
  type Header,
  isAggregate,
  isAlias,
  type LibrarySymbol,
  type Scalar,
  type Skipped,
  withoutAliases,
} from "../../model/model.ts";
import { layoutOf, problemWith } from "../../model/problems.ts";
import { distinctConstants } from "../contents.ts";
import type { Names } from "../names.ts";
import type { Shapes } from "./shapes.ts";

export interface Exports {
  readonly types: Declared[];
  readonly constants: readonly Constant[];
  /** Both, in the order in which they choose names. What comes from macros is last, so it renames no other. */
  readonly rounds: readonly (Constant | Declared)[][];
  readonly sizes: ReadonlySet<TypeName>;
  /** The typedefs of scalars that it uses but does not export, as files that are not chosen declare them. */
  readonly unexported: ReadonlyMap<string, Scalar>;
  /** The types that eightbyte cannot have. */
  readonly skipped: readonly Skipped[];
}

/** These are read as scalars. A module that uses one exports it, since eightbyte's type of that name gives bigints. */
const SIZES: readonly TypeName[] = ["size_t", "ssize_t", "ptrdiff_t"];

function partsOf(type: CType, shapes: Shapes): readonly CType[] {
  if (isAlias(type)) return [type.target];
  const shape = shapes.of(type);
  if (shape.kind === "function") return [...shape.type.parameters, shape.type.result];
  if (shape.kind === "record") return fieldsOf(shape.type).map(({ type }) => type);
  if (shape.kind === "handle" || shape.kind === "pointer") return type.kind === "pointer" ? [type.target] : [];
  return "element" in shape ? [shape.element] : [];
}

export function findExports(
  header: Header,
  own: readonly LibrarySymbol[],
  all: readonly LibrarySymbol[],
  shapes: Shapes,
): Exports {
  const [types, skipped, seen]: [Declared[], Skipped[], Set<CType>] = [[], [], new Set()];
  const [sizes, unexported] = [new Set<TypeName>(), new Map<string, Scalar>()];

  /** With no recursion, since pointers can chain any number of structs. */
  function visit(roots: readonly CType[]): (Constant | Declared)[] {
    const queue = [...roots];
    for (const type of queue) {
      if (seen.has(type)) continue;
      seen.add(type);
      const fit = isAggregate(type) && layoutOf(type);
      if (isAggregate(type) && typeof fit === "string")
        skipped.push({ name: type.name, reason: `left opaque: ${fit}`, isLayout: true });
      const reason = isAlias(type) && !isAggregate(withoutAliases(type)) && problemWith(type);
      if (isAlias(type) && reason) skipped.push({ name: type.name, reason });
      if (reason) continue;
      if ("isTag" in type) types.push(type);
      if (type.kind === "scalar" && SIZES.includes(type.name)) sizes.add(type.name);
      if (type.kind === "scalar")
        type.typedefs?.forEach((name, at, all) => void unexported.set(name, { ...type, typedefs: all.slice(at + 1) }));
      queue.push(...partsOf(type, shapes));
    }
    return types.flatMap((type) => [type, ...(isAlias(type) ? type.constants : [])]);
  }

  const first = visit([...header.types.filter((type) => "isTag" in type), ...own.map(({ type }) => type)]);
  const macros = distinctConstants(header.constants, first);
  const items = [
    ...macros,
    ...visit([...all.map(({ type }) => type), ...header.extras.types]),
    ...header.extras.constants,
  ];
  const constants = items.filter((item) => "value" in item);
  return { types, constants, rounds: [[...macros, ...first], items], sizes, unexported, skipped };
}

export function addSizes(all: readonly Exports[], names: Names): void {
  const used = new Set(all.flatMap(({ sizes }) => [...sizes]));
  for (const name of [...used].filter((name) => !names.has(name))) {
    const target = { kind: "scalar", name } as const;
    const alias: Alias = { kind: "typedef", name, comment: "", isTag: false, target, constants: [] };
    names.assign([alias]);
    for (const { types } of all) types.push(alias);
  }
}
