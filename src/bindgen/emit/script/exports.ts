// Finds what a JavaScript module exports, and names each.
import type { TypeName } from "../../../abi/model.ts";
import {
  type Aggregate,
  type Alias,
  type Constant,
  type CType,
  type Declared,
  type Header,
  isAggregate,
  isAlias,
  type LibrarySymbol,
  type Skipped,
  withoutAliases,
} from "../../model/model.ts";
import { layoutOf, problemWith } from "../../model/problems.ts";
import { distinctConstants } from "../contents.ts";
import { Names } from "../names.ts";
import type { Shapes } from "./shapes.ts";

export interface Exports {
  readonly types: readonly Declared[];
  readonly constants: readonly Constant[];
  readonly names: Names;
  /** The types that eightbyte cannot have. */
  readonly skipped: readonly Skipped[];
}

/** These are read as scalars. A module that uses one exports it, since eightbyte's type of that name gives bigints. */
const SIZES: readonly TypeName[] = ["size_t", "ssize_t", "ptrdiff_t"];

/** The types of the fields. An anonymous member gets no name, so its own fields stand for it. */
function fieldTypes({ fields }: Aggregate): CType[] {
  return fields.flatMap(({ name, type }) => (name === "" && isAggregate(type) ? fieldTypes(type) : type));
}

function partsOf(type: CType, shapes: Shapes): readonly CType[] {
  if (isAlias(type)) return [type.target];
  const shape = shapes.of(type);
  if (shape.kind === "function") return [...shape.type.parameters, shape.type.result];
  if (shape.kind === "record") return fieldTypes(shape.type);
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
  const names = new Names("js");
  const sizes = new Set<TypeName>();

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
      queue.push(...partsOf(type, shapes));
    }
    return types.flatMap((type) => [type, ...(isAlias(type) ? type.constants : [])]);
  }

  const first = visit([...header.types.filter((type) => "isTag" in type), ...own.map(({ type }) => type)]);
  const macros = distinctConstants(header.constants, first);
  names.assign([...macros, ...first]);
  // What comes from macros is named last, so that it never renames one of the others.
  const items = [
    ...macros,
    ...visit([...all.map(({ type }) => type), ...header.extras.types]),
    ...header.extras.constants,
  ];
  names.assign(items);
  const standard = [...sizes]
    .filter((name) => !names.has(name))
    .map(
      (name): Alias => ({
        kind: "typedef",
        name,
        comment: "",
        isTag: false,
        target: { kind: "scalar", name },
        constants: [],
      }),
    );
  names.assign(standard);
  types.push(...standard);
  return { types, constants: items.filter((item) => "value" in item), names, skipped };
}
